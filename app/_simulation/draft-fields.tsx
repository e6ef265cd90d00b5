"use client";
import type { ReactNode } from "react";
import { SelectField, TextField } from "@/app/_ui/fields";
import { type Draft, textAt, withValue } from "./draft";
import type { FieldSpec, Kind } from "./scenario-fields";

export interface Editing {
  draft: Draft;
  onChange: (draft: Draft) => void;
  /** The last refusal, of this page or of the server. */
  error: (Error & { field?: string }) | null;
}

export function errorAt(error: Editing["error"], path: string): string | undefined {
  const field = error?.field?.replace(/^scenario\./, "");
  return field === path || field?.startsWith(`${path}.`) ? error?.message.replace(`${error.field}: `, "") : undefined;
}

/** `under` is where in the draft their paths start. */
export function DraftFields({
  draft,
  onChange,
  error,
  under,
  fields,
}: Editing & { under?: string; fields: FieldSpec[] }): ReactNode {
  return fields.map(({ path: ending, options, empty, ...labels }) => {
    const path = under ? `${under}.${ending}` : ending;
    const field = {
      ...labels,
      value: textAt(draft, path),
      error: errorAt(error, path),
      onChange: (text: string) => onChange(withValue(draft, path, text)),
    };
    return options ? (
      <SelectField key={path} {...field} options={options} />
    ) : (
      <TextField key={path} {...field} placeholder={empty} />
    );
  });
}

interface KindProps extends Editing {
  label: string;
  under: string;
  kinds: Record<string, Kind>;
  /** Values that survive a change of kind. */
  kept?: Draft;
}

/** A choice of kind, and then that kind's own fields. */
export function KindFields({ label, kinds, kept, ...editing }: KindProps): ReactNode {
  const { draft, under, onChange } = editing;
  const names = Object.keys(kinds);
  const kind = names.find((name) => name === textAt(draft, `${under}.kind`)) ?? names[0];
  return (
    <>
      <SelectField
        label={label}
        value={kind}
        options={names.map((value) => ({ value, label: kinds[value].label }))}
        onChange={(next) => onChange(withValue(draft, under, { kind: next, ...kept, ...kinds[next].start }))}
      />
      <DraftFields {...editing} fields={kinds[kind].fields} />
    </>
  );
}
