"use client";
import type { LucideIcon } from "lucide-react";
import { useId, type KeyboardEvent, type ReactNode } from "react";
import styles from "./controls.module.css";

interface ChoiceProps<Value extends string> {
  label: string;
  options: readonly { value: Value; label: string; icon?: LucideIcon }[];
  value: string;
  onChange: (value: Value) => void;
}

/** `children` is the chosen tab's panel. */
export function Tabs<Value extends string>({
  label,
  options,
  value,
  onChange,
  children,
}: ChoiceProps<Value> & { children: ReactNode }): ReactNode {
  const id = useId();
  const chosen = Math.max(
    0,
    options.findIndex((option) => option.value === value),
  );
  function onKeyDown(event: KeyboardEvent): void {
    const target = { ArrowRight: chosen + 1, ArrowLeft: chosen - 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const index = (target + options.length) % options.length;
    onChange(options[index].value);
    document.getElementById(`${id}-${index}`)?.focus();
  }
  return (
    <div className="stack">
      <div role="tablist" aria-label={label} className={styles.tabs} onKeyDown={onKeyDown}>
        {options.map((option, index) => (
          <button
            key={option.value}
            id={`${id}-${index}`}
            type="button"
            role="tab"
            aria-selected={index === chosen}
            aria-controls={id}
            tabIndex={index === chosen ? 0 : -1}
            onClick={() => onChange(option.value)}
          >
            {option.label}
          </button>
        ))}
      </div>
      <div role="tabpanel" id={id} aria-labelledby={`${id}-${chosen}`} className="stack">
        {children}
      </div>
    </div>
  );
}

/** One of a few, side by side. An option with an icon shows only that. */
export function Segmented<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>): ReactNode {
  return (
    <div role="group" aria-label={label} className={styles.segmented}>
      {options.map(({ icon: Icon, ...option }) => (
        <button
          key={option.value}
          type="button"
          aria-pressed={option.value === value}
          aria-label={Icon && option.label}
          title={Icon && option.label}
          onClick={() => onChange(option.value)}
        >
          {Icon ? <Icon size={14} /> : option.label}
        </button>
      ))}
    </div>
  );
}
