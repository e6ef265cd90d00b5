import type { BufferAmount } from "@/lib/units/buffer";
import type { Store } from "./store";

/** From `atMs` on, a link's buffer was this large. */
export interface BufferChange extends BufferAmount {
  atMs: number;
  source: "measured" | "configured";
  /** For people: the MIB that gave it, or who entered it. */
  method: string;
}

export async function recordBufferChange({ db }: Store, linkId: number, change: BufferChange): Promise<void> {
  const { atMs, amount, unit, source, method } = change;
  await db.insertInto("bufferChanges").values({ linkId, atMs, amount, unit, source, method }).execute();
}

/** Oldest first. */
export const listBufferChanges = ({ db }: Store, linkId: number): Promise<BufferChange[]> =>
  db
    .selectFrom("bufferChanges")
    .select(["atMs", "amount", "unit", "source", "method"])
    .where("linkId", "=", linkId)
    .orderBy("atMs")
    .orderBy("id")
    .execute();
