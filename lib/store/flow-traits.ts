import type { FlowTraits } from "@/lib/estimate/summaries";
import type { Store } from "./store";
import { batches, fromJson, toJson } from "./values";

/** Replaces each link's traits. */
export async function saveFlowTraits(
  { db }: Store,
  links: readonly { linkId: number; traits: FlowTraits }[],
): Promise<void> {
  const newest = new Map(links.map(({ linkId, traits }) => [linkId, { linkId, traits: toJson(traits) }]));
  for (const rows of batches([...newest.values()].sort((one, other) => one.linkId - other.linkId))) {
    await db
      .insertInto("flowTraits")
      .values(rows)
      .onConflict((conflict) => conflict.column("linkId").doUpdateSet((eb) => ({ traits: eb.ref("excluded.traits") })))
      .execute();
  }
}

export async function readFlowTraits({ db }: Store, linkId: number): Promise<FlowTraits | null> {
  const row = await db.selectFrom("flowTraits").select("traits").where("linkId", "=", linkId).executeTakeFirst();
  return row ? fromJson(row.traits) : null;
}
