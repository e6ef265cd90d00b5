import { useSyncExternalStore } from "react";

function subscribe(notify: () => void): () => void {
  window.addEventListener("storage", notify);
  return () => window.removeEventListener("storage", notify);
}

/** Stands in where the browser refuses storage. */
const chosenHere = new Map<string, string>();

function read(key: string): string | undefined {
  try {
    return localStorage.getItem(key) ?? chosenHere.get(key);
  } catch {
    return chosenHere.get(key);
  }
}

function write(key: string, value: string): void {
  try {
    localStorage.setItem(key, value);
  } catch {
    chosenHere.set(key, value);
  }
  window.dispatchEvent(new Event("storage"));
}

/** A choice that belongs to this browser, not to the view. */
export function usePreference(name: "theme" | "zone", fallback: string): [string, (value: string) => void] {
  const key = `bufferwise.${name}`;
  const value = useSyncExternalStore(
    subscribe,
    () => read(key) ?? fallback,
    () => fallback,
  );
  return [value, (chosen) => write(key, chosen)];
}
