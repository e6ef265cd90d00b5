"use client";
import { Binoculars } from "lucide-react";
import { usePathname } from "next/navigation";
import { Suspense, type ReactNode } from "react";
import { useSession } from "../_ui/session";
import { Loading } from "../_ui/states";
import { ServerBanner } from "./server-banner";
import styles from "./shell.module.css";
import { Sidebar } from "./sidebar";

function DemoLabel(): ReactNode {
  if (!useSession().demo) return null;
  return (
    <p className={styles.banner} data-tone="info">
      <Binoculars size={16} />
      <span>
        <strong>Demo.</strong> This network is made up, and is kept apart from your real data.
      </span>
    </p>
  );
}

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const page = <Suspense fallback={<Loading />}>{children}</Suspense>;
  if (usePathname() === "/sign-in") return page;
  return (
    <div className={styles.shell}>
      <a className={styles.skip} href="#content">
        Skip to the content
      </a>
      <Sidebar />
      <main className={styles.main}>
        <DemoLabel />
        <ServerBanner />
        <div id="content" tabIndex={-1} className={styles.content}>
          {page}
        </div>
      </main>
    </div>
  );
}
