import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import snmp, { type Session, type User, type Varbind } from "net-snmp";
import { failureKind, isFailure, SnmpFailure } from "./failure";
import { DeviceSocket } from "./socket";
import type { SnmpCredentials, SnmpTarget } from "./target";
import type { SnmpValue } from "./values";

export interface ClientConfig {
  /** For each try. */
  timeoutMs: number;
  retries: number;
}
const DEFAULTS: ClientConfig = { timeoutMs: 2000, retries: 2 };
const LOOKUP_TIMEOUT_MS = 8000;
/** Thirty counters fit one unfragmented datagram. */
const FIRST_REQUEST_SIZE = 30;
const MAX_HALVINGS_ON_TIMEOUT = 2;
/** A short outage looks like lost fragments, so a reduced size is not kept for ever. */
const KEEP_SIZE_MS = 3_600_000;

/** `value` is undefined where the agent has no such object. */
export interface Binding {
  oid: string;
  value: SnmpValue | undefined;
}

function toBinding(varbind: Varbind): Binding {
  const { oid, type, value } = varbind;
  if (snmp.isVarbindError(varbind) || value === null || value === undefined) return { oid, value: undefined };
  // A Counter64 is 1 to 9 bytes long on the wire.
  if (type === snmp.ObjectType.Counter64) return { oid, value: BigInt(`0x0${(value as Buffer).toString("hex")}`) };
  return { oid, value: value as SnmpValue };
}

export function toUser({ user, auth, privacy }: Extract<SnmpCredentials, { version: "3" }>): User {
  return {
    name: user,
    level: snmp.SecurityLevel[privacy ? "authPriv" : auth ? "authNoPriv" : "noAuthNoPriv"],
    ...(auth && { authProtocol: snmp.AuthProtocols[auth.protocol], authKey: auth.key }),
    ...(privacy && { privProtocol: snmp.PrivProtocols[privacy.protocol], privKey: privacy.key }),
  };
}

/** Prefers IPv4: an agent on a host that has both often listens on that alone. */
function resolveHost(target: SnmpTarget): Promise<LookupAddress> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new SnmpFailure("unresolved", target));
    const timer = setTimeout(fail, LOOKUP_TIMEOUT_MS);
    lookup(target.host, { all: true })
      .then((found) => resolve(found.find(({ family }) => family === 4) ?? found[0]), fail)
      .finally(() => clearTimeout(timer));
  });
}

type Reply = (error: Error | null, varbinds?: (Varbind | Varbind[])[]) => void;

/** Requests to one device, one at a time. It keeps that device's SNMPv3 engine state and the request size it can take. */
export class SnmpClient {
  /** How many values to ask for at once. */
  private requestSize = FIRST_REQUEST_SIZE;
  private reducedAtMs = 0;
  private connection: { session: Session; socket: DeviceSocket; answered: boolean } | null = null;
  private closed = false;
  private readonly config: ClientConfig;
  readonly target: SnmpTarget;

  constructor(target: SnmpTarget, config: Partial<ClientConfig> = {}) {
    this.target = target;
    this.config = { ...DEFAULTS, ...config };
  }

  /** Reads as many of the leading `oids` as fit one request, and at least one. */
  async getSome(oids: readonly string[]): Promise<Binding[]> {
    let asked: string[] = [];
    const reply = await this.fitted(oids.length, (session, size, done) =>
      session.get((asked = oids.slice(0, size)), done),
    );
    const bindings = reply.flat().map(toBinding);
    if (bindings.length !== asked.length) throw new SnmpFailure("malformed", this.target);
    return bindings.map(({ oid, value }, at) => ({ oid: asked[at], value: oid === asked[at] ? value : undefined }));
  }

  async get(oids: readonly string[]): Promise<(SnmpValue | undefined)[]> {
    const values: (SnmpValue | undefined)[] = [];
    while (values.length < oids.length) {
      for (const { value } of await this.getSome(oids.slice(values.length))) values.push(value);
    }
    return values;
  }

  /** What follows each of the leading `oids`, in one request. It can run past the column, and can leave later OIDs out. */
  async getFollowing(oids: readonly string[], maxRows: number): Promise<Binding[][]> {
    const reply = await this.fitted(oids.length * maxRows, (session, size, done) => {
      const asked = oids.slice(0, size);
      session.getBulk(asked, 0, Math.floor(size / asked.length), done);
    });
    return reply.map((varbinds) => [varbinds].flat().map(toBinding));
  }

  close(): void {
    this.closed = true;
    this.disconnect();
  }

  /** Halves a request that is too big, or whose reply seems to be lost as fragments, and remembers what worked. */
  private async fitted(
    wanted: number,
    send: (session: Session, size: number, done: Reply) => void,
  ): Promise<(Varbind | Varbind[])[]> {
    if (performance.now() - this.reducedAtMs > KEEP_SIZE_MS) this.requestSize = FIRST_REQUEST_SIZE;
    const firstSize = Math.min(wanted, this.requestSize);
    let timeouts = 0;
    for (let size = firstSize; ; size = Math.floor(size / 2)) {
      try {
        const reply = await this.resynchronised((session, done) => send(session, size, done));
        if (size < firstSize) [this.requestSize, this.reducedAtMs] = [size, performance.now()];
        return reply;
      } catch (error) {
        const lost = isFailure(error, "timeout") && this.connection?.answered && timeouts++ < MAX_HALVINGS_ON_TIMEOUT;
        if (size > 1 && (isFailure(error, "too-big") || (lost && size > 4))) continue;
        // The next request looks the host up again, and learns the engine afresh.
        if (!isFailure(error, "agent-error")) this.disconnect();
        throw error;
      }
    }
  }

  private async resynchronised(send: (session: Session, done: Reply) => void): Promise<(Varbind | Varbind[])[]> {
    const wasAnswered = this.connection?.answered;
    try {
      return await this.exchange(send);
    } catch (error) {
      // A device that restarts with a new engine id or a lower boot count refuses a session that worked.
      if (!isFailure(error, "time-window") && !(wasAnswered && isFailure(error, "wrong-auth"))) throw error;
      this.disconnect();
      return this.exchange(send);
    }
  }

  private async exchange(send: (session: Session, done: Reply) => void): Promise<(Varbind | Varbind[])[]> {
    const connection = this.connection ?? (await this.connect());
    const { session, socket } = connection;
    const heardBefore = socket.datagramsHeard;
    return new Promise((resolve, reject) => {
      const done: Reply = (error, varbinds = []) => {
        clearTimeout(deadline);
        if (!error) {
          connection.answered = true;
          return resolve(varbinds);
        }
        const kind = failureKind(error);
        const heardButUnanswered = kind === "timeout" && !connection.answered && socket.datagramsHeard > heardBefore;
        const silence = this.target.credentials.version === "3" ? "ignored-v3" : "malformed";
        reject(new SnmpFailure(heardButUnanswered ? silence : kind, this.target));
      };
      // The library's timers restart at each SNMPv3 report, and an agent can send reports for ever.
      const deadlineMs = 3 * this.config.timeoutMs * (this.config.retries + 1);
      const deadline = setTimeout(() => done(new Error("timed out")), deadlineMs);
      socket.onFault = done;
      send(session, done);
    });
  }

  private async connect(): Promise<NonNullable<SnmpClient["connection"]>> {
    const { port, credentials } = this.target;
    const address = await resolveHost(this.target);
    const socket = await DeviceSocket.connect(address, port).catch((error: Error) => {
      throw new SnmpFailure(failureKind(error) === "refused" ? "refused" : "unreachable", this.target);
    });
    const { timeoutMs: timeout, retries } = this.config;
    const options = { port, timeout, retries, dgramModule: { createSocket: () => socket } };
    const session =
      credentials.version === "3"
        ? snmp.createV3Session(address.address, toUser(credentials), { ...options, context: credentials.context })
        : snmp.createSession(address.address, credentials.community, { ...options, version: snmp.Version2c });
    // A datagram that cannot be parsed belongs to no request: the one that waits is tried again, or times out.
    session.on("error", () => {});
    this.connection = { session, socket, answered: false };
    if (!this.closed) return this.connection;
    this.disconnect();
    throw new SnmpFailure("closed", this.target);
  }

  private disconnect(): void {
    this.connection?.session.close();
    this.connection = null;
  }
}
