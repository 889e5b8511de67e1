import { CurvedError } from "@curved/core";
import { lagrangeBasis } from "@curved/geometry";
import { CurvedGrid, checkOrientation, type Grid, type ReferenceGrid } from "@curved/grid";
import { CellFunction } from "../cell-function.js";
import { DiscreteGridViewFunction } from "../discrete-grid-view-function.js";
import { LagrangeSpace } from "../lagrange-space.js";
import { type CellMesh, checkCellMesh, type MeshField, type PlacedBlock, placedBlocks } from "./cell-mesh.js";
import { lowerCellWarnings } from "./lower-cells.js";
import { mirrorElements, orientationWarning } from "./mesh-orientation.js";
import { cornerGrid, entityGroups } from "./mesh-topology.js";
import { type NodeSampler, nodePoints, separateValues, sharedValues, valuesAtNodes } from "./node-values.js";
import { keepField, keepSource } from "./source.js";
import { identifyPoints } from "./weld.js";
import { worldOf } from "./world.js";

/** One cell of a very high order must not make a small file fill the memory: so many numbers may be added to it, */
const FREE_NUMBERS = 2 ** 24;
/** and so many for each that it has, */
const NUMBERS_PER_GIVEN = 64;
/** but never more nodes than these. */
const MOST_ADDED_NODES = 2 ** 27;

/** How cells become a grid. */
export interface GridCreatorOptions {
  /** Default: 2 if z = 0 throughout but for rounding, else 3. 2 also takes a mesh at another z, which writers restore. */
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

/** Hands out names: the one that is wanted, or else "u (2)", "u (3)" and so on. */
function nameSource(warnings: string[]): (name: string) => string {
  const taken = new Set<string>();
  const copies = new Map<string, { last: number; warning: number; first: string }>();
  return (name) => {
    let [free, n] = [name, copies.get(name)?.last ?? 1];
    while (taken.has(free)) free = `${name} (${++n})`;
    taken.add(free);
    if (free === name) return name;
    const known = copies.get(name);
    const { warning, first } = known ?? { warning: warnings.length, first: JSON.stringify(free) };
    const renamed = known ? `the others are now ${first} to ${JSON.stringify(free)}` : `one is now ${first}`;
    warnings[warning] = `Several fields are called ${JSON.stringify(name)}: ${renamed}`;
    copies.set(name, { last: n, warning, first });
    return free;
  };
}

function requireRoomToRaise({ fields }: CellMesh, cells: PlacedBlock[], order: number): void {
  const added = cells.reduce((sum, { type, size, count }) => sum + count * (lagrangeBasis(type, order).size - size), 0);
  const given = cells.reduce((sum, { nodes }) => sum + nodes.length, 0);
  const width = fields.reduce((sum, { location, components }) => sum + (location === "cell" ? 0 : components), 3);
  const limit = Math.min(MOST_ADDED_NODES, Math.floor(FREE_NUMBERS / width) + NUMBERS_PER_GIVEN * given);
  if (added <= limit) return;
  const message = `Raising all cells to order ${order} would add ${added} nodes; the limit is ${limit}`;
  throw new CurvedError("LIMIT_EXCEEDED", message);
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
  requireRoomToRaise(mesh, cells, order);
  const warnings = [...(mesh.warnings ?? [])];
  const { dimension: worldDimension, z } = worldOf(mesh.points, cells, options.worldDimension, warnings);
  const same = identifyPoints(mesh, blocks, cells, options.weld);
  const corners = cornerGrid(mesh, cells, same, worldDimension, warnings);
  const setAside: string[] = [];
  const referenceGrid = corners.grid.withGroups(entityGroups(mesh, blocks, corners, setAside));
  for (const warning of lowerCellWarnings(mesh, blocks, referenceGrid, corners.numbers)) setAside.push(warning);
  for (const warning of setAside) warnings.push(warning);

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
  const [pointName, cellName] = [nameSource(warnings), nameSource(warnings)];
  for (const field of mesh.fields) {
    const onCells = field.location === "cell";
    const f = onCells ? new CellFunction(grid, cellValues(cells, grid.size(), field)) : nodal(field, field.components);
    if (onCells) cellData[cellName(field.name)] = f;
    else pointData[pointName(field.name)] = f;
    keepField(f, field);
  }
  keepSource({ mesh, z, setAside, grid: referenceGrid, blocks, same, numbers: corners.numbers });
  return { referenceGrid, parametrization, grid, order, pointData, cellData, warnings };
}
