import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import snmp, { type User, type Varbind } from "net-snmp";
import { toUser } from "@/lib/telemetry/snmp/client";
import type { SnmpCredentials, SnmpTarget } from "@/lib/telemetry/snmp/target";
import type { Mib } from "./mib";

export interface AgentRequest {
  oids: string[];
  /** Null for a GET. */
  repetitions: number | null;
  fromPort: number;
}
/** Null for silence. */
export type AgentReply = { varbinds: Varbind[]; errorStatus?: snmp.ErrorStatus } | null;

interface Message {
  pdu: { varbinds: Varbind[]; maxRepetitions?: number; getResponsePduForRequest(): object };
}
type Handler = (socket: Socket, message: Message, from: RemoteInfo) => void;

/** The parts of net-snmp's agent that are used here, which its type definitions leave out. */
interface LibraryAgent {
  getRequest: Handler;
  getNextRequest: Handler;
  getBulkRequest: Handler;
  getAuthorizer(): { addCommunity(name: string): void; addUser(user: User): void };
  sendResponse(socket: Socket, to: RemoteInfo, request: Message, responsePdu: object): void;
}

const MAX_REPETITIONS = 100;

/** A read-only agent on a free port. net-snmp does the encoding and the security, and a Mib the objects. */
export class SnmpAgent {
  private socket: Socket | undefined;

  constructor(
    private readonly config: { host: string; credentials: SnmpCredentials; port?: number },
    public mib: Mib,
  ) {}

  async start(): Promise<SnmpTarget> {
    const { host, credentials, port = 0 } = this.config;
    const socket = (this.socket = createSocket(host.includes(":") ? "udp6" : "udp4"));
    const listening = once(socket, "listening");
    // As a number, port 0 would be taken for "not given", and become 161.
    const options = { address: host, port: String(port), dgramModule: { createSocket: () => socket } };
    const agent = snmp.createAgent(options, () => {}) as LibraryAgent;
    if (credentials.version === "3") agent.getAuthorizer().addUser(toUser(credentials));
    else agent.getAuthorizer().addCommunity(credentials.community);

    const handler =
      (repetitionsOf: (message: Message) => number | null): Handler =>
      (_socket, message, from) => {
        const oids = message.pdu.varbinds.map(({ oid }) => oid);
        const reply = this.answer({ oids, repetitions: repetitionsOf(message), fromPort: from.port });
        if (!reply) return;
        const pdu = Object.assign(message.pdu.getResponsePduForRequest(), reply);
        this.deliver(() => agent.sendResponse(socket, from, message, pdu));
      };
    agent.getRequest = handler(() => null);
    agent.getNextRequest = handler(() => 1);
    agent.getBulkRequest = handler(({ pdu }) => Math.min(MAX_REPETITIONS, pdu.maxRepetitions ?? 1));
    await listening;
    return { host, port: socket.address().port, credentials };
  }

  async stop(): Promise<void> {
    const socket = this.socket;
    this.socket = undefined;
    if (socket) await once(socket.close(), "close");
  }

  /** For a subclass that stands for a distant device. */
  protected deliver(send: () => void): void {
    send();
  }

  answer({ oids, repetitions }: AgentRequest): AgentReply {
    if (repetitions === null) return { varbinds: oids.map((oid) => this.mib.get(oid)) };
    const varbinds: Varbind[] = [];
    for (let at = 0; at < repetitions * oids.length; at++) {
      varbinds.push(this.mib.next(at < oids.length ? oids[at] : varbinds[at - oids.length].oid));
    }
    return { varbinds };
  }
}
