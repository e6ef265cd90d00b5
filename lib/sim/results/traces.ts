import type { Network } from "../engine/network";
import type { Link } from "../queues/link";
import { Packets, State } from "../tcp/connection";

/** Samples of the queues and the windows, by link and by traffic group. */
interface Traces {
  queuePackets: number[][];
  windowPackets: number[][];
  pastSlowStart: number[][];
}

/** The lists fill as the network runs. */
export function startTraces(network: Network, links: Link[], intervalUs: number): Traces {
  const { groups, connections, period } = network;
  const traces: Traces = {
    queuePackets: links.map(() => []),
    windowPackets: groups.map(() => []),
    pastSlowStart: groups.map(() => []),
  };
  let samples = 0;
  const setAlarm = network.addAlarm(() => {
    links.forEach((link, index) => traces.queuePackets[index].push(link.waitingPackets()));
    for (const trace of [...traces.windowPackets, ...traces.pastSlowStart]) trace.push(0);
    for (const connection of connections) {
      if (connection === null || connection.state === State.Connecting) continue;
      traces.windowPackets[connection.group.index][samples] += connection.window;
      if (connection.slowStartThreshold !== Packets.Endless) traces.pastSlowStart[connection.group.index][samples]++;
    }
    const nextAt = period.measureFromUs + ++samples * intervalUs;
    if (nextAt < period.measureToUs) setAlarm(nextAt);
  });
  setAlarm(period.measureFromUs);
  return traces;
}
