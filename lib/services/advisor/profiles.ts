import { buildProfile, type ProfileInput } from "@/lib/estimate/build-profile";
import type { LinkProfile } from "@/lib/estimate/profile";
import type { AdviceSource } from "@/lib/store/advice-sources";
import type { Summaries, SummaryKind } from "@/lib/store/series";
import type { Store } from "@/lib/store/store";
import { readSummariesOfLinks } from "@/lib/store/summaries";
import type { TimeRange } from "@/lib/units/parse";
import { DAY_MS, HOUR_MS, MINUTE_MS, periodStartMs } from "@/lib/units/time";

/** A week holds every day's busy hour. */
const WINDOW_MS = 7 * DAY_MS;
/** Ids this close are read as one run, since a look-up costs more than a few rows too many. */
const MAX_ID_GAP = 4;
/** Discards since a buffer change count once the link has been about as busy as before it. */
const COMPARABLE_LOAD = 0.9;

interface ProfiledLink extends AdviceSource {
  profile: LinkProfile;
  /** Since when it has had the kind of data that it has now. */
  watchedSinceMs: number;
}

function runsOf(sortedIds: number[]): { firstLinkId: number; lastLinkId: number }[] {
  const runs: { firstLinkId: number; lastLinkId: number }[] = [];
  for (const id of sortedIds) {
    const last = runs.at(-1);
    if (last && id - last.lastLinkId <= MAX_ID_GAP) last.lastLinkId = id;
    else runs.push({ firstLinkId: id, lastLinkId: id });
  }
  return runs;
}

/** Hours, and then minutes for the time that may not have been rolled up yet. */
async function readWeek<Kind extends SummaryKind>(store: Store, kind: Kind, sortedIds: number[], nowMs: number) {
  const boundaryMs = periodStartMs(nowMs - HOUR_MS / 4, HOUR_MS);
  const spans = [
    { resolution: "hour", fromMs: boundaryMs - WINDOW_MS, toMs: boundaryMs },
    { resolution: "minute", fromMs: boundaryMs, toMs: nowMs + MINUTE_MS },
  ] as const;
  const week = new Map<number, Summaries[Kind][]>();
  for (const run of runsOf(sortedIds)) {
    for (const span of spans) {
      for (const [linkId, periods] of await readSummariesOfLinks(store, kind, run, span)) {
        week.set(linkId, [...(week.get(linkId) ?? []), ...periods]);
      }
    }
  }
  return week;
}

/** Discards under an earlier buffer say nothing of this one. */
function profileOf(input: ProfileInput, bufferChangedAtMs: number | null): LinkProfile {
  const profile = buildProfile(input);
  const counters = input.counters.filter(({ startMs }) => startMs >= (bufferChangedAtMs ?? 0));
  if (counters.length === input.counters.length) return profile;
  const since = buildProfile({ ...input, counters, flows: [] });
  const comparable = (since.load?.busyBps ?? 0) >= COMPARABLE_LOAD * (profile.load?.busyBps ?? 0);
  return { ...profile, busyLossRate: comparable ? since.busyLossRate : null };
}

/** `sources` are in the order of their ids. */
export async function profileLinks(
  store: Store,
  sources: AdviceSource[],
  assumedRtt: TimeRange | null,
  nowMs: number,
): Promise<ProfiledLink[]> {
  const ids = sources.map(({ linkId }) => linkId);
  const allCounters = await readWeek(store, "counter", ids, nowMs);
  const allFlows = await readWeek(store, "flow", ids, nowMs);
  return sources.map((source) => {
    const [counters, flows] = [allCounters.get(source.linkId) ?? [], allFlows.get(source.linkId) ?? []];
    const input = { facts: { ...source.facts, assumedRtt }, counters, flows, traits: source.traits, nowMs };
    const watchedSinceMs = (flows.at(0) ?? counters.at(0))?.startMs ?? source.createdAtMs;
    return { ...source, profile: profileOf(input, source.bufferChangedAtMs), watchedSinceMs };
  });
}
