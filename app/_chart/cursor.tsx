import { createContext, useContext, useState, type ReactNode } from "react";

type Cursor = [x: number | null, moveTo: (x: number | null) => void];

const Shared = createContext<Cursor | null>(null);

/** The charts within it read out the same x together. */
export function SharedCursor({ children }: { children: ReactNode }): ReactNode {
  return <Shared value={useState<number | null>(null)}>{children}</Shared>;
}

export function useCursor(): Cursor {
  const own = useState<number | null>(null);
  return useContext(Shared) ?? own;
}
