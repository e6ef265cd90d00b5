import type { ReactNode } from "react";
import styles from "./surfaces.module.css";

interface CardProps {
  title?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
  /** No padding, for a table. */
  flush?: boolean;
  id?: string;
  children?: ReactNode;
}

export function Card({ title, description, actions, flush, id, children }: CardProps): ReactNode {
  return (
    <section className={styles.card} id={id}>
      {title && (
        <div className={styles.cardHeader}>
          <div className={styles.heading}>
            <h2>{title}</h2>
            {description && <div className="muted small">{description}</div>}
          </div>
          {actions && <div className="row">{actions}</div>}
        </div>
      )}
      {children && <div className={flush ? styles.flush : `stack ${styles.cardBody}`}>{children}</div>}
    </section>
  );
}
