import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PLATFORMS } from "@/lib/telemetry/platform";
import { exportCommands } from "@/lib/vendors/export-commands";
import { queueCommands as stepCommands } from "@/lib/vendors/queue-commands";
import { lacks } from "../support/outside";

const queueCommands = (platform, change) => stepCommands(platform, change, [change.targetBytes])[0];
const bytes = (amount: number) => ({ amount, unit: "bytes" as const });
const link = {
  interfaceName: "eth0",
  rateBps: 10e9,
  members: 1,
  packetBytes: 1500,
  targetBytes: 1_250_000,
  previous: bytes(50e6),
};
const answered = (platform: string) => ({
  ...link,
  policy: platform === "linux" ? "bfifo" : "OUT",
  classRateBps: 10e9,
  poolBytes: 64e6,
});

describe.each(PLATFORMS)("%s", (platform) => {
  test("gives no command to set until the previous limit is known", () => {
    const commands = queueCommands(platform, { ...answered(platform), previous: undefined });
    expect(commands).toMatchObject({ set: null, rollback: null, questions: [{ field: "previous" }] });
    expect(commands.verify).toBeTruthy();
  });

  test("never rounds a buffer down, and never rolls back to a default", () => {
    const property = fc.property(fc.double({ min: 100, max: 60e6, noNaN: true }), (targetBytes) => {
      const { appliedBytes, rollback } = queueCommands(platform, { ...answered(platform), targetBytes });
      expect(appliedBytes).toBeGreaterThanOrEqual(targetBytes * (1 - 1e-9));
      expect(rollback).not.toMatch(/^\s*(no|undo) |qdisc del/m);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test.each([
    "\nreload",
    "; reboot",
    " | reboot",
    "$(reboot)",
    "`reboot`",
    '" ; /system reboot',
    "\rreload",
    "\u2028reload",
    "?reload",
  ])("a name that ends in %j adds no command", (tail) => {
    for (const field of ["interfaceName", "policy", "queue"]) {
      const { set, verify, rollback } = queueCommands(platform, { ...answered(platform), [field]: `eth0${tail}` });
      expect([set, verify, rollback].join()).not.toMatch(/reload|reboot/);
    }
    expect(() => exportCommands(platform, { port: 2055, interfaces: [`eth0${tail}`] })).toThrow(
      /cannot go in a router command/,
    );
    expect(() => exportCommands(platform, { port: 2055, collectorAddress: `192.0.2.9${tail}` })).toThrow(
      /not an IP address/,
    );
  });

  test("exports to the collector's address and port", () => {
    expect(exportCommands(platform, { collectorAddress: "192.0.2.9", port: 9995 }).text).toMatch(
      /192\.0\.2\.9[^]*9995|9995[^]*192\.0\.2\.9/,
    );
  });
});

test("IOS-XR is given bytes, and its rollback restates a time as a time", () => {
  const { set, rollback } = queueCommands("ios-xr", { ...link, previous: { amount: 100, unit: "ms" } });
  expect(set).toContain("queue-limit 1250000 bytes");
  expect(rollback).toContain("queue-limit 100 ms");
});

test("an IOS-XR bundle is given a time at the class's guaranteed rate, which it asks for", () => {
  const bundle = { ...link, interfaceName: "Bundle-Ether1", rateBps: 100e9, members: 2, targetBytes: 2_500_000 };
  expect(queueCommands("ios-xr", bundle).questions).toMatchObject([{ field: "classRateBps" }]);
  // Cisco's NCS 5500 example: 20 ms in a class of 1 Gb/s is 2.5 MB, whatever the port's rate.
  expect(queueCommands("ios-xr", { ...bundle, classRateBps: 1e9 }).set).toContain("queue-limit 20000 us");
});

test("Junos is given an explicit transmit rate and a commit that undoes itself", () => {
  const { set, rollback } = queueCommands("junos", {
    ...link,
    interfaceName: "xe-0/0/1.0",
    previous: { amount: 95, unit: "percent" },
  });
  // 1.25 MB at 95 % of 10 Gb/s lasts 1,052.6 µs.
  expect(set).toMatch(
    /buffer-size temporal 1053\n[^]*transmit-rate percent 95[^]*interfaces xe-0\/0\/1 scheduler-map[^]*commit confirmed 10$/,
  );
  expect(rollback).toContain("buffer-size percent 95");
});

test("a shared pool is given the least factor that holds the target", () => {
  // Of a 12 MB pool, alpha 1/16 gives one queue 0.71 MB and 1/8 gives 1.33 MB.
  const change = { ...link, policy: "egress_lossy", poolBytes: 12e6, previous: { amount: 8, unit: "factor" as const } };
  expect(queueCommands("sonic", change)).toMatchObject({
    set: "mmuconfig -p egress_lossy -a -3",
    rollback: "mmuconfig -p egress_lossy -a 3",
  });
  expect(queueCommands("arista", change).set).toContain("threshold 1/8");
});

test("a Nokia network port is given a percentage, rounded up to a hundredth", () => {
  const change = { ...link, policy: "core", poolBytes: 300e6, previous: { amount: 50, unit: "percent" as const } };
  expect(queueCommands("nokia", change).set).toContain("network-queue core queue 1 mbs 0.42");
});

test("a later step rolls back to the step before it", () => {
  const steps = (platform, change = link) => stepCommands(platform, change, [6e6, 1e6]).map(({ rollback }) => rollback);
  expect(steps("ios-xr")).toEqual([
    expect.stringContaining("50000000 bytes"),
    expect.stringContaining(" 6000000 bytes"),
  ]);
  expect(steps("mikrotik", answered("mikrotik"))).toEqual([
    expect.stringContaining('"OUT"'),
    expect.stringContaining('"bufferwise-6000000"'),
  ]);
});

test("a limit past the platform's range is refused, not cut", () => {
  expect(queueCommands("ios", { ...link, targetBytes: 1e9 })).toMatchObject({
    set: null,
    refusal: expect.stringContaining("240,000"),
  });
});

test("unconfirmed syntax is marked in the text itself", () => {
  expect(queueCommands("nx-os", answered("nx-os"))).toMatchObject({
    confirmed: false,
    set: expect.stringMatching(/^! UNCONFIRMED/),
  });
  expect(queueCommands("ios-xr", link)).toMatchObject({
    confirmed: true,
    set: expect.not.stringContaining("UNCONFIRMED"),
  });
});

describe.skipIf(lacks("root", "tc", "ip", "unshare"))("on a real tc", () => {
  test.each([
    ["pfifo limit 1000", { amount: 1000, unit: "packets" as const }, "limit 1000p"],
    ["bfifo limit 500001", bytes(500_001), "limit 500001b"],
  ])("%s is changed, shown and put back", (before, previous, shown) => {
    const { set, verify, rollback } = queueCommands("linux", { ...link, targetBytes: 150_000, previous });
    const script = [
      "ip link add eth0 type veth peer name eth1",
      `tc qdisc add dev eth0 root ${before}`,
      set,
      verify,
      rollback,
      verify,
    ];
    const output = execFileSync("unshare", ["--net", "sh", "-ec", script.join("\n")], { encoding: "utf8" });
    // A hundred frames of 1,514 bytes.
    expect(output).toMatch(new RegExp(`qdisc bfifo .* limit 151400b[^]*qdisc ${before.split(" ")[0]} .* ${shown}`));
  });
});
