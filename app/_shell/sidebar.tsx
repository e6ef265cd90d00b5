"use client";
import {
  Bell,
  BookOpen,
  Calculator,
  ChartSpline,
  FileSearch,
  FlaskConical,
  LayoutDashboard,
  Menu,
  Router,
  Settings,
  Target,
  UserRound,
  Workflow,
  X,
} from "lucide-react";
import { Link } from "../_ui/link";
import { usePathname } from "next/navigation";
import { useState, type ReactNode } from "react";
import { Button } from "../_ui/button";
import { Logo } from "../_ui/logo";
import { useSession } from "../_ui/session";
import { Preferences } from "./preferences";
import styles from "./sidebar.module.css";

const SECTIONS = {
  Network: [
    { href: "/", label: "Overview", Icon: LayoutDashboard },
    { href: "/pilots", label: "Pilots", Icon: FlaskConical },
    { href: "/alerts", label: "Alerts", Icon: Bell },
    { href: "/devices", label: "Devices", Icon: Router },
  ],
  Tools: [
    { href: "/what-if", label: "What-if", Icon: ChartSpline },
    { href: "/calculator", label: "Calculator", Icon: Calculator },
    { href: "/analyze", label: "Analyze", Icon: FileSearch },
    { href: "/papers", label: "Papers", Icon: BookOpen },
  ],
  System: [
    { href: "/objectives", label: "Objectives", Icon: Target },
    { href: "/pipeline", label: "Pipeline", Icon: Workflow },
    { href: "/settings", label: "Settings", Icon: Settings },
  ],
};

export function Sidebar(): ReactNode {
  const [open, setOpen] = useState(false);
  const { user, role } = useSession();
  const section = `/${usePathname().split("/")[1]}`;
  const current = section === "/links" ? "/" : section;
  return (
    <header className={styles.sidebar} data-open={open}>
      <div className={styles.top}>
        <Link href="/" className={styles.home}>
          <Logo />
        </Link>
        <Button
          variant="quiet"
          className={styles.toggle}
          icon={open ? X : Menu}
          aria-expanded={open}
          onClick={() => setOpen(!open)}
        >
          Menu
        </Button>
      </div>
      <nav aria-label="Main" className={styles.navigation}>
        {Object.entries(SECTIONS).map(([heading, pages]) => (
          <div key={heading}>
            <p className={styles.heading}>{heading}</p>
            {pages.map(({ href, label, Icon }) => (
              <Link
                key={href}
                href={href}
                aria-current={href === current ? "page" : undefined}
                onClick={() => setOpen(false)}
              >
                <Icon size={17} />
                {label}
              </Link>
            ))}
          </div>
        ))}
      </nav>
      <div className={styles.foot}>
        {user && (
          <Link href="/settings" className={styles.user}>
            <UserRound size={17} />
            <span>
              {user.name} <span className="muted">· {role}</span>
            </span>
          </Link>
        )}
        <Preferences />
      </div>
    </header>
  );
}
