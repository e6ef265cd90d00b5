import type { ReactNode } from "react";

/** The notes that come with router commands, which put a command's name in backticks. */
export function CommandNotes({ notes }: { notes: string[] }): ReactNode {
  return (
    <ul className="muted small">
      {notes.map((note) => (
        <li key={note}>{note.split("`").map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</li>
      ))}
    </ul>
  );
}
