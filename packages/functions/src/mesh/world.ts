import { CurvedError, requireInteger } from "@curved/core";
import type { PlacedBlock } from "./cell-mesh.js";

/** Beside a mesh's extent, what a rotation or a CAD kernel leaves of an exact zero. */
const NOISE = 1e-12;
/** A plane that is asked for may be as uneven as single precision makes it. */
const SINGLE_NOISE = 1e-6;

/** The space that a mesh lies in. `z` is the height of a plane one. */
export interface World {
  dimension: number;
  z: number;
}

function boundsOf(points: Float64Array, cells: PlacedBlock[]): { low: number[]; high: number[] } {
  const used = new Uint8Array(points.length / 3);
  for (const { nodes } of cells) for (let i = 0; i < nodes.length; i++) used[nodes[i]] = 1;
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (let p = 0; p < used.length; p++) {
    for (let c = 0; c < 3 && used[p] === 1; c++) {
      const x = points[3 * p + c];
      if (x < low[c]) low[c] = x;
      if (x > high[c]) high[c] = x;
    }
  }
  return { low, high };
}

/** 3, or 2 if z = 0 throughout but for rounding. A dimension that is asked for must not cut off a coordinate. */
export function worldOf(
  points: Float64Array,
  cells: PlacedBlock[],
  wanted: number | undefined,
  warnings: string[],
): World {
  if (wanted !== undefined) requireInteger("The option worldDimension", wanted, 1, 3);
  const dimension = wanted ?? Math.max(2, cells[0].dimension);
  if (dimension === 3) return { dimension, z: 0 };
  const { low, high } = boundsOf(points, cells);
  const extent = Math.max(high[0] - low[0], high[1] - low[1]);
  const noise = NOISE * extent + 16 * Number.EPSILON * Math.max(...[...low, ...high].map(Math.abs));
  const reach = (c: number): number => Math.max(-low[c], high[c]);
  if (wanted === undefined) return { dimension: reach(2) <= noise ? 2 : 3, z: 0 };
  const spread = high[2] - low[2];
  const uneven =
    dimension === 1 ? [1, 2].find((c) => reach(c) > noise) : spread > noise + SINGLE_NOISE * extent ? 2 : undefined;
  if (uneven !== undefined) {
    const range = `${"xyz"[uneven]} = ${low[uneven]} to ${high[uneven]}`;
    throw new CurvedError(
      "DIMENSION_MISMATCH",
      `The points have ${range}, so the mesh does not fit into ${wanted} dimensions`,
    );
  }
  if (dimension === 2 && spread > 2 * noise)
    warnings.push(`The mesh is taken as plane, though z varies by ${spread.toPrecision(2)}`);
  return { dimension, z: reach(2) <= Math.max(noise, spread) ? 0 : low[2] + spread / 2 };
}
