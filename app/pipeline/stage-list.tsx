import { Check, Minus, TriangleAlert } from "lucide-react";
import { Link } from "../_ui/link";
import type { ReactNode } from "react";
import { formatCount } from "@/lib/units/format";
import styles from "./stage-list.module.css";
import type { Stage } from "./stages";

export function StageList({ stages }: { stages: Stage[] }): ReactNode {
  return (
    <ol className={styles.stages}>
      {stages.map(({ name, count, unit, losses }) => (
        <li key={name} className={styles.stage}>
          <h3>{name}</h3>
          <p className="muted">
            <strong className={styles.count}>{formatCount(count)}</strong> {unit}
          </p>
          {losses.map(({ text, href, harmless }) => (
            <p key={text} className={styles.loss} data-tone={harmless ? "neutral" : "warning"}>
              {harmless ? <Minus size={14} /> : <TriangleAlert size={14} />}
              {href ? <Link href={href}>{text}</Link> : text}
            </p>
          ))}
          {losses.length === 0 && count > 0 && (
            <p className={styles.loss} data-tone="good">
              <Check size={14} /> Nothing lost
            </p>
          )}
        </li>
      ))}
    </ol>
  );
}
