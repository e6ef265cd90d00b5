import type { Exporter } from "../flow-record";
import { ABSENT, Slot } from "./elements";
import type { Fields } from "./template";

const MAX_SAMPLERS = 4096;

/** What an announcement covers. `key` is the sampler's id, the ifIndex or the template's id. */
export const SAMPLER_SCOPES = ["sampler", "interface", "template", "domain"] as const;
export type SamplerScope = (typeof SAMPLER_SCOPES)[number];

interface Sampler {
  port: number;
  version: number;
  domain: number;
  scope: SamplerScope;
  key: number;
  /** 0 if what was announced cannot be true. */
  rate: number;
}

type Stream = Pick<Sampler, "port" | "version" | "domain">;

/** The 1-in-N rate that a record's fields announce, or 0. */
export function announcedRate(view: DataView, { values, lengths }: Fields): number {
  // IOS XR sends 305 = 1 with no 306, beside the real rate in 309 and 310.
  if (values[Slot.sampleSize] > 0 && values[Slot.population] > 0)
    return values[Slot.population] / values[Slot.sampleSize];
  const taken = values[Slot.packetsTaken];
  if (taken > 0 && values[Slot.packetsSkipped] > 0) return (taken + values[Slot.packetsSkipped]) / taken;
  const interval = Math.max(values[Slot.samplingInterval], values[Slot.randomInterval]);
  if (interval > 0) return interval;
  const microsOn = values[Slot.microsOn];
  if (microsOn > 0 && values[Slot.microsOff] >= 0) return (microsOn + values[Slot.microsOff]) / microsOn;
  const at = values[Slot.probability];
  const width = at === ABSENT ? 0 : lengths[Slot.probability];
  const probability = width === 8 ? view.getFloat64(at) : width === 4 ? view.getFloat32(at) : 0;
  if (probability > 0 && probability <= 1) return Number((1 / probability).toPrecision(6));
  return taken > 0 && values[Slot.packetsSkipped] === 0 ? 1 : 0;
}

/** One exporter's announced sampling rates. */
export class Samplers {
  /** Rises with each change. */
  revision = 0;
  private readonly byName = new Map<string, Sampler & { firstRate: number }>();
  private scopedByInterface = false;
  private readonly answers = new Map<Stream, Map<number, number>>();
  private answerCount = 0;
  private readonly latest = { stream: null as Stream | null, question: 0, rate: 0 };

  constructor(private readonly exporter: Exporter) {}

  announce(sampler: Sampler): void {
    const name = [sampler.port, sampler.version, sampler.domain, sampler.scope, sampler.key].join();
    const rate = this.exporter.announceRate(sampler.rate);
    const known = this.byName.get(name);
    if (known?.rate === rate) return;
    if (!known && this.byName.size >= MAX_SAMPLERS) this.byName.delete(this.byName.keys().next().value ?? "");
    this.byName.set(name, { ...sampler, rate, firstRate: known?.firstRate ?? rate });
    this.scopedByInterface ||= sampler.scope === "interface";
    this.forgetAnswers();
    this.revision++;
  }

  /** With the rate that each announced last, or first. */
  list(which: "latest" | "first"): Sampler[] {
    return [...this.byName.values()].map(({ firstRate, ...sampler }) =>
      which === "first" ? { ...sampler, rate: firstRate } : sampler,
    );
  }

  /** 0 if unknown. `samplerId` is ABSENT if the record names none. */
  rateFor(stream: Stream, templateId: number, samplerId: number, ifIndex: number): number {
    if (this.byName.size === 0) return 0;
    const subject = samplerId !== ABSENT ? samplerId : this.scopedByInterface ? -2 - ifIndex : ABSENT;
    // An id too large to pack beside the template's is rare enough to be looked up each time.
    if (subject > 2 ** 36) return this.search(stream, templateId, samplerId, ifIndex);
    const question = subject * 2 ** 16 + templateId;
    const { latest } = this;
    if (latest.stream === stream && latest.question === question) return latest.rate;
    const known = this.answers.get(stream)?.get(question);
    if (known !== undefined) {
      latest.stream = stream;
      latest.question = question;
      return (latest.rate = known);
    }
    if (++this.answerCount > MAX_SAMPLERS) this.forgetAnswers();
    const rate = this.search(stream, templateId, samplerId, ifIndex);
    this.answers.set(stream, (this.answers.get(stream) ?? new Map<number, number>()).set(question, rate));
    return rate;
  }

  private forgetAnswers(): void {
    this.answers.clear();
    this.latest.stream = null;
    this.answerCount = 0;
  }

  /** Widens from the record's own stream to the whole exporter, and gives up where announcements disagree. */
  private search(stream: Stream, templateId: number, samplerId: number, ifIndex: number): number {
    const all = [...this.byName.values()];
    const inDomain = all.filter(({ version, domain }) => version === stream.version && domain === stream.domain);
    const own = inDomain.filter(({ port }) => port === stream.port);
    const byId = (sampler: Sampler) => sampler.scope === "sampler" && sampler.key === samplerId;
    const byScope: ((sampler: Sampler) => boolean)[] = [
      ({ scope, key }) => samplerId === ABSENT && scope === "interface" && key === ifIndex,
      ({ scope, key }) => scope === "template" && key === templateId,
      ({ scope }) => scope === "domain",
      // Another sampler's rate says nothing about one that is named but not yet announced.
      ({ scope }) => samplerId === ABSENT || scope !== "sampler",
    ];
    const circles = [own, inDomain, all];
    const candidates = circles.flatMap((circle) => [byId, ...byScope].map((matches) => circle.filter(matches)));
    const found = candidates.find((samplers) => samplers.length > 0) ?? [];
    return found.length > 0 && found.every(({ rate }) => rate === found[0].rate) ? found[0].rate : 0;
  }
}
