import type { ExporterStatus } from "@/lib/telemetry/exporter-status";
import { integer, json, nullable, real, references, serial, table, text } from "./columns";

export const exportersTables = {
  exporters: table(
    {
      id: serial(),
      address: text(),
      deviceId: nullable(references(integer(), "devices", "set null")),
      firstSeenAtMs: real(),
      lastSeenAtMs: real(),
      status: json<ExporterStatus>(),
      /** Templates and sampling rates, as `ExportDecoder.save` gives them. Never kept for an unknown exporter. */
      decoderState: nullable(text()),
    },
    { unique: [["address"]] },
  ),
};
