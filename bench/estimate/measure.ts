import { buildProfile } from "@/lib/estimate/build-profile";
import { RecordedExports } from "@/lib/estimate/files/recorded-exports";
import { LiveLink } from "@/lib/estimate/flows/live-link";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import type { LinkProfile } from "@/lib/estimate/profile";
import type { FlowSummary, FlowTraits } from "@/lib/estimate/summaries";
import type { FlowRecord } from "@/lib/telemetry/flow-record";
import { MINUTE_MS } from "@/lib/units/time";
import { START_MS, type GeneratedExport } from "./traffic";

interface Measured {
  profile: LinkProfile;
  summaries: FlowSummary[];
  /** Over the periods that the profile rests on. */
  truth: { flows: number; effective: number };
}

function measured(generated: GeneratedExport, summaries: FlowSummary[], traits: FlowTraits | null): Measured {
  const complete = summaries.filter(({ partial }) => !partial);
  const used = complete.length > 0 ? complete : summaries;
  const last = used[used.length - 1];
  const profile = buildProfile({ facts: {}, counters: [], flows: summaries, traits, nowMs: null });
  return { profile, summaries, truth: generated.truth(used[0].startMs, last.startMs + last.coveredMs) };
}

type Replay = (deliver: (record: FlowRecord) => void) => void;

function readAsFile(replay: Replay) {
  const exports = new RecordedExports(new EstimatorPool());
  replay((record) => exports.add(record));
  return exports.finish()[0].link.finish();
}

/** As `analyze` would. */
export function measureAsFile(generated: GeneratedExport): Measured {
  const { summaries, traits } = readAsFile((deliver) => generated.replay(deliver));
  return measured(generated, summaries, traits);
}

export function profileAsFile(replay: Replay): LinkProfile {
  const { summaries, traits } = readAsFile(replay);
  return buildProfile({ facts: {}, counters: [], flows: summaries, traits, nowMs: null });
}

/** As the collector would, keeping each minute's last revision. */
export function measureLive(generated: GeneratedExport, pool = new EstimatorPool()): Measured {
  const link = new LiveLink(pool);
  const minutes = new Map<number, FlowSummary>();
  let traits: FlowTraits | null = null;
  let flushMs = START_MS;
  const flush = () => {
    const news = link.flush((flushMs += MINUTE_MS));
    traits = news?.traits ?? traits;
    for (const summary of news?.summaries ?? []) minutes.set(summary.startMs, summary);
  };
  generated.replay((record) => {
    while (record.receivedMs > flushMs + MINUTE_MS) flush();
    link.add(record);
  });
  flush();
  return measured(
    generated,
    [...minutes.values()].sort((a, b) => a.startMs - b.startMs),
    traits,
  );
}
