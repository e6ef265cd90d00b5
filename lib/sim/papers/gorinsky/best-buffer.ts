import { formatCount, formatRate } from "@/lib/units/format";
import type { CongestionControl, Scenario } from "../../scenario";
import { headlineLink } from "../../sweep/headline-link";
import type { Runner } from "../../sweep/runner";
import { sizeLadder } from "../../sweep/search";
import { type Experiment, groupOf, runEach, withGroup, withLink, withPackets, withSenders } from "../experiment";
import { axis, logAxis, paperSeries, series } from "../figure";

const FLOW_COUNTS = [1, 10, 50, 100];
const RATE_FACTORS = [10, 1, 0.1];
/** Goodput levels off, so its very peak is a matter of chance. */
const NEAR_BEST = 0.995;

async function bestBuffers(scenario: Scenario, control: CongestionControl, run: Runner): Promise<number[]> {
  const { bdpPackets } = headlineLink(scenario);
  return Promise.all(
    FLOW_COUNTS.map(async (flows) => {
      const withFlows = withGroup(withSenders(scenario, { cc: [control] }), "long", { flows });
      const largest = Math.max(2 * bdpPackets, 8 * flows);
      const sizes = sizeLadder(Math.max(2, largest / 128), largest, 8);
      const goodputs = (await runEach(run, sizes, (packets) => withPackets(withFlows, packets))).map(
        (result) => result.goodputBps,
      );
      return sizes[goodputs.findIndex((bps) => bps >= NEAR_BEST * Math.max(...goodputs))];
    }),
  );
}

export const bestBuffer: Experiment = {
  id: "gorinsky-best-buffer",
  title: "The best buffer against the number of flows",
  reference: "Figure 2",
  method:
    "1 to 100 NewReno or Vegas flows with one RTT, at 10, 1 and 0.1 times the link's rate. " +
    "Of eight sizes a factor of two apart, the best is the smallest within 0.5 % of the highest goodput.",
  scenario: {
    links: [{ rateBps: 10e6, buffer: { packets: 85 } }],
    traffic: [
      { kind: "long", flows: 50, rtt: { minMs: 102, maxMs: 102 }, sender: { cc: ["newreno"], accessRateBps: 20e6 } },
    ],
    warmupS: 0,
    durationS: 200,
  },
  async run(scenario, run) {
    const { accessRateBps } = groupOf(scenario, "long").sender;
    const links = await Promise.all(
      RATE_FACTORS.map(async (factor) => {
        const rateBps = factor * scenario.links[0].rateBps;
        const scaled = withSenders(withLink(scenario, { rateBps }), { accessRateBps: factor * accessRateBps });
        const [newReno, vegas] = await Promise.all([
          bestBuffers(scaled, "newreno", run),
          bestBuffers(scaled, "vegas", run),
        ]);
        return { name: formatRate(rateBps), bdpPackets: headlineLink(scaled).bdpPackets, newReno, vegas };
      }),
    );
    const [fast, , slow] = links;
    const listed = (sizes: number[]): string => `${sizes.map(formatCount).join(", ")} packets`;
    const flows = `${FLOW_COUNTS.join(", ")} flows`;
    return {
      findings: [
        {
          what: `NewReno at ${fast.name}, ${flows}`,
          paper: `One BDP (${formatCount(fast.bdpPackets)} packets) throughout, and not BDP/√n`,
          ours: listed(fast.newReno),
          agrees: fast.newReno.every((packets) => packets >= 0.45 * fast.bdpPackets),
        },
        {
          what: `NewReno at ${slow.name}`,
          paper: "In proportion to the flows",
          ours: listed(slow.newReno),
          agrees: slow.newReno[3] >= 5 * slow.newReno[1],
        },
        {
          what: `Vegas at ${fast.name}`,
          paper: "In proportion to the flows, whatever the BDP",
          ours: listed(fast.vegas),
          agrees: fast.vegas[3] >= 4 * fast.vegas[1] && fast.vegas[0] < fast.bdpPackets / 4,
        },
      ],
      charts: links.map(({ name, bdpPackets, newReno, vegas }) => ({
        title: `The best buffer at ${name}`,
        x: axis("Flows"),
        y: logAxis("Packets"),
        series: [
          series("NewReno", FLOW_COUNTS, newReno),
          series("Vegas", FLOW_COUNTS, vegas),
          paperSeries(
            "BDP",
            FLOW_COUNTS,
            FLOW_COUNTS.map(() => bdpPackets),
          ),
          paperSeries(
            "BDP/√n",
            FLOW_COUNTS,
            FLOW_COUNTS.map((count) => bdpPackets / Math.sqrt(count)),
          ),
        ],
      })),
    };
  },
};
