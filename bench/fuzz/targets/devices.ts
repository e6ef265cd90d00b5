import { readFileSync } from "node:fs";
import { readDeviceRows } from "@/lib/services/devices/csv";
import { readDevicesFile } from "@/lib/services/devices/yaml";
import { decodeText } from "@/lib/telemetry/text/decode";
import type { FuzzTarget } from "../run";

const DEVICES_FILE = `credentials:
  default: {user: monitor, auth-key: "\${KEY}"}
devices:
  - {name: edge-1, address: "192.0.2.1:161", tags: [core], platform: junos}
  - name: probe
    exporter-addresses: 192.0.2.9
    sampling-rate: 1000
`;

export const targets: FuzzTarget[] = [
  {
    name: "devices in CSV",
    samples: ["netbox.csv", "librenms.csv"].map((name) =>
      // LibreNMS's has a row that is refused on purpose.
      readFileSync(new URL(`../../../test/fixtures/devices/${name}`, import.meta.url), "utf8").replace(",v1,", ",v2c,"),
    ),
    parse: (input) => readDeviceRows(input, "devices.csv").map((row) => row.read()),
  },
  {
    name: "the devices file",
    samples: [DEVICES_FILE],
    parse: (input) => readDevicesFile(decodeText(input), "devices.yaml", { KEY: "auth-phrase" }, () => undefined),
  },
];
