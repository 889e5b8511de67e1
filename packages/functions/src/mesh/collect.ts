import { CurvedError } from "@curved/core";
import { lagrangeBasis, referenceElement } from "@curved/geometry";
import { componentsOf, type Grid, type GridFunction, localFunction, sampleNodes, unstructuredGrid } from "@curved/grid";
import { CellFunction } from "../cell-function.js";
import { LagrangeSpace } from "../lagrange-space.js";
import { type CellBlock, type CellMesh, cornerNodes, type MeshField, pickRows } from "./cell-mesh.js";
import { collectGroups, forRuns } from "./collect-groups.js";
import { forField } from "./grid-data.js";
import { Lineage } from "./lineage.js";
import { type NodeSampler, separateValues, sharedValues } from "./node-values.js";
import { findSource } from "./source.js";
import { sourceSubCells } from "./source-cells.js";
import { membership, withSource } from "./with-source.js";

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
  const missing = [0, 0, findSource(grid)?.z ?? 0];
  const sample: NodeSampler = (e, out) => {
    const basis = lagrangeBasis(grid.topology.elementType(e), order);
    grid.nodePositions(e, basis, out);
    for (let n = basis.size - 1; n >= 0 && worldDimension < 3; n--) {
      for (let c = 2; c >= 0; c--) out[3 * n + c] = c < worldDimension ? out[n * worldDimension + c] : missing[c];
    }
  };
  let pointIds: Int32Array | undefined;
  for (const connected of connectivities(grid)) {
    const space = new LagrangeSpace(connected, { order });
    const points = sharedValues(space, 3, sample);
    if (points) return { space, points };
    pointIds = space.nodes.slice();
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

/** The values of the elements, and then copies of some for the cells of groups, which a viewer draws over them. */
function withRows(own: Float64Array, components: number, rows: Int32Array): Float64Array {
  if (rows.length === 0) return own;
  const values = new Float64Array(own.length + rows.length * components);
  values.set(own);
  values.set(pickRows(own, components, rows), own.length);
  return values;
}

function centreValues(grid: Grid, f: GridFunction, components: number): Float64Array {
  const values = new Float64Array(grid.size() * components);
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

/**
 * A grid and its fields as Lagrange cells of one order. Fields that jump get the location "cellNode". With
 * `looseOrder`, which gives the order for cells that lie on no element, the other cells of its source come too.
 */
export function collect(
  grid: Grid,
  order: number,
  pointData: [string, GridFunction][],
  cellData: [string, GridFunction][],
  looseOrder?: (own: number) => number,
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
    const nodes = space.nodes.slice(space.offsets[start], space.offsets[end]);
    blocks.push({ type: grid.topology.elementType(start), order, nodes });
  });
  const source = looseOrder && findSource(grid);
  const lineage = source?.grid.dimension === grid.dimension ? new Lineage(grid, source) : undefined;
  const subCells = lineage ? sourceSubCells(grid, lineage) : [];
  const { groups, slots, parents } = collectGroups(grid, space, blocks, subCells, source && membership(source));
  const onPoints = ([name, f]: [string, GridFunction]): MeshField =>
    forField(name, () => {
      const components = componentsOf(f, grid);
      const sample: NodeSampler = (e, out) => sampleNodes(f, grid, e, space.basis(e), components, out);
      const shared = sharedValues(space, components, sample);
      if (shared) return { name, components, location: "point", values: shared };
      const values = withRows(separateValues(space, components, sample), components, slots);
      return { name, components, location: "cellNode", values };
    });
  const onCells = ([name, f]: [string, GridFunction]): MeshField =>
    forField(name, () => {
      const components = componentsOf(f, grid);
      return {
        name,
        components,
        location: "cell",
        values: withRows(centreValues(grid, f, components), components, parents),
      };
    });
  const fields = [...pointData.map(onPoints), ...cellData.map(onCells)];
  const mesh = { points, blocks, groups, fields, connected: true, pointIds, periodic: periodicPairs(grid, space) };
  if (!lineage || !looseOrder) return mesh;
  const functions = [...pointData, ...cellData].map(([, f]) => f);
  const cellCount = grid.size() + parents.length;
  return withSource({ mesh, space, subCells, cellCount, functions, orderOf: looseOrder }, lineage);
}
