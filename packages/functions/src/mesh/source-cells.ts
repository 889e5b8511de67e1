import { type ElementType, lagrangeBasis, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import type { PlacedBlock } from "./cell-mesh.js";
import type { SubCell } from "./collect-groups.js";
import type { Lineage, Support } from "./lineage.js";
import type { Source } from "./source.js";

/** A cell of the source below the grid's dimension, with the grid's points at its corners. */
interface LowerCell {
  cell: number;
  type: ElementType;
  points: number[];
}

export function keyOf(points: Iterable<number>): string {
  return [...points].sort((a, b) => a - b).join();
}

/** Those whose corners are all points of the grid, by these points, which `marks` gets. */
function byCorners({ numbers }: Source, blocks: PlacedBlock[], marks: Uint8Array): Map<string, LowerCell[]> {
  const found = new Map<string, LowerCell[]>();
  for (const { type, nodes, size, corners, count, firstCell } of blocks) {
    for (let i = 0; i < count; i++) {
      const points = corners.map((corner) => numbers[nodes[i * size + corner]]);
      if (points.includes(-1)) continue;
      for (const point of points) marks[point] = 1;
      const key = keyOf(points);
      if (!found.has(key)) found.set(key, []);
      found.get(key)?.push({ cell: firstCell + i, type, points });
    }
  }
  return found;
}

/** The corners of a part of a cell, in an order that faces as the cell does. `supports` are in the grid's points. */
function facing({ type, points }: LowerCell, corners: readonly number[], supports: Support[]): number[] {
  if (supports.length === points.length && supports.every(({ nodes }) => nodes.length === 1)) {
    return points.map((point) => corners[supports.findIndex(({ nodes }) => nodes[0] === point)]);
  }
  const reference = referenceElement(type).corners;
  const [a, b, c] = supports.map(({ nodes, weights }) =>
    reference[0].map((_, axis) =>
      nodes.reduce((sum, p, k) => sum + weights[k] * reference[points.indexOf(p)][axis], 0),
    ),
  );
  if (!c) return b[0] > a[0] ? [...corners] : corners.toReversed();
  const area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  return area > 0 ? [...corners] : corners.with(1, corners[2]).with(2, corners[1]);
}

/** The faces, edges and vertices of a grid that are cells of its source, or parts of such, in the source's order. */
export function sourceSubCells({ topology, dimension }: Grid, lineage: Lineage): SubCell[] {
  const { source } = lineage;
  const outer = source.grid.topology;
  const found: SubCell[] = [];
  for (let codim = 1; codim <= dimension; codim++) {
    const blocks = source.blocks.filter((block) => block.dimension === dimension - codim);
    if (blocks.length === 0) continue;
    const marks = new Uint8Array(outer.pointCount);
    const cells = byCorners(source, blocks, marks);
    const { owners, stride } = topology.entities(codim);
    owners.forEach((slot, entity) => {
      const element = Math.floor(slot / stride);
      const shape = topology.elementType(element);
      const { type, corners } = referenceElement(shape).subEntities(codim)[slot % stride];
      const all = lineage.supports(element, lagrangeBasis(shape, 1), 1);
      const start = lineage.elements[element] * outer.cornerStride;
      for (const j of corners) for (const n of all[j].nodes) if (!marks[outer.corners[start + n]]) return;
      const supports = corners.map((j) => ({ ...all[j], nodes: all[j].nodes.map((n) => outer.corners[start + n]) }));
      for (const cell of cells.get(keyOf(new Set(supports.flatMap(({ nodes }) => nodes)))) ?? []) {
        found.push({ codim, entity, element, type, corners: facing(cell, corners, supports), origin: cell.cell });
      }
    });
  }
  return found.sort((a, b) => a.origin - b.origin);
}
