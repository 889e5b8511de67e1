// Functions on the other grids of a family: all that come from one grid by refining, coarsening, extracting or turning.
import { CurvedError } from "@curved/core";
import { distance, type LagrangeBasis, referenceElement } from "@curved/geometry";
import type { Grid, ParentLink, ReferenceGrid } from "@curved/grid";

/** A node moves this share towards the inside of its element, to choose among the elements that it touches. */
const NUDGE = 1e-7;
/** A point is in the first child that it misses by the least of these in local coordinates, or else in none. */
const MARGINS = [1e-14, 1e-12, 1e-10, 1e-6];

/** A point of an element, and the point after its nudge. */
interface Probe {
  element: number;
  local: readonly number[];
  inward: readonly number[];
}

/** A point inside an element that is on no plane of symmetry, unlike the centre, which may be a vertex of its children. */
const INSIDE = [1 / Math.PI, 1 / Math.E ** 1.5, Math.SQRT2 / 7];

function lineOf(grid: ReferenceGrid): ReferenceGrid[] {
  return grid.parentLink ? [grid, ...lineOf(grid.parentLink.grid)] : [grid];
}

/** Whether a grid is another one, or was derived from it. */
export function descendsFrom(grid: Grid, ancestor: Grid): boolean {
  return lineOf(grid.referenceGrid).some(({ topology }) => topology === ancestor.topology);
}

function ascend({ element, local, inward }: Probe, link: ParentLink): Probe {
  const geometry = link.localGeometries[link.placements[element]];
  return { element: link.elements[element], local: geometry.global(local), inward: geometry.global(inward) };
}

/** A function that finds a point of the parent's elements in their children. */
function descent(link: ParentLink): (probe: Probe) => Probe {
  const [firsts, nexts] = [new Int32Array(link.grid.size()).fill(-1), new Int32Array(link.elements.length)];
  link.elements.forEach((parent, child) => {
    nexts[child] = firsts[parent];
    firsts[parent] = child;
  });
  return ({ element, local, inward }) => {
    const first = firsts[element];
    if (link.refinement && nexts[first] < 0) return { element: first, local, inward };
    for (const margin of MARGINS) {
      for (let child = first; child >= 0; child = nexts[child]) {
        const geometry = link.localGeometries[link.placements[child]];
        const own = geometry.local(inward);
        const isInside =
          referenceElement(geometry.type).contains(own, margin) && distance(geometry.global(own), inward) <= margin;
        if (isInside) return { element: child, local: geometry.local(local), inward: own };
      }
    }
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "The function's grid covers only a part of the grid that it should go to",
    );
  };
}

/** A function that finds a node of an element of `target` on `source`, through their last common ancestor. */
export function nodeLocator(
  source: Grid,
  target: Grid,
): (element: number, basis: LagrangeBasis, node: number) => { element: number; local: readonly number[] } {
  const [down, up] = [source, target].map((grid) => lineOf(grid.referenceGrid));
  const shared = (own: ReferenceGrid[], other: ReferenceGrid[]): number =>
    own.findIndex((grid) => other.some(({ topology }) => topology === grid.topology));
  if (shared(up, down) < 0) {
    const message =
      "The function belongs to another grid, and the two do not come from one by refining, coarsening or extracting";
    throw new CurvedError("INVALID_ARGUMENT", message);
  }
  const ascents = up.slice(0, shared(up, down)).map((grid) => grid.parentLink as ParentLink);
  const descents = down.slice(0, shared(down, up)).map((grid) => descent(grid.parentLink as ParentLink));
  return (element, basis, node) => {
    const local = basis.nodes[node];
    const start: Probe = { element, local, inward: local.map((c, i) => c + NUDGE * (INSIDE[i] - c)) };
    return descents.reduceRight((probe, descend) => descend(probe), ascents.reduce(ascend, start));
  };
}
