import type { Grid } from "@curved/grid";
import { boxAround } from "./frame.js";

/** A plane across an axis, at a share (0 to 1) of the grid's extent. The side below it stays, unless `flipped`. */
export interface Clip {
  axis: number;
  share: number;
  flipped: boolean;
}

/** Marks the elements whose corners' mean is on the side that stays. Whole cells stay, so that their shape shows. */
export function keptElements({ referenceGrid, topology }: Grid, { axis, share, flipped }: Clip): Uint8Array {
  const { points } = referenceGrid;
  const { corners, cornerStride } = topology;
  const { low, high } = boxAround([points], 3);
  const plane = low[axis] + share * (high[axis] - low[axis]);
  return new Uint8Array(topology.elementCount).map((_, e) => {
    let sum = 0;
    for (let at = e * cornerStride; at < (e + 1) * cornerStride && corners[at] >= 0; at++) {
      sum += points[3 * corners[at] + axis] - plane;
    }
    return sum <= 0 !== flipped ? 1 : 0;
  });
}
