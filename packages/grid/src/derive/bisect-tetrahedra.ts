// The bisection of marked tetrahedra of Arnold, Mukherjee and Pouly (2000). It conforms from any first grid, and all
// descendants of a tetrahedron have one of finitely many shapes.
import { CurvedError } from "@curved/core";
import { distance, elementTypes, type Geometry, ParametrizedGeometry, referenceElement } from "@curved/geometry";
import type { ReferenceGrid } from "../reference-grid.js";
import type { Topology } from "../topology.js";
import { unsupported } from "./bisect.js";
import { childGrid } from "./child-grid.js";
import { EdgeMidpoints } from "./edge-midpoints.js";

/** How a tetrahedron is bisected next, by the numbers of its corners. */
interface Marks {
  /** The refinement edge. */
  readonly ends: readonly number[];
  /** For the face opposite each corner: its corner that is not on its marked edge. */
  readonly apexes: readonly number[];
  readonly flagged: boolean;
}

/** Where a descendant lies in its element. Equal ones are one object. */
interface Placement {
  readonly corners: readonly (readonly number[])[];
  readonly children: Placement[];
  number?: number;
}

interface Cell {
  readonly points: readonly number[];
  readonly marks: Marks | undefined;
  readonly placement: Placement;
  /** The bisections that it still owes to a mark of the caller. */
  readonly owed: number;
}

/** So many bisections halve the size, as one refinement of a triangle does. */
const GENERATIONS = 3;
const CORNERS = [0, 1, 2, 3];
const EDGES = CORNERS.flatMap((a) => CORNERS.slice(a + 1).map((b) => [a, b]));
const MAX_PLACEMENTS = 2 ** 16;

/** The marks of the grids that bisection made, for the next one. */
const inherited = new WeakMap<Topology, readonly (Marks | undefined)[]>();

/** Marks the longest edge of each tetrahedron and of each face, in an order of the edges that has no ties. */
function firstMarks({ topology, points, worldDimension }: ReferenceGrid): (element: number) => Marks {
  const { indices, owners, stride } = topology.entities(2);
  const lengths = Float32Array.from(owners, (slot) => {
    const e = Math.floor(slot / stride);
    const { corners } = referenceElement(topology.elementType(e)).subEntity(2, slot % stride);
    const [a, b] = corners.map((c) => topology.corners[e * topology.cornerStride + c] * worldDimension);
    return distance(points.subarray(a, a + worldDimension), points.subarray(b, b + worldDimension));
  });
  const edges = referenceElement("tetrahedron").subEntities(2);
  return (e) => {
    const sorted = edges
      .map(({ corners }, i) => ({ corners, index: indices[e * stride + i] }))
      .sort((a, b) => lengths[b.index] - lengths[a.index] || a.index - b.index);
    const apexes = CORNERS.map((opposite) => {
      const [{ corners }] = sorted.filter((edge) => !edge.corners.includes(opposite));
      return 6 - opposite - corners[0] - corners[1];
    });
    return { ends: sorted[0].corners, apexes, flagged: false };
  };
}

/** The half that keeps one end of the refinement edge. The midpoint takes the place of the other, so it turns alike. */
function half(
  { points, placement, owed }: Cell,
  { apexes, flagged }: Marks,
  [kept, lost]: readonly number[],
  midpoint: number,
): Cell {
  const isPlanar = apexes[kept] === apexes[lost];
  const marks = {
    ends: CORNERS.filter((c) => c !== lost && c !== apexes[lost]),
    apexes: CORNERS.map((c) => (c === lost || (c === kept && isPlanar && flagged) ? apexes[lost] : lost)),
    flagged: isPlanar && !flagged,
  };
  const { corners, children } = placement;
  children[4 * kept + lost] ??= {
    corners: corners.with(
      lost,
      corners[lost].map((c, i) => (c + corners[kept][i]) / 2),
    ),
    children: [],
  };
  return { points: points.with(lost, midpoint), marks, placement: children[4 * kept + lost], owed: owed - 1 };
}

/** Bisects the `marked` tetrahedra three times, any with an edge whose midpoint is `wanted`, and then to conformity. */
export function bisectTetrahedra(
  grid: ReferenceGrid,
  marked: readonly number[],
  wanted?: (midpoint: number[]) => boolean,
): ReferenceGrid {
  const { topology } = grid;
  const { cornerStride, elementCount } = topology;
  const known = inherited.get(topology);
  const marksOf = known ? (e: number) => known[e] : firstMarks(grid);
  const midpoints = new EdgeMidpoints(grid);
  const wholes = elementTypes.map((type): Placement => ({ corners: referenceElement(type).corners, children: [] }));
  const chosen = new Set(marked);
  const families = Array.from({ length: elementCount }, (_, e): Cell[] => {
    const placement = wholes[topology.types[e]];
    const points = Array.from(topology.corners.subarray(e * cornerStride, e * cornerStride + placement.corners.length));
    return [
      { points, placement, marks: points.length === 4 ? marksOf(e) : undefined, owed: chosen.has(e) ? GENERATIONS : 0 },
    ];
  });

  const mustSplit = ({ points, marks, owed }: Cell): boolean => {
    if (owed > 0) return true;
    if (!marks) return points.some((a) => points.some((b) => midpoints.has(a, b)));
    return EDGES.some(
      ([a, b]) => midpoints.has(points[a], points[b]) || wanted?.(midpoints.position(points[a], points[b])),
    );
  };
  const leaves = (cell: Cell, e: number): Cell[] => {
    if (!mustSplit(cell)) return [cell];
    const { marks, points } = cell;
    if (!marks) throw unsupported(grid, e);
    const midpoint = midpoints.insert(points[marks.ends[0]], points[marks.ends[1]]);
    return [marks.ends, marks.ends.toReversed()].flatMap((ends) => leaves(half(cell, marks, ends, midpoint), e));
  };
  for (let before = -1; before < midpoints.count; ) {
    before = midpoints.count;
    families.forEach((cells, e) => {
      if (cells.some(mustSplit)) families[e] = cells.flatMap((cell) => leaves(cell, e));
    });
  }
  return gridOf(grid, families, midpoints);
}

function gridOf(parent: ReferenceGrid, families: Cell[][], midpoints: EdgeMidpoints): ReferenceGrid {
  const { topology } = parent;
  const cells = families.flat();
  const elements = Int32Array.from(families.flatMap((family, e) => family.map(() => e)));
  const corners = new Int32Array(cells.length * topology.cornerStride).fill(-1);
  const localGeometries: Geometry[] = [];
  const placements = Uint16Array.from(cells, ({ points, placement }, c) => {
    corners.set(points, c * topology.cornerStride);
    placement.number ??=
      localGeometries.push(new ParametrizedGeometry(topology.elementType(elements[c]), 1, placement.corners)) - 1;
    return placement.number;
  });
  if (localGeometries.length > MAX_PLACEMENTS)
    throw new CurvedError("LIMIT_EXCEEDED", "The tetrahedra split in too many ways at once: mark fewer");
  const types = Uint8Array.from(elements, (e) => topology.types[e]);
  const connectivity = { types, corners, pointCount: midpoints.count, periodicity: midpoints.periodicity() };
  const grid = childGrid(parent, connectivity, midpoints.points(), {
    refinement: true,
    elements,
    placements,
    localGeometries,
  });
  inherited.set(
    grid.topology,
    cells.map(({ marks }) => marks),
  );
  return grid;
}
