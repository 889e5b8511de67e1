import { type CellMesh, completeCells, pickRows } from "@curved/functions";
import { distance, lagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import type { Run } from "./elements.js";

/** Below this share of an element's size, a deviation is rounding. */
const ROUNDING = 1e-9;
/** The order at whose nodes an exact grid is compared. */
const EXACT_ORDER = 4;

/** The positions of all Lagrange nodes of the elements as they are written. */
function writtenNodes({ points }: CellMesh, { shape, order, nodes, size, count, type }: Run): Float64Array {
  const { space, positions } = type?.layout ?? {};
  if (!space || !positions) return pickRows(points, 3, nodes);
  const listed = new Int32Array(count * positions.length).map(
    (_, i) => nodes[Math.floor(i / positions.length) * size + positions[i % positions.length]],
  );
  const own = pickRows(points, 3, listed);
  const block = { type: shape, order, nodes: listed.map((_, i) => i), space };
  const complete = completeCells({ points: own, blocks: [block], groups: [], fields: [] });
  return pickRows(complete.points, 3, complete.blocks[0].nodes);
}

/** Says how far the written elements are from the grid's, at the grid's nodes, if that is more than rounding. */
export function deviationWarning(grid: Grid, mesh: CellMesh, runs: Run[]): string[] {
  const { worldDimension, order = EXACT_ORDER } = grid;
  let [count, most] = [0, 0];
  for (const run of runs) {
    if (run.firstCell >= grid.size() || (order <= run.order && (order === 1 || !run.type?.layout.space))) continue;
    const [own, basis] = [lagrangeBasis(run.shape, run.order), lagrangeBasis(run.shape, order)];
    const [written, found] = [writtenNodes(mesh, run), new Float64Array(3 * basis.size)];
    const wanted = new Float64Array(worldDimension * basis.size);
    for (let i = 0; i < run.count; i++) {
      own.resample(written.subarray(3 * i * own.size, 3 * (i + 1) * own.size), 3, basis.nodes, found);
      grid.nodePositions(run.firstCell + i, basis, wanted);
      let gap = 0;
      for (let n = 0; n < basis.size; n++) {
        let square = 0;
        for (let c = 0; c < worldDimension; c++) square += (wanted[n * worldDimension + c] - found[3 * n + c]) ** 2;
        gap = Math.max(gap, Math.sqrt(square));
      }
      const rounding =
        ROUNDING * distance(found.subarray(0, 3), found.subarray(-3)) +
        64 * Number.EPSILON * Math.hypot(found[0], found[1], found[2]);
      if (gap > rounding) [count, most] = [count + 1, Math.max(most, gap)];
    }
  }
  if (count === 0) return [];
  const written = runs[0].order === 1 ? "linear elements" : "quadratic elements, which have nodes on their edges only,";
  return [
    `The deck's ${written} approximate ${count} ${grid.order ? `elements of order ${order}` : "exact elements"}: they are off by up to ${most.toPrecision(2)}`,
  ];
}
