import { copyOf } from "../bytes";
import { DecoderMemory, ExportDecoder } from "../export-decoder";
import type { InputTotals, TelemetrySink } from "../flow-record";
import { inputTotals } from "../tally";
import { MAX_FILE_EXPORTERS, Origins, type Envelope } from "./origins";

/** How far ahead to look for sampling rates, which an exporter may announce only minutes into a capture. */
const LOOK_AHEAD_BYTES = 32 * 2 ** 20;
const HELD_OVERHEAD_BYTES = 300;
const NOWHERE: TelemetrySink = { flow() {} };

interface Datagram {
  view: DataView;
  exporter: string;
  port: number;
  timeMs: number;
  isCopy: boolean;
}

/** Decodes the export datagrams found in one capture. */
export class CapturedExport {
  private readonly decoders = new Map<string, ExportDecoder>();
  /** Copies are decoded apart, for the totals alone. */
  private readonly copyDecoders = new Map<string, ExportDecoder>();
  private readonly origins = new Origins();
  private readonly memory = new DecoderMemory();
  private held: Datagram[] | null = [];
  private heldBytes = 0;
  private refusedDatagrams = 0;

  constructor(private readonly sink: TelemetrySink) {}

  add(view: DataView, envelope: Envelope): void {
    const { port, timeMs } = envelope;
    const { exporter, isCopy } = this.origins.place(view, envelope);
    if (!this.held) return this.decode({ view, exporter, port, timeMs, isCopy });
    this.held.push({ view: copyOf(view, 0, view.byteLength), exporter, port, timeMs, isCopy });
    this.heldBytes += view.byteLength + HELD_OVERHEAD_BYTES;
    if (this.heldBytes > LOOK_AHEAD_BYTES) this.release();
  }

  finish(): { input: InputTotals; warnings: string[] } {
    this.release();
    const decoders = [...this.decoders.values()];
    for (const decoder of decoders) decoder.finish(this.sink);
    for (const [address, decoder] of this.copyDecoders) {
      const original = this.decoders.get(address);
      if (original && decoder.waitingSets > 0) decoder.restore(original.save());
      decoder.finish(NOWHERE);
    }
    const warnings = [...this.origins.warnings(), ...decoders.flatMap(warningsOf)];
    if (this.refusedDatagrams > 0) {
      warnings.unshift(
        `${this.refusedDatagrams} datagrams from exporters beyond the first ${MAX_FILE_EXPORTERS} were left out.`,
      );
    }
    const all = [...decoders, ...this.copyDecoders.values()];
    const input = inputTotals(
      all.map(({ tally }) => tally),
      all.map(({ exporter }) => exporter),
    );
    return { input, warnings };
  }

  private release(): void {
    const held = this.held ?? [];
    this.held = null;
    const scouts = new Map<string, ExportDecoder>();
    const memory = new DecoderMemory();
    for (const { view, exporter, port, timeMs, isCopy } of held)
      if (!isCopy) decoderFor(scouts, exporter, memory)?.decode(view, port, timeMs, NOWHERE);
    for (const [exporter, scout] of scouts) decoderFor(this.decoders, exporter, this.memory)?.expectRatesOf(scout);
    for (const datagram of held) this.decode(datagram);
  }

  private decode({ view, exporter, port, timeMs, isCopy }: Datagram): void {
    const decoder = decoderFor(isCopy ? this.copyDecoders : this.decoders, exporter, this.memory);
    if (decoder) decoder.decode(view, port, timeMs, isCopy ? NOWHERE : this.sink);
    else this.refusedDatagrams++;
  }
}

function decoderFor(
  decoders: Map<string, ExportDecoder>,
  address: string,
  memory: DecoderMemory,
): ExportDecoder | undefined {
  if (!decoders.has(address) && decoders.size < MAX_FILE_EXPORTERS)
    decoders.set(address, new ExportDecoder(address, memory));
  return decoders.get(address);
}

function warningsOf({ exporter, tally }: ExportDecoder): string[] {
  const warnings = tally.describeErrors().map(({ sent, fix }) => `${exporter.address} sent ${sent}. ${fix}`);
  if (tally.missedDatagrams > 0) {
    warnings.push(
      `the sequence numbers of ${exporter.address} skip about ${tally.missedDatagrams} datagrams, so its figures may be low.`,
    );
  }
  if (tally.droppedSamples > 0) {
    warnings.push(
      `${exporter.address} could not send ${tally.droppedSamples} of its samples, so its figures are low. Sample less often.`,
    );
  }
  if (exporter.implausibleRate > 0) {
    warnings.push(
      `${exporter.address} announces a sampling rate of 1:${exporter.implausibleRate}, which cannot be true and was not used.`,
    );
  }
  return warnings;
}
