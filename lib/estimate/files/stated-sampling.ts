import type { FlowRecord } from "@/lib/telemetry/flow-record";
import { commonMultiplier } from "../flows/multiplier";

/** Hands records on as sampled at a rate that the operator states, whatever another collector has multiplied them by. */
export function withSamplingRate(samplingRate: number, deliver: (record: FlowRecord) => void) {
  const multipliers = new WeakMap<object, number>();
  const appliedRate = ({ exporter, packets }: FlowRecord) => {
    const multiplier = commonMultiplier(multipliers.get(exporter) ?? 0, packets);
    multipliers.set(exporter, multiplier);
    return multiplier % samplingRate === 0 ? samplingRate : multiplier;
  };
  return (record: FlowRecord): void => {
    const { samplingRate: announced, scaled, packets, bytes } = record;
    const applied = scaled ? announced || appliedRate(record) : 1;
    Object.assign(record, { samplingRate, scaled: false, packets: packets / applied, bytes: bytes / applied });
    deliver(record);
    Object.assign(record, { samplingRate: announced, scaled, packets, bytes });
  };
}
