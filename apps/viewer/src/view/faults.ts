import type { Grid, GridCertificate } from "@curved/grid";
import { intoFrame } from "../drawing/frame.js";
import type { Tessellation } from "../drawing/tessellate.js";
import type { Faults } from "../protocol.js";

/** Marks the elements that are not proved valid. Undefined if there is none. */
export function faultyElements(grid: Grid, { invalid, undecided }: GridCertificate): Uint8Array | undefined {
  const marks = new Uint8Array(grid.size());
  for (const element of [...invalid.map(({ element }) => element), ...undecided]) marks[element] = 1;
  return marks.includes(1) ? marks : undefined;
}

/** A point of each element that is not proved valid, and where the worst element is, in the frame of a drawn shape. */
export function faultsOf(grid: Grid, { invalid, undecided, worst }: GridCertificate, frame: Tessellation): Faults {
  const drawn = (points: number[][]): Float64Array =>
    intoFrame(Float64Array.from(points.flat()), grid.worldDimension, frame);
  const places = [
    ...invalid.map(({ position }) => position),
    ...undecided.map((e) => grid.elementGeometry(e).center()),
  ];
  const geometry = grid.elementGeometry(worst.element);
  const centre = geometry.center();
  const reach = Math.max(...geometry.corners().map((x) => Math.hypot(...x.map((c, i) => c - centre[i]))));
  return {
    marks: Float32Array.from(drawn(places)),
    worst: { centre: [...drawn([centre])], reach: reach / frame.radius },
  };
}
