/** One frame of a capture. Reused. */
export interface Frame {
  view: DataView;
  start: number;
  end: number;
  wireBytes: number;
  timeMs: number;
  linkType: number;
  captureInterface: number;
}

/** The framing of a capture file. */
export interface Container {
  /** Reads the structure at `offset`. Returns its length, INCOMPLETE or DAMAGED. */
  read(view: DataView, offset: number): number;
}

export const INCOMPLETE = 0;
export const DAMAGED = -1;
/** No frame or block is longer, so a length beyond it is damage and is not waited for. */
export const MAX_STRUCTURE_BYTES = 16 * 2 ** 20;

export const newFrame = (): Frame => ({
  view: new DataView(new ArrayBuffer(0)),
  start: 0,
  end: 0,
  wireBytes: 0,
  timeMs: 0,
  linkType: 0,
  captureInterface: 0,
});
