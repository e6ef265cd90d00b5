import { CircleCheck, CircleDashed, Info, OctagonAlert, TriangleAlert, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import styles from "./messages.module.css";

export type Tone = "neutral" | "info" | "good" | "warning" | "danger";

/** Each tone has a shape of its own, so that status never rests on colour alone. */
export const TONE_ICONS: Record<Tone, LucideIcon> = {
  neutral: CircleDashed,
  info: Info,
  good: CircleCheck,
  warning: TriangleAlert,
  danger: OctagonAlert,
};

/** With a tone, a status; without one, a plain tag. */
export function Badge({ tone, icon, children }: { tone?: Tone; icon?: LucideIcon; children: ReactNode }): ReactNode {
  const Icon = icon ?? (tone && TONE_ICONS[tone]);
  return (
    <span className={styles.badge} data-tone={tone ?? "neutral"}>
      {Icon && <Icon size={13} strokeWidth={2.4} />}
      <span>{children}</span>
    </span>
  );
}
