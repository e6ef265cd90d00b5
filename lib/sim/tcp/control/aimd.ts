import type { Connection } from "../connection";
import { increaseAdditively, slowStart, WindowControl } from "./control";

/** One packet more each RTT, and a fixed share less on a loss. Reno's share is a half. */
export class Aimd extends WindowControl {
  constructor(private readonly decrease: number) {
    super();
  }

  thresholdAfterLoss(connection: Connection): number {
    return Math.max(2, (connection.window * this.decrease) | 0);
  }

  touch(): number {
    return this.decrease;
  }

  protected grow(connection: Connection, packets: number): void {
    const left = slowStart(connection, packets);
    if (left > 0) increaseAdditively(connection, left, connection.window);
  }
}
