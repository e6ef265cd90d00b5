import { bytesInMs, drainMs, roundUp } from "@/lib/units/buffer";
import { inRange, previousBytes, SHARED_POOL, sharedPolicy, unanswered } from "../limits";
import { interfaceWord, ownPolicyName, word } from "../names";
import { confirmed, type Command, type Vendor } from "../vendor";

/** Best effort's share in the default scheduler map; network control has the rest. */
const BEST_EFFORT_PERCENT = 95;

/** The queues belong to the port, not to its units. */
const portOf = (interfaceName: string): string => interfaceWord(interfaceName).replace(/\.\d+$/, "");

const classOfService = (...lines: string[]): Command[] =>
  confirmed(...lines.map((line) => `set class-of-service ${line}`));

function newSchedulerMap(name: string, port: string): Command[] {
  const rest = 100 - BEST_EFFORT_PERCENT;
  return [
    ...classOfService(
      `schedulers ${name} transmit-rate percent ${BEST_EFFORT_PERCENT}`,
      `scheduler-maps ${name} forwarding-class best-effort scheduler ${name}`,
    ),
    ...classOfService(
      `schedulers BW-CONTROL transmit-rate percent ${rest}`,
      `schedulers BW-CONTROL buffer-size percent ${rest}`,
      `scheduler-maps ${name} forwarding-class network-control scheduler BW-CONTROL`,
    ).map((command) => ({ ...command, confirmed: false })),
    ...classOfService(`interfaces ${port} scheduler-map ${name}`),
  ];
}

export const junos: Vendor = {
  name: "Juniper Junos",
  commentMark: "#",
  show: ({ interfaceName }) =>
    confirmed("show class-of-service scheduler-map", `show interfaces queue ${portOf(interfaceName)}`),
  script(change) {
    const { policy, previous } = change;
    if (policy && !change.classRateBps)
      return unanswered(change, { classRateBps: "What is this scheduler's transmit-rate?" });
    const port = portOf(change.interfaceName);
    const scheduler = word(policy ?? ownPolicyName(port), "policy");
    // Juniper's documents disagree on whether time counts at the port's rate or the queue's. The lower cannot undersize.
    const baseBps = Math.min(
      change.rateBps,
      (policy && change.classRateBps) || (change.rateBps * BEST_EFFORT_PERCENT) / 100,
    );
    const microseconds = (bytes: number): number => Math.max(1, roundUp(drainMs(baseBps, bytes) * 1000));
    const oldSize =
      previous.unit === "percent"
        ? `percent ${inRange(previous.amount, "%", 100)}`
        : `temporal ${previous.unit === "ms" ? roundUp(previous.amount * 1000) : microseconds(previousBytes(change))}`;
    const resize = (size: string): Command[] => [
      ...confirmed("configure", `delete class-of-service schedulers ${scheduler} buffer-size`),
      ...classOfService(`schedulers ${scheduler} buffer-size ${size}`),
    ];
    return {
      set: [
        ...resize(`temporal ${microseconds(change.targetBytes)}`),
        ...(policy ? [] : newSchedulerMap(scheduler, port)),
        ...confirmed("commit confirmed 10"),
      ],
      rollback: [...resize(oldSize), ...confirmed("commit")],
      appliedBytes: bytesInMs(baseBps, microseconds(change.targetBytes) / 1000),
      notes: [
        "The change undoes itself in 10 minutes unless you commit again. `commit check` also makes it permanent.",
        policy
          ? sharedPolicy(policy)
          : `This replaces any scheduler map on ${port}. If it has one, give its scheduler's name instead.`,
        "Read the size back: if the router counts time at the port's rate, the buffer is larger than stated here.",
        "A temporal buffer does not grow while the queue borrows bandwidth, as a percent buffer can. Old M and T cards stop at 50 to 200 ms.",
      ],
    };
  },
  caveats: ["A drop profile that reaches 100 % early makes the buffer smaller than its limit.", `QFX: ${SHARED_POOL}`],
  flowExport({ collectorAddress, port, samplingRate, interfaces, sourceAddress }) {
    const template = "set services flow-monitoring version9 template BUFFERWISE";
    const instance = "set forwarding-options sampling instance BUFFERWISE";
    const server = `${instance} family inet output flow-server ${collectorAddress}`;
    const units = interfaces.map((name) =>
      /\.\d+$/.test(name) ? name.replace(/\.(\d+)$/, " unit $1") : `${name} unit 0`,
    );
    return {
      format: "NetFlow v9",
      commands: confirmed(
        "set chassis fpc 0 sampling-instance BUFFERWISE",
        ...["ipv4-template", "flow-active-timeout 10", "flow-inactive-timeout 10"].map((line) => `${template} ${line}`),
        `${instance} input rate ${samplingRate}`,
        `${server} port ${port}`,
        `${server} version9 template BUFFERWISE`,
        `${instance} family inet output inline-jflow source-address ${sourceAddress}`,
        ...[...new Set(units)].map((unit) => `set interfaces ${unit} family inet sampling input`),
      ),
      notes: ["For an MX. Repeat the first line for each FPC."],
    };
  },
};
