import { LoaderCircle, type LucideIcon } from "lucide-react";
import { Link } from "./link";
import type { ComponentProps, ReactNode } from "react";
import styles from "./controls.module.css";
import messages from "./messages.module.css";

interface Look {
  variant?: "primary" | "plain" | "quiet" | "danger";
  small?: boolean;
  icon?: LucideIcon;
}

type ButtonProps = Look & ComponentProps<"button"> & { busy?: boolean };

export function Button({
  variant = "plain",
  small,
  icon: Icon,
  busy,
  className = "",
  children,
  ...rest
}: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      {...rest}
      disabled={busy || rest.disabled}
      className={`${styles.button} ${className}`}
      data-variant={variant}
      data-small={small}
    >
      {busy ? <LoaderCircle size={15} className={messages.spin} /> : Icon && <Icon size={15} />}
      {children}
    </button>
  );
}

type ButtonLinkProps = Look & { href: string; download?: boolean; children: ReactNode };

export function ButtonLink({ variant = "plain", small, icon: Icon, children, ...link }: ButtonLinkProps): ReactNode {
  const Anchor = link.download || link.href.startsWith("/api/") ? "a" : Link;
  return (
    <Anchor {...link} className={styles.button} data-variant={variant} data-small={small}>
      {Icon && <Icon size={15} />}
      {children}
    </Anchor>
  );
}
