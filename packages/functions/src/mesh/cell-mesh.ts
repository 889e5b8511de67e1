import { CurvedError } from "@curved/core";
import { type ElementType, lagrangeBasis, referenceElement } from "@curved/geometry";

/** Cells of one shape and order, each with all its Lagrange nodes. */
export interface CellBlock {
  type: ElementType;
  order: number;
  /** Point indices, cell after cell, in the node order of `lagrangeBasis(type, order)`. */
  nodes: Int32Array;
}

/** A named set of cells of one dimension, such as a Gmsh physical group. */
export interface CellGroup {
  dimension: number;
  tag: number;
  name?: string;
  /** Cell indices, counted through all blocks. */
  cells: Int32Array;
}

/** Values on a {@link CellMesh}, with `components` numbers for each place. NaN stands for no value. */
export interface MeshField {
  name: string;
  components: number;
  /** One value for each point, for each cell, or for each node of each cell; cells count through all blocks. */
  location: "point" | "cell" | "cellNode";
  values: Float64Array;
  /** True if the values are tags that the mesh also has as groups or labels, so that a grid does not miss them. */
  isTags?: boolean;
}

/** What a mesh file holds, as plain arrays: the form between a file format and a grid. */
export interface CellMesh {
  /** Three coordinates for each point. */
  points: Float64Array;
  /** Cells of any dimension, in the file's order. Those of the highest dimension are the grid's elements. */
  blocks: CellBlock[];
  groups: CellGroup[];
  fields: MeshField[];
  /** For each periodic direction, pairs of a point and the point that it repeats, one after the other. */
  periodic?: Int32Array[];
  /** True if the cells are known to share every point that they are meant to, so that none is welded. */
  connected?: boolean;
  /** The first point of each piece, if the mesh was stored in pieces that repeat the points between them. */
  pieces?: Int32Array;
  /** Where known, a number from 0 for each point: points with the same one are copies. Nothing else is welded. */
  pointIds?: Int32Array;
  /** Marks with 1 the points that the file lacks, and that were added to complete its cells. */
  addedPoints?: Uint8Array;
  /** Where the cells and points were in the file that their grid came from; see the option `keepSource`. */
  origins?: Origins;
  /** The time of the mesh and its fields, if a file states one. */
  time?: number;
  /** What was left out or approximated on the way here. */
  warnings?: string[];
}

/** How the cells and points that were collected from a grid relate to the mesh that it was read from. */
export interface Origins {
  source: CellMesh;
  /** For each cell, the cell of `source` that it is or is part of, or -1. */
  cells: Int32Array;
  /** The first of the cells that lie on no element, such as beams and shells beside solids. They come last. */
  firstLoose: number;
  /** For each point, the point of `source` that it is, or -1. */
  points(): Int32Array;
  /** The points on the edges, faces and elements of at least a dimension that some points of `source` span. */
  spannedBy(points: Int32Array, leastDimension: number): number[];
  /** Whether a cell faces the other way than it did in the source's file. */
  isTurnedOver(cell: number): boolean;
}

/** A block with its place in the mesh. */
export interface PlacedBlock extends CellBlock {
  dimension: number;
  /** Nodes for each cell. */
  size: number;
  count: number;
  firstCell: number;
  firstNode: number;
  /** The numbers of a cell's nodes that are its corners. */
  corners: readonly number[];
}

const cornerCache = new Map<object, number[]>();

export function cornerNodes(type: ElementType, order: number): number[] {
  const basis = lagrangeBasis(type, order);
  const corners =
    cornerCache.get(basis) ?? referenceElement(type).corners.map((x) => basis.indexOf(x.map((c) => c * order)));
  cornerCache.set(basis, corners);
  return corners;
}

/** The blocks that have cells, each with its place. */
export function placedBlocks(mesh: CellMesh): PlacedBlock[] {
  const placed: PlacedBlock[] = [];
  let [firstCell, firstNode] = [0, 0];
  for (const { type, order, nodes } of mesh.blocks) {
    const { size, dimension } = lagrangeBasis(type, order);
    const count = nodes.length / size;
    if (count === 0) continue;
    placed.push({
      type,
      order,
      nodes,
      dimension,
      size,
      count,
      firstCell,
      firstNode,
      corners: cornerNodes(type, order),
    });
    firstCell += count;
    firstNode += nodes.length;
  }
  return placed;
}

function areFinite(values: Float64Array): boolean {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += 0 * values[i];
  return sum === 0;
}

function areBelow(indices: Int32Array, end: number): boolean {
  let i = 0;
  while (i < indices.length && indices[i] >= 0 && indices[i] < end) i++;
  return i === indices.length;
}

/** Throws a CurvedError unless the sizes and indices of a mesh fit together, and its cells' points are finite. */
export function checkCellMesh(mesh: CellMesh): void {
  const fail = (message: string): never => {
    throw new CurvedError("INVALID_GRID", message);
  };
  const { points } = mesh;
  const places = { point: points.length / 3, cell: 0, cellNode: 0 };
  if (!Number.isInteger(places.point)) fail(`${points.length} coordinates are no points with three each`);
  const finite = areFinite(points);
  for (const { type, nodes, size, count, firstCell } of placedBlocks(mesh)) {
    if (!Number.isInteger(count)) fail(`${nodes.length} nodes do not divide among cells (${type}) of ${size} each`);
    // Looking up every node is slow, and needed only to name a fault.
    const isSound = finite && areBelow(nodes, places.point);
    for (let i = 0; !isSound && i < nodes.length; i++) {
      const at = 3 * nodes[i];
      const exists = at >= 0 && at < points.length;
      if (exists && Number.isFinite(points[at] + points[at + 1] + points[at + 2])) continue;
      const start = `Cell ${firstCell + Math.floor(i / size)} (${type}) refers to point ${nodes[i]}`;
      if (!exists) fail(`${start}, but there are ${places.point} points`);
      throw new CurvedError("NOT_FINITE", `${start}, which is at (${points.subarray(at, at + 3).join(", ")})`);
    }
    places.cell += count;
    places.cellNode += nodes.length;
  }
  for (const { name, components, location, values } of mesh.fields) {
    if (components >= 1 && values.length === components * places[location]) continue;
    fail(`The field ${JSON.stringify(name)} has ${values.length} values, not ${components} x ${places[location]}`);
  }
  for (const { tag, cells } of mesh.groups) {
    if (!areBelow(cells, places.cell)) fail(`Group ${tag} refers to a cell that does not exist`);
  }
  if (mesh.pointIds && mesh.pointIds.length !== places.point) fail("pointIds needs one number for each point");
}

/** The rows of `values`, of `width` numbers each, that `rows` lists. */
export function pickRows(values: ArrayLike<number>, width: number, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length * width);
  for (let r = 0, at = 0; r < rows.length; r++)
    for (let c = 0; c < width; c++) picked[at++] = values[rows[r] * width + c];
  return picked;
}

/** The same mesh with a point of its own for each node of each cell, so that no field is of location "cellNode". */
export function separateCells(mesh: CellMesh): CellMesh {
  const origins = new Int32Array(mesh.blocks.reduce((sum, { nodes }) => sum + nodes.length, 0));
  const blocks = placedBlocks(mesh).map(({ type, order, nodes, firstNode }) => {
    origins.set(nodes, firstNode);
    return { type, order, nodes: nodes.map((_, i) => firstNode + i) };
  });
  const fields = mesh.fields.map((field): MeshField => {
    if (field.location === "point") return { ...field, values: pickRows(field.values, field.components, origins) };
    return field.location === "cell" ? field : { ...field, location: "point" };
  });
  const { groups, warnings, pointIds, time } = mesh;
  const points = pickRows(mesh.points, 3, origins);
  const ids = pointIds ? origins.map((p) => pointIds[p]) : mesh.connected ? origins : undefined;
  return { points, blocks, groups, fields, warnings, time, pointIds: ids };
}
