import { useSearchParams } from "next/navigation";

/** State that lives in the address, so that every view can be shared. Values equal to their default are left out. */
export function useUrlState<Name extends string>(
  defaults: Record<Name, string>,
): [Record<Name, string>, (changes: Partial<Record<Name, string>>) => void] {
  const search = useSearchParams();
  const state = { ...defaults };
  for (const name in defaults) state[name] = search.get(name) ?? defaults[name];

  function update(changes: Partial<Record<Name, string>>): void {
    const url = new URL(window.location.href);
    for (const name in changes) {
      const value = changes[name];
      if (value === undefined || value === defaults[name]) url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    window.history.replaceState(null, "", url);
  }
  return [state, update];
}
