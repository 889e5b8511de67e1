import { lagrangeBasis } from "@curved/geometry";
import type { Patches } from "./patches.js";

/** No drawing has more triangles or segments than this, unless its flat faces alone are more. */
export const MAX_CELLS = 2_000_000;
/** Any machine draws this many at once, so coarse meshes spend them on their fields and on close-ups. */
const CHEAP_CELLS = 100_000;
/** The distance of the drawn triangles from the true shape, as a share of the radius: a tenth of a pixel. */
const TOLERANCE = 1e-4;
const MOST = 32;

/** The greatest distance of a node from where it would be on the flat patch. */
function bulge({ shape }: Patches, order: number, nodes: Float64Array): number {
  const basis = lagrangeBasis(shape, order);
  const flat = lagrangeBasis(shape, 1);
  const { values } = flat.tabulate(basis.nodes);
  const corners = Int32Array.from(flat.lattice, (corner) => 3 * basis.indexOf(corner.map((x) => x * order)));
  let most = 0;
  for (let start = 0; start < nodes.length; start += 3 * basis.size) {
    for (let n = 0; n < basis.size; n++) {
      let x = nodes[start + 3 * n];
      let y = nodes[start + 3 * n + 1];
      let z = nodes[start + 3 * n + 2];
      for (let j = 0; j < corners.length; j++) {
        const weight = values[n * corners.length + j];
        x -= weight * nodes[start + corners[j]];
        y -= weight * nodes[start + corners[j] + 1];
        z -= weight * nodes[start + corners[j] + 2];
      }
      if (x * x + y * y + z * z > most) most = x * x + y * y + z * z;
    }
  }
  return Math.sqrt(most);
}

/** The number of parts into which edges are cut, for patches with these nodes, and for fields of their order. */
export function subdivisionsFor(all: Patches[], nodes: Float64Array[], order: number): number {
  const flatCells = all.reduce((sum, p) => sum + p.elements.length * (p.shape === "quadrilateral" ? 2 : 1), 0);
  const dimension = all.length === 0 ? 0 : lagrangeBasis(all[0].shape, 1).dimension;
  if (dimension === 0 || (order === 1 && all.every(({ shape }) => shape !== "quadrilateral"))) return 1;
  const within = (cells: number): number => Math.floor((cells / flatCells) ** (1 / dimension));
  const most = Math.min(within(MAX_CELLS), MOST);
  const least = Math.max(order, Math.min(8 * order, within(CHEAP_CELLS)));
  if (most <= least) return Math.max(most, 1);
  // Cutting a chord into n parts divides its distance from the arc by n².
  const height = Math.max(...all.map((patches, i) => bulge(patches, order, nodes[i])));
  return Math.min(most, Math.max(least, Math.ceil(Math.sqrt(height / TOLERANCE))));
}
