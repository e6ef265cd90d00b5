import { ChevronLeft } from "lucide-react";
import { Link } from "./link";
import type { ReactNode } from "react";
import styles from "./surfaces.module.css";

interface PageProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  back?: { href: string; label: string };
  children?: ReactNode;
}

/** A page's heading and tab title, with its children stacked below. */
export function Page({ title, description, actions, back, children }: PageProps): ReactNode {
  return (
    <div className="stack">
      <title>{`${title} · Bufferwise`}</title>
      <div className={styles.pageHeader}>
        <div className={styles.heading}>
          {back && (
            <Link href={back.href} className={styles.back}>
              <ChevronLeft size={15} />
              {back.label}
            </Link>
          )}
          <h1>{title}</h1>
          {description && <div className="muted">{description}</div>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}
