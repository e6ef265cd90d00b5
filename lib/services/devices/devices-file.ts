import { readFile, stat } from "node:fs/promises";
import { messageOf, Problem, quoted } from "@/lib/base/errors";
import { listDevices, updateDevice, type Device } from "@/lib/store/devices";
import type { Store } from "@/lib/store/store";
import { decodeText } from "@/lib/telemetry/text/decode";
import { sameSnmpAddress } from "./input";
import { Addresses, applySteps, stepTo, type Step, type Wanted } from "./plan";
import { readDevicesFile, type Environment } from "./yaml";

const MAX_FILE_BYTES = 8_000_000;

interface DevicesFileConfig {
  /** Undefined hands every device back to the pages. */
  path: string | undefined;
  environment: Environment;
}

/** Keeps the store's devices in step with a file. A file with any mistake in it changes nothing. */
export class DevicesFile {
  private applied: string | undefined;

  constructor(
    private readonly config: DevicesFileConfig,
    private readonly store: Store,
  ) {}

  /** Cheap while the file stays as it was last applied, so it can be called every few seconds. */
  async sync(): Promise<void> {
    const { path } = this.config;
    const source = path === undefined ? "" : await readSource(path);
    if (source === this.applied) return;
    this.applied = undefined;
    const devices = await listDevices(this.store);
    if (path !== undefined) await this.apply(source, path, devices);
    else for (const { id, fromFile } of devices) if (fromFile) await updateDevice(this.store, id, { fromFile: false });
    this.applied = source;
  }

  private async apply(source: string, path: string, devices: Device[]): Promise<void> {
    const wanted = this.read(source, path, devices);
    const unnamed = new Map(devices.map((device) => [device.name, device]));
    const named = wanted.map(({ name }) => unnamed.get(name));
    for (const { name } of wanted) unnamed.delete(name);
    const left = new Set([...unnamed.values()].filter((device) => device.fromFile));
    const steps: Step[] = [];
    for (const [index, settings] of wanted.entries()) {
      const device = named[index] ?? [...left].find((old) => isRenamed(old, settings));
      if (device) left.delete(device);
      steps.push(await stepTo(this.store, settings, device));
    }
    // A device that leaves the file keeps its history, so that a bad commit can be reverted.
    for (const { id } of left)
      await updateDevice(this.store, id, { snmp: null, exporterAddresses: [], fromFile: false });
    // Addresses may move between devices, so each is given up before any is taken.
    for (const { device, changes } of steps) {
      if (device && changes.includes("exporterAddresses"))
        await updateDevice(this.store, device.id, { exporterAddresses: [] });
    }
    await applySteps(this.store, steps);
  }

  private read(source: string, path: string, devices: Device[]): Wanted[] {
    const addresses = new Addresses(devices.filter((device) => !device.fromFile));
    const names = new Set<string>();
    return readDevicesFile(source, path, this.config.environment, (device) => {
      if (names.has(device.name)) throw new Problem(`${quoted(device.name)} is listed twice.`);
      names.add(device.name);
      addresses.claim(device);
    });
  }
}

const isRenamed = (old: Device, wanted: Wanted): boolean =>
  wanted.snmp
    ? sameSnmpAddress(old, wanted.snmp)
    : old.exporterAddresses.some((address) => wanted.exporterAddresses?.includes(address));

async function readSource(path: string): Promise<string> {
  try {
    const file = await stat(path);
    if (!file.isFile()) throw new Error("it is not a file");
    if (file.size > MAX_FILE_BYTES) throw new Error("it is over the limit of 8 MB");
    return decodeText(await readFile(path));
  } catch (cause) {
    throw new Problem(`The devices file ${path} cannot be read: ${messageOf(cause)}. The devices stay as they were.`, {
      cause,
    });
  }
}
