import { CurvedError, elementTypes, type Geometry, lagrangeBasis, referenceElement } from "@curved/geometry";
import { componentsOf, type Grid, type GridFunction, localFunction, sampleNodes, unstructuredGrid } from "@curved/grid";
import { CellFunction } from "../cell-function.js";
import { LagrangeSpace } from "../lagrange-space.js";
import { type CellBlock, type CellGroup, type CellMesh, cornerNodes, type MeshField, pickRows } from "./cell-mesh.js";
import { forField } from "./grid-data.js";
import { type NodeSampler, separateValues, sharedValues } from "./node-values.js";

/** Calls `visit` for each run of equal numbers. */
function forRuns(codes: ArrayLike<number>, visit: (start: number, end: number) => void): void {
  for (let start = 0, end = 1; start < codes.length; end++) {
    if (end < codes.length && codes[end] === codes[start]) continue;
    visit(start, end);
    start = end;
  }
}

/** The grid that a file's reader would make of these corners, or undefined if an element has one twice. */
function withCorners({ topology, referenceGrid }: Grid, corners: Int32Array): Grid | undefined {
  const stride = topology.cornerStride;
  if (corners.some((p, i) => p >= 0 && corners.indexOf(p, i - (i % stride)) < i)) return undefined;
  const elements: { type: CellBlock["type"]; corners: Int32Array }[] = [];
  forRuns(topology.types, (start, end) => {
    const used = corners.subarray(start * stride, end * stride).filter((p) => p >= 0);
    elements.push({ type: topology.elementType(start), corners: used });
  });
  const { worldDimension, points } = referenceGrid;
  return unstructuredGrid({ worldDimension, points, elements, allowDegenerate: true });
}

/** The connectivities to try, best first. A periodic grid stays closed if its vertices alone can tell its edges. */
function* connectivities(grid: Grid): Generator<Grid> {
  const { topology, dimension } = grid;
  if (topology.periodicity.length === 0) return yield grid;
  const closed = withCorners(grid, topology.entities(dimension).indices);
  if (closed && [1, 2].every((codim) => codim >= dimension || closed.size(codim) === grid.size(codim))) yield grid;
  yield withCorners(grid, topology.corners) as Grid;
}

/** Numbers the nodes, sharing as many as the geometry allows. */
function numberNodes(grid: Grid, order: number): { space: LagrangeSpace; points: Float64Array; pointIds?: Int32Array } {
  const { worldDimension } = grid;
  const sample: NodeSampler = (e, out) => {
    const basis = lagrangeBasis(grid.topology.elementType(e), order);
    grid.elementNodes(e, basis, out);
    for (let n = basis.size - 1; n >= 0 && worldDimension < 3; n--) {
      for (let c = 2; c >= 0; c--) out[3 * n + c] = c < worldDimension ? out[n * worldDimension + c] : 0;
    }
  };
  let pointIds: Int32Array | undefined;
  for (const connected of connectivities(grid)) {
    const space = new LagrangeSpace(connected, { order });
    const points = sharedValues(space, 3, sample);
    if (points) return { space, points };
    pointIds = space.nodes;
  }
  // The geometry jumps, so each element gets its own points, and the ids keep the connectivity.
  const apart = new LagrangeSpace(grid, { order, continuous: false });
  return { space: apart, points: separateValues(apart, 3, sample), pointIds };
}

/** The pairs of corner points across a seam that was cut open. */
function periodicPairs({ topology }: Grid, space: LagrangeSpace): Int32Array[] | undefined {
  if (space.grid.topology === topology) return undefined;
  const nodeOf = new Int32Array(topology.pointCount).fill(-1);
  for (let e = 0; e < topology.elementCount; e++) {
    cornerNodes(topology.elementType(e), space.order).forEach((n, j) => {
      nodeOf[topology.corners[e * topology.cornerStride + j]] = space.nodes[space.offsets[e] + n];
    });
  }
  return topology.periodicity.map((image) =>
    Int32Array.from(
      [...image].flatMap((q, p) => (q >= 0 && nodeOf[p] >= 0 && nodeOf[q] >= 0 ? [nodeOf[p], nodeOf[q]] : [])),
    ),
  );
}

/** Appends a cell for each face, edge and vertex in a group. `slots` are the places of its nodes in `space.nodes`. */
function collectGroups(
  grid: Grid,
  space: LagrangeSpace,
  blocks: CellBlock[],
): { groups: CellGroup[]; slots: Int32Array; cells: number } {
  const { topology } = grid;
  const { order } = space;
  const cellOf: Map<number, number>[] = [];
  const known = new Map<Geometry, number[]>();
  const slots: number[] = [];
  const codes: number[] = [];
  const starts = [0];
  const newCell = (codim: number, entity: number): number => {
    const { owners, stride } = topology.entities(codim);
    const e = Math.floor(owners[entity] / stride);
    const local = topology.localGeometry(e, codim, owners[entity] % stride);
    const nodes =
      known.get(local) ??
      lagrangeBasis(local.type, order).nodes.map((x) =>
        space.basis(e).indexOf(local.global(x).map((c) => Math.round(c * order) + 0)),
      );
    known.set(local, nodes);
    for (const n of nodes) slots.push(space.offsets[e] + n);
    starts.push(slots.length);
    const cell = grid.size() + codes.push(elementTypes.indexOf(local.type)) - 1;
    cellOf[codim].set(entity, cell);
    return cell;
  };
  const groups = grid.groups.map(({ entities, ...group }) => {
    const codim = grid.dimension - group.dimension;
    cellOf[codim] ??= new Map();
    return { ...group, cells: entities.map((i) => (codim === 0 ? i : (cellOf[codim].get(i) ?? newCell(codim, i)))) };
  });
  forRuns(codes, (start, end) => {
    const nodes = Int32Array.from(slots.slice(starts[start], starts[end]), (slot) => space.nodes[slot]);
    blocks.push({ type: elementTypes[codes[start]], order, nodes });
  });
  return { groups, slots: Int32Array.from(slots), cells: grid.size() + codes.length };
}

function centreValues(grid: Grid, f: GridFunction, components: number, cells: number): Float64Array {
  const values = new Float64Array(cells * components).fill(Number.NaN);
  if (f instanceof CellFunction && f.grid.topology === grid.topology) values.set(f.coefficients);
  else {
    for (const element of grid.elements()) {
      const value = localFunction(f, element).evaluate(referenceElement(element.type).center);
      requireComponents(value.length, components, element.index);
      values.set(value, element.index * components);
    }
  }
  return values;
}

function requireComponents(found: number, components: number, element: number): void {
  if (found === components) return;
  throw new CurvedError(
    "DIMENSION_MISMATCH",
    `It has ${found} components on element ${element}, and ${components} on element 0`,
  );
}

/** A grid and its fields as Lagrange cells of one order. Fields that jump get the location "cellNode". */
export function collect(
  grid: Grid,
  order: number,
  pointData: [string, GridFunction][],
  cellData: [string, GridFunction][],
): CellMesh {
  if (grid.worldDimension > 3) {
    throw new CurvedError(
      "UNSUPPORTED",
      `A mesh file holds three coordinates, but the grid has ${grid.worldDimension}`,
    );
  }
  const { space, points, pointIds } = numberNodes(grid, order);
  const blocks: CellBlock[] = [];
  forRuns(grid.topology.types, (start, end) => {
    const nodes = space.nodes.subarray(space.offsets[start], space.offsets[end]);
    blocks.push({ type: grid.topology.elementType(start), order, nodes });
  });
  const { groups, slots, cells } = collectGroups(grid, space, blocks);
  const onPoints = ([name, f]: [string, GridFunction]): MeshField =>
    forField(name, () => {
      const components = componentsOf(f, grid);
      const sample: NodeSampler = (e, out) => sampleNodes(f, grid, e, space.basis(e), components, out);
      const shared = sharedValues(space, components, sample);
      if (shared) return { name, components, location: "point", values: shared };
      const own = separateValues(space, components, sample);
      const values = new Float64Array(own.length + slots.length * components);
      values.set(own);
      values.set(pickRows(own, components, slots), own.length);
      return { name, components, location: "cellNode", values };
    });
  const onCells = ([name, f]: [string, GridFunction]): MeshField =>
    forField(name, () => {
      const components = componentsOf(f, grid);
      return { name, components, location: "cell", values: centreValues(grid, f, components, cells) };
    });
  const fields = [...pointData.map(onPoints), ...cellData.map(onCells)];
  return { points, blocks, groups, fields, connected: true, pointIds, periodic: periodicPairs(grid, space) };
}
