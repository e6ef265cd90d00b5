import type { AckSample } from "../ack-sample";
import { State, type Connection } from "../connection";
import type { BbrPath } from "./bbr-path";

export const SMALLEST_WINDOW = 4;

/** BBR's window: it grows to a target, yields during a loss or an RTT probe, and then goes back to what it was. */
export class BbrWindow {
  lastState = State.Open;
  conservesPackets = false;
  saved = 0;

  save({ window }: Connection, isProbingRtt: boolean): void {
    const isUnhindered = this.lastState === State.Open && !isProbingRtt;
    this.saved = isUnhindered ? window : Math.max(this.saved, window);
  }

  update(connection: Connection, { delivered, lost }: AckSample, path: BbrPath, target: number): void {
    const { state, inFlight } = connection;
    let window = Math.max(1, connection.window - lost);
    if (state === State.Recovery && this.lastState !== State.Recovery) {
      // For one round, a packet goes only for each that arrives.
      this.conservesPackets = true;
      path.restartRound(connection);
      window = inFlight + delivered;
    } else if (state === State.Open && this.lastState !== State.Open) {
      this.conservesPackets = false;
      window = Math.max(window, this.saved);
    }
    this.lastState = state;
    if (this.conservesPackets) window = Math.max(window, inFlight + delivered);
    else {
      if (path.isPipeFull) window = Math.min(window + delivered, target);
      else if (window < target || connection.delivered < connection.stack.initialWindow) window += delivered;
      window = Math.max(window, SMALLEST_WINDOW);
    }
    connection.window = Math.min(window, connection.stack.maxWindow);
  }
}
