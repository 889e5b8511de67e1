import { distance, norm, referenceElement } from "@curved/geometry";
import type { Entity } from "@curved/grid";
import type { Locus } from "../nodes/locus.js";
import { across, padded, unit, type Vector } from "../nodes/vector.js";
import type { Problem } from "./patch.js";

/** Directions that leave the span of the others by a smaller sine than this allow no usable Jacobian. */
const SPANNING = 0.15;

/** Whether some unit vectors span a dimension, by Gram-Schmidt with pivoting. */
function spans(vectors: Vector[], dimension: number): boolean {
  const found: Vector[] = [];
  while (found.length < dimension) {
    const rest = vectors.map((v) => across(v, found)).reduce((a, b) => (norm(b) > norm(a) ? b : a));
    if (norm(rest) < SPANNING) return false;
    found.push(unit(rest));
  }
  return true;
}

/** The directions in which an edge of a cell can leave a corner; undefined if the edge is free. */
function leavingsOf({ mesh, freedoms }: Problem, e: number, from: number, to: number): Vector[] | undefined {
  const cell = mesh.cell(e);
  const node = cell.nodes[cell.layout.nodesOn("line", [from, to])[1]];
  const freedom = freedoms.get(node);
  if (!freedom) return undefined;
  const room =
    freedom.directions?.length ?? mesh.worldDimension - (freedom.locus as Locus).normals(mesh.point(node)).length;
  if (room >= mesh.dimension) return undefined;
  if (freedom.directions?.length) return freedom.directions;
  const { corners } = referenceElement(cell.layout.basis.type);
  const jacobian = mesh.geometry(cell).jacobian(corners[from]);
  return [
    unit(padded(jacobian.map((row) => row.reduce((sum, c, i) => sum + c * (corners[to][i] - corners[from][i]), 0)))),
  ];
}

/**
 * The far ends of two or three edges at one corner of a simplex that the walls hold in one line or plane. The Jacobian
 * vanishes at that corner wherever the other nodes go, as in a tetrahedron with two faces on one smooth wall.
 */
export function lockOf(problem: Problem, e: number): number[] | undefined {
  const { mesh } = problem;
  const { neighbours } = mesh.cell(e).layout;
  if (mesh.order === 1 || mesh.dimension === 1 || neighbours.length !== mesh.dimension + 1) return undefined;
  for (const [corner, ends] of neighbours.entries()) {
    const leavings = new Map(ends.map((end) => [end, leavingsOf(problem, e, corner, end)]));
    const pairs = ends.length === 3 ? ends.map((_, i) => ends.toSpliced(i, 1)) : [];
    for (const some of [...pairs, ends]) {
      const own = some.map((end) => leavings.get(end));
      if (own.every((ways) => ways !== undefined) && !spans(own.flat(), some.length)) return some;
    }
  }
  return undefined;
}

/**
 * Edges, faces and cells whose splitting frees some simplices, at most one on any cell. A new vertex between the
 * far ends of locked edges gives their corner an edge that is free.
 */
export function chooseSplits(problem: Problem, cells: readonly number[]): Entity[] {
  const { mesh, freedoms, seams } = problem;
  const taken = new Set<number>();
  const chosen: Entity[] = [];
  const isSimplex = (e: number): boolean => mesh.cell(e).layout.corners.length === mesh.dimension + 1;
  for (const e of mesh.order > 1 ? cells.filter(isSimplex) : []) {
    const { layout, nodes } = mesh.cell(e);
    const lock = lockOf(problem, e);
    const ends = (corners: readonly number[]): number[] => corners.map((j) => nodes[layout.corners[j]]);
    const options = [1, 2, 3].slice(0, mesh.dimension).flatMap((dimension) => {
      const parts = layout.parts(dimension).map(({ corners, nodes: own }, part) => {
        const [a, b] = ends(corners).map((node) => mesh.point(node));
        const isHeld = dimension === 1 && mesh.fillsSpace && freedoms.has(nodes[own[1]]);
        return { dimension, part, corners, isHeld, length: distance(a, b) };
      });
      const helps = ({ corners, isHeld }: (typeof parts)[number]): boolean =>
        dimension === mesh.dimension
          ? lock?.length === dimension
          : (!isHeld || lock?.length === 2) && (lock ? corners.every((j) => lock.includes(j)) : dimension === 1);
      return parts.filter(helps).sort((a, b) => b.length - a.length);
    });
    for (const { dimension, part, corners } of options) {
      const [first, ...others] = ends(corners);
      const around = [...mesh.cellsAt(first)].filter((cell) =>
        others.every((node) => mesh.cellsAt(node).includes(cell)),
      );
      if (ends(corners).every((node) => seams.copies.has(node)) || !around.every(isSimplex)) continue;
      // The next round has room for it.
      if (around.some((cell) => taken.has(cell))) break;
      for (const cell of around) taken.add(cell);
      const codim = mesh.dimension - dimension;
      chosen.push(mesh.referenceGrid.entity(codim, mesh.referenceGrid.topology.subIndex(e, codim, part)));
      break;
    }
  }
  return chosen;
}
