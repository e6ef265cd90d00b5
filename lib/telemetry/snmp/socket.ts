import { createSocket, type Socket } from "node:dgram";
import type { LookupAddress } from "node:dns";
import { EventEmitter, once } from "node:events";

/**
 * The socket that a net-snmp session is given in place of its own, which takes replies from any address.
 * A connected one hears only its device, and learns at once of a closed port or a missing route.
 */
export class DeviceSocket extends EventEmitter {
  datagramsHeard = 0;
  onFault: (error: Error) => void = () => {};
  private readonly socket: Socket;

  private constructor(socket: Socket) {
    super();
    this.socket = socket;
    socket.on("error", (error) => this.onFault(error));
    socket.on("close", () => this.emit("close"));
    socket.on("message", (datagram) => {
      this.datagramsHeard++;
      try {
        this.emit("message", datagram);
      } catch {
        // Some replies make the library throw, and one device must not end the process.
        this.onFault(new Error("malformed reply"));
      }
    });
  }

  static async connect({ address, family }: LookupAddress, port: number): Promise<DeviceSocket> {
    const socket = createSocket(family === 6 ? "udp6" : "udp4");
    try {
      socket.connect(port, address);
      await once(socket, "connect");
      return new DeviceSocket(socket);
    } catch (error) {
      socket.close();
      throw error;
    }
  }

  send(datagram: Buffer, _offset: number, _length: number, _port: number, _host: string, sent: () => void): void {
    this.socket.send(datagram, sent);
  }

  ref(): void {
    this.socket.ref();
  }

  unref(): void {
    this.socket.unref();
  }

  close(): void {
    this.socket.close();
  }
}
