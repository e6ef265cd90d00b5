"use client";
import { useEffect, useRef, useState, type ReactNode } from "react";
import { TextField } from "./fields";

const PAUSE_MS = 150;

interface SearchFieldProps {
  label: string;
  value: string;
  onChange: (text: string) => void;
}

/** Reports after a pause in typing. The slash key jumps to it. */
export function SearchField({ label, value, onChange }: SearchFieldProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const pause = useRef<ReturnType<typeof setTimeout>>(undefined);
  // `value` trails the keys, so what is being typed is held here until the field is left.
  const [typed, setTyped] = useState<string | null>(null);
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const elsewhere =
        event.target instanceof Element && event.target.closest("input, textarea, select, [role=dialog]");
      if (event.key !== "/" || elsewhere || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      input.current?.focus();
    }
    document.addEventListener("keydown", onKeyDown);
    return () => {
      document.removeEventListener("keydown", onKeyDown);
      clearTimeout(pause.current);
    };
  }, []);
  function type(text: string): void {
    setTyped(text);
    clearTimeout(pause.current);
    pause.current = setTimeout(() => onChange(text), PAUSE_MS);
  }
  function leave(): void {
    clearTimeout(pause.current);
    if (typed !== null && typed !== value) onChange(typed);
    setTyped(null);
  }
  return (
    <TextField
      ref={input}
      type="search"
      label={label}
      hideLabel
      placeholder={`${label} ( / )`}
      maxLength={255}
      value={typed ?? value}
      onChange={type}
      onBlur={leave}
    />
  );
}
