"use client";
import { CircleAlert } from "lucide-react";
import { useId, type ComponentProps, type ReactNode } from "react";
import styles from "./controls.module.css";

interface Labelled {
  label: string;
  hint?: ReactNode;
  error?: string;
  /** For filter bars, where the value says what the control is. */
  hideLabel?: boolean;
}

interface ControlProps {
  id: string;
  className: string;
  "aria-invalid": boolean;
  "aria-describedby": string | undefined;
}

/** The label, hint and error around any control. */
export function Field({
  label,
  hint,
  error,
  hideLabel,
  children,
}: Labelled & { children: (control: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  const noteId = error || hint ? `${id}-note` : undefined;
  return (
    <div className={styles.field}>
      <label htmlFor={id} className={hideLabel ? "visually-hidden" : undefined}>
        {label}
      </label>
      {children({ id, className: styles.input, "aria-invalid": Boolean(error), "aria-describedby": noteId })}
      {error ? (
        <p id={noteId} role="alert" className={styles.error}>
          <CircleAlert size={14} />
          {error}
        </p>
      ) : (
        hint && (
          <div id={noteId} className={styles.hint}>
            {hint}
          </div>
        )
      )}
    </div>
  );
}

export type TextFieldProps = Labelled &
  Omit<ComponentProps<"input">, "value" | "onChange"> & { value: string; onChange: (text: string) => void };

export function TextField({ label, hint, error, hideLabel, onChange, ...input }: TextFieldProps): ReactNode {
  return (
    <Field {...{ label, hint, error, hideLabel }}>
      {(control) => (
        <input
          autoComplete="off"
          spellCheck={false}
          {...input}
          {...control}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

interface SelectProps<Value extends string> extends Labelled {
  value: Value;
  onChange: (value: Value) => void;
  options: readonly { value: Value; label: string }[];
  disabled?: boolean;
}

export function SelectField<Value extends string>({
  value,
  onChange,
  options,
  disabled,
  ...field
}: SelectProps<Value>): ReactNode {
  return (
    <Field {...field}>
      {(control) => (
        <select
          {...control}
          value={value}
          disabled={disabled}
          onChange={(event) => onChange(event.target.value as Value)}
        >
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

interface CheckboxProps {
  label: ReactNode;
  checked: boolean;
  onChange: (checked: boolean) => void;
  disabled?: boolean;
}

export function Checkbox({ label, onChange, ...input }: CheckboxProps): ReactNode {
  return (
    <label className={styles.checkbox}>
      <input type="checkbox" {...input} onChange={(event) => onChange(event.target.checked)} />
      <span>{label}</span>
    </label>
  );
}

export function Form({ onSubmit, children }: { onSubmit: () => void; children: ReactNode }): ReactNode {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
