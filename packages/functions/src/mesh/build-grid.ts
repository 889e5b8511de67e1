import { CurvedError } from "@curved/core";
import { lagrangeBasis } from "@curved/geometry";
import { CurvedGrid, checkOrientation, type Grid, type ReferenceGrid } from "@curved/grid";
import { CellFunction } from "../cell-function.js";
import { DiscreteGridViewFunction } from "../discrete-grid-view-function.js";
import { LagrangeSpace } from "../lagrange-space.js";
import { type CellMesh, checkCellMesh, type MeshField, type PlacedBlock, placedBlocks } from "./cell-mesh.js";
import { lowerCellWarnings } from "./lower-cells.js";
import { mirrorElements, orientationWarning } from "./mesh-orientation.js";
import { cornerGrid, entityGroups, worldDimensionOf } from "./mesh-topology.js";
import { type NodeSampler, nodePoints, separateValues, sharedValues, valuesAtNodes } from "./node-values.js";
import { identifyPoints } from "./weld.js";

/** One cell of a very high order must not make a small file fill the memory. */
const MOST_ADDED_NODES = 2 ** 27;

/** How cells become a grid. */
export interface GridCreatorOptions {
  /** Default: 2 if z = 0 throughout, else 3. */
  worldDimension?: number;
  /**
   * True joins all corners that coincide, and false none. By default they are joined only between the pieces of a
   * file, and in a file that repeats its points for each cell: a crack stays open.
   */
  weld?: boolean;
  /** Turns over the elements that `checkOrientation` lists. By default they only get a warning. */
  orient?: boolean;
}

/** A grid with its fields, as the readers return it. */
export interface MeshGrid {
  /** The flat grid on the cells' corners, with the groups. */
  referenceGrid: ReferenceGrid;
  /** The positions of the Lagrange nodes. Changing its coefficients moves `grid`. */
  parametrization: DiscreteGridViewFunction;
  grid: CurvedGrid;
  order: number;
  /** Fields by name, in an object without a prototype. A field that jumps between elements keeps its jumps. */
  pointData: Record<string, DiscreteGridViewFunction>;
  cellData: Record<string, CellFunction>;
  /** What was left out, approximated or found amiss. */
  warnings: string[];
}

/** One time of a file. */
export interface TimeStep {
  time: number;
  /** The grid with all its fields at that time. Files that a step has to itself are opened only now. */
  read(): Promise<MeshGrid>;
}

/** A file's grid and fields at one step, by default the first, and all its steps. */
export interface GridSeries extends MeshGrid {
  /** In order. Empty if the file states no time. */
  steps: TimeStep[];
}

/** Samples the first `components` of a field at the nodes of an order. */
function sampler(cells: PlacedBlock[], order: number, field: MeshField, components: number): NodeSampler {
  const { values, components: stride } = field;
  const byPoint = field.location === "point";
  let [b, first] = [0, 0];
  let own = new Float64Array(0);
  return (element, out) => {
    for (; element >= first + cells[b].count; b++) first += cells[b].count;
    const block = cells[b];
    const { nodes, size, corners, firstNode } = block;
    const raised = order > block.order;
    const count = order < block.order ? corners.length : size;
    if (raised && own.length < size * components) own = new Float64Array(size * components);
    const target = raised ? own : out;
    for (let n = 0, to = 0; n < count; n++) {
      const node = (element - first) * size + (count < size ? corners[n] : n);
      const from = (byPoint ? nodes[node] : firstNode + node) * stride;
      for (let c = 0; c < components; c++) target[to++] = values[from + c];
    }
    if (raised)
      lagrangeBasis(block.type, block.order).resample(own, components, lagrangeBasis(block.type, order).nodes, out);
  };
}

function cellValues(cells: PlacedBlock[], elementCount: number, { values, components }: MeshField): Float64Array {
  const result = new Float64Array(elementCount * components);
  let at = 0;
  for (const { firstCell, count } of cells) {
    result.set(values.subarray(firstCell * components, (firstCell + count) * components), at);
    at += count * components;
  }
  return result;
}

function freeName(taken: object, name: string, warnings: string[]): string {
  let free = name;
  for (let n = 2; free in taken; n++) free = `${name} (${n})`;
  if (free !== name)
    warnings.push(`Several fields are called ${JSON.stringify(name)}: one is now ${JSON.stringify(free)}`);
  return free;
}

/** The work of all grid creators. `flat` keeps the corners alone, and `jumps` gives fields nodes for each element. */
export function buildGrid(mesh: CellMesh, options: GridCreatorOptions, flat: boolean, jumps: boolean): MeshGrid {
  checkCellMesh(mesh);
  const blocks = placedBlocks(mesh);
  if (blocks.length === 0)
    throw new CurvedError("INVALID_GRID", "The mesh has no cells, and a grid needs at least one");
  const dimension = blocks.reduce((most, block) => Math.max(most, block.dimension), 0);
  const cells = blocks.filter((block) => block.dimension === dimension);
  const order = flat ? 1 : cells.reduce((most, block) => Math.max(most, block.order), 1);
  const added = cells.reduce((sum, { type, size, count }) => sum + count * (lagrangeBasis(type, order).size - size), 0);
  if (added > MOST_ADDED_NODES) {
    const message = `Raising all cells to order ${order} would add ${added} nodes; the limit is ${MOST_ADDED_NODES}`;
    throw new CurvedError("LIMIT_EXCEEDED", message);
  }
  const warnings = [...(mesh.warnings ?? [])];
  const worldDimension = worldDimensionOf(mesh.points, cells, options.worldDimension);
  const corners = cornerGrid(mesh, cells, identifyPoints(mesh, blocks, cells, options.weld), worldDimension, warnings);
  const referenceGrid = corners.grid.withGroups(entityGroups(mesh, blocks, corners, warnings));
  warnings.push(...lowerCellWarnings(mesh, blocks, referenceGrid, corners.numbers));

  const numbering = new LagrangeSpace(referenceGrid, { order });
  const sources = cells.every((block) => block.order === order) ? nodePoints(numbering, cells) : undefined;
  const functionsOn = (grid: Grid, apart: boolean) => {
    const spaces = new Map<number, LagrangeSpace>();
    const space = (components: number, continuous: boolean): LagrangeSpace => {
      const key = continuous ? components : -components;
      spaces.set(key, spaces.get(key) ?? new LagrangeSpace(grid, { order, components, continuous }));
      return spaces.get(key) as LagrangeSpace;
    };
    return (field: MeshField, components: number): DiscreteGridViewFunction => {
      const sample = (): NodeSampler => sampler(cells, order, field, components);
      const join = (): Float64Array | undefined =>
        sources && field.location === "point"
          ? valuesAtNodes(sources, field, components)
          : sharedValues(numbering, components, sample());
      const shared = apart ? undefined : join();
      const chosen = space(components, shared !== undefined);
      return new DiscreteGridViewFunction(chosen, shared ?? separateValues(chosen, components, sample()));
    };
  };
  const positions: MeshField = { name: "", components: 3, location: "point", values: mesh.points };
  const parametrization = functionsOn(referenceGrid, false)(positions, worldDimension);
  const grid = new CurvedGrid(referenceGrid, parametrization);
  if (options.orient) {
    const { reversed } = checkOrientation(grid);
    if (reversed.length > 0) {
      return buildGrid(mirrorElements(mesh, dimension, reversed), { ...options, orient: false }, flat, jumps);
    }
  }
  const misoriented = orientationWarning(grid, mesh.points, cells);
  if (misoriented) warnings.push(misoriented);

  const [pointData, cellData] = [Object.create(null), Object.create(null)];
  const nodal = functionsOn(grid, jumps);
  for (const field of mesh.fields) {
    if (field.location !== "cell")
      pointData[freeName(pointData, field.name, warnings)] = nodal(field, field.components);
    else
      cellData[freeName(cellData, field.name, warnings)] = new CellFunction(
        grid,
        cellValues(cells, grid.size(), field),
      );
  }
  return { referenceGrid, parametrization, grid, order, pointData, cellData, warnings };
}
