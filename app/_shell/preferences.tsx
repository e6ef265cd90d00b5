"use client";
import { Monitor, Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { usePreference } from "../_ui/preference";
import { Segmented } from "../_ui/tabs";

const THEMES = [
  { value: "light", label: "Light theme", icon: Sun },
  { value: "dark", label: "Dark theme", icon: Moon },
  { value: "system", label: "The system's theme", icon: Monitor },
];
const ZONES = [
  { value: "local", label: "Local" },
  { value: "utc", label: "UTC" },
];

export function Preferences(): ReactNode {
  const [theme, setTheme] = usePreference("theme", "system");
  const [zone, setZone] = usePreference("zone", "local");
  function applyTheme(chosen: string): void {
    document.documentElement.dataset.theme = chosen;
    setTheme(chosen);
  }
  return (
    <div className="row tight spread">
      <Segmented label="Theme" options={THEMES} value={theme} onChange={applyTheme} />
      <Segmented label="Time zone" options={ZONES} value={zone} onChange={setZone} />
    </div>
  );
}
