import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** Small enough for the smallest default socket buffer. */
const BURST = 64;
/** Under the collector's rated load, so that nothing is shed. */
const DATAGRAMS_PER_SECOND = 9000;

/** User and system time of all its threads. */
export function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

/** 0 once the process has ended. */
export function peakMb(pid: number): number {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}

/** Null while nothing listens on that loopback port. */
export function socketState(port: number): { queuedBytes: number; drops: number } | null {
  const local = `0100007F:${port.toString(16).toUpperCase().padStart(4, "0")}`;
  const rows = readFileSync("/proc/net/udp", "utf8").split("\n");
  const row = rows.map((line) => line.trim().split(/\s+/)).find((fields) => fields[1] === local);
  return row ? { queuedBytes: parseInt(row[4].split(":")[1], 16), drops: Number(row.at(-1)) } : null;
}

export async function freePort(): Promise<number> {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  return port;
}

/** Sends in bursts, each once the receiver has emptied its socket, so that a busy machine loses nothing. */
export async function send(datagrams: Iterable<Buffer>, port: number): Promise<void> {
  const socket = createSocket("udp4");
  socket.connect(port, "127.0.0.1");
  await once(socket, "connect");
  let sent = 0;
  let dueMs = performance.now();
  for (const datagram of datagrams) {
    socket.send(Buffer.from(datagram));
    if (++sent % BURST !== 0) continue;
    dueMs = Math.max(dueMs, performance.now() - 1000) + (1000 * BURST) / DATAGRAMS_PER_SECOND;
    do await sleep(Math.max(1, dueMs - performance.now()));
    while (socketState(port)?.queuedBytes);
  }
  await sleep(100);
  socket.close();
}
