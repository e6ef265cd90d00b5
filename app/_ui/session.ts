import { useQuery, type UseQueryResult } from "@tanstack/react-query";
import { useSyncExternalStore } from "react";
import { api } from "./api";

const ROLES = ["viewer", "operator", "admin"] as const;
type Role = (typeof ROLES)[number];

interface Session {
  role: Role | null;
  user: { name: string } | null;
  signInRequired: boolean;
  demo: boolean;
}

const UNKNOWN: Session = { role: null, user: null, signInRequired: false, demo: false };
// A hung server keeps its connections open, and must show as gone all the same.
const PATIENCE_MS = 10_000;

export const useSessionQuery = (refreshMs?: number): UseQueryResult<Session> =>
  useQuery({
    queryKey: ["/session"],
    queryFn: () => api<Session>("/session", { signal: AbortSignal.timeout(PATIENCE_MS) }),
    refetchInterval: refreshMs,
    staleTime: 60_000,
  });

const neverChanges = () => (): void => undefined;

/** `can` only hides what would be refused: the routes are what enforce roles. */
export function useSession(): Session & { can: (needed: Role) => boolean } {
  const { data } = useSessionQuery();
  // The shell may have its answer before a page hydrates, and the page must first match what was built without one.
  const hydrated = useSyncExternalStore(
    neverChanges,
    () => true,
    () => false,
  );
  const session = (hydrated && data) || UNKNOWN;
  return { ...session, can: (needed) => session.role !== null && ROLES.indexOf(session.role) >= ROLES.indexOf(needed) };
}
