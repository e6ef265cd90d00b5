"use client";
import type { UseQueryResult } from "@tanstack/react-query";
import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { ApiError, isRefusal } from "./api";
import { Button } from "./button";
import styles from "./messages.module.css";
import { Notice } from "./notice";

interface EmptyProps {
  title: string;
  icon?: LucideIcon;
  action?: ReactNode;
  /** What to do next. */
  children?: ReactNode;
}

export function Empty({ title, icon: Icon, action, children }: EmptyProps): ReactNode {
  return (
    <div className={styles.empty}>
      {Icon && <Icon size={28} strokeWidth={1.5} />}
      <strong>{title}</strong>
      {children && <div>{children}</div>}
      {action && <div className="row">{action}</div>}
    </div>
  );
}

export function Loading({ children = "Loading…" }: { children?: ReactNode }): ReactNode {
  return (
    <div className={`${styles.empty} ${styles.loading}`} role="status">
      <LoaderCircle size={22} className={styles.spin} />
      {children}
    </div>
  );
}

/** Nothing while `error` is null, so that it can stand in any form. */
export function Failure({ error, onRetry }: { error: Error | null; onRetry?: () => void }): ReactNode {
  if (!error) return null;
  const retry = onRetry && (
    <Button small onClick={onRetry}>
      Try again
    </Button>
  );
  return (
    <Notice tone="danger" action={retry}>
      {error.message}
    </Notice>
  );
}

/** Loading, failure or the reply. A failed refresh keeps the last reply on the screen, and says that it is old. */
export function Loaded<Reply>({
  query,
  children,
}: {
  query: UseQueryResult<Reply>;
  children: (reply: Reply) => ReactNode;
}): ReactNode {
  const { data, error } = query;
  const retry = isRefusal(error) ? undefined : () => void query.refetch();
  if (data === undefined) return error ? <Failure error={error} onRetry={retry} /> : <Loading />;
  // A server that is gone has a banner of its own.
  const refused = error instanceof ApiError && error.status !== 0;
  return (
    <>
      {refused && (
        <Notice tone="warning" title="This could not be refreshed, and may be old.">
          {error.message}
        </Notice>
      )}
      {children(data)}
    </>
  );
}
