import type { ReactNode } from "react";
import styles from "./surfaces.module.css";

export function Stats({ children }: { children: ReactNode }): ReactNode {
  return <dl className={styles.stats}>{children}</dl>;
}

/** One figure inside `Stats`. A null value is shown as unknown. */
export function Stat({ label, value, detail }: { label: ReactNode; value: ReactNode; detail?: ReactNode }): ReactNode {
  return (
    <div className={styles.stat}>
      <dt>{label}</dt>
      <dd className={styles.figure}>{value ?? <span className="muted">Unknown</span>}</dd>
      {detail && <dd className="muted small">{detail}</dd>}
    </div>
  );
}

/** Names and values, one pair a line. */
export function Facts({ facts }: { facts: [name: ReactNode, value: ReactNode][] }): ReactNode {
  return (
    <dl className={styles.facts}>
      {facts.map(([name, value], index) => (
        <div key={index}>
          <dt>{name}</dt>
          <dd>{value ?? <span className="muted">Unknown</span>}</dd>
        </div>
      ))}
    </dl>
  );
}
