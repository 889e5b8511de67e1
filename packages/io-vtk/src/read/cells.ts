import { NumberList } from "@curved/bytes";
import type { ErrorCode } from "@curved/core";
import { type IncompleteBlock, triangulatePolygon } from "@curved/functions";
import { type CurvedError, crossProduct, dot, type ElementType } from "@curved/geometry";
import { cellTypes, composite, describeCellType } from "../cells/cell-types.js";
import { cellLayout, isKnownCellType, type Layout, MOST_ORDER, MOST_UNEVEN_ORDER } from "../cells/layout.js";
import { joined } from "./merge.js";

/** Cells as a file lists them. */
export interface FileCells {
  connectivity: Int32Array;
  /** Where each cell ends in `connectivity`. */
  offsets: Int32Array;
  types: Int32Array;
}

export interface CellContext {
  points: Float64Array;
  /** Three orders for each cell. */
  degrees?: Float64Array;
  /** Marks the cells that are hidden, or that another piece owns. */
  ghosts?: Uint8Array;
  /** Whether Lagrange hexahedra have VTK's old node order. */
  legacy: boolean;
  /** Whether Curved wrote the file, so that the orientation of its wedges is known. */
  isOwn: boolean;
  error(message: string, code?: ErrorCode): CurvedError;
}

const WEDGES = [13, 26, 31, 32, 73];

function typesIn(types: Int32Array): Uint8Array {
  const present = new Uint8Array(256);
  for (let cell = 0; cell < types.length; cell++) present[types[cell]] = 1;
  return present;
}

function difference(points: Float64Array, to: number, from: number): number[] {
  return [0, 1, 2].map((c) => points[3 * to + c] - points[3 * from + c]);
}

function isConvex(points: Float64Array, ids: Int32Array): boolean {
  const sides = Array.from(ids, (id, i) => difference(points, ids[(i + 1) % 4], id));
  const normals = sides.map((side, i) => crossProduct([side, sides[(i + 1) % 4]]));
  return dot(normals[0], normals[2]) > 0 && dot(normals[1], normals[3]) > 0;
}

/** Whether a wedge's corners have a negative Jacobian at its centre. */
function isMirrored(points: Float64Array, ids: Int32Array, at: number): boolean {
  const sum = (...pairs: [number, number][]): number[] =>
    pairs
      .map(([to, from]) => difference(points, ids[at + to], ids[at + from]))
      .reduce((a, b) => a.map((x, c) => x + b[c]));
  return dot(crossProduct([sum([1, 0], [4, 3]), sum([2, 0], [5, 3])]), sum([3, 0], [4, 1], [5, 2])) < 0;
}

/** The sections of poly data, in the order of their cell data, and the cell type for a number of points. */
export const polySections: Record<string, (count: number) => number> = {
  Verts: () => composite.polyVertex,
  Lines: (count) => (count === 2 ? cellTypes.line.linear : composite.polyLine),
  Polys: (count) =>
    count === 3 ? cellTypes.triangle.linear : count === 4 ? cellTypes.quadrilateral.linear : composite.polygon,
  Strips: () => composite.strip,
};

/** The cells of all sections, one after the other. It takes over their arrays. */
export function joinedCells(all: FileCells[]): FileCells {
  const sections = all.filter(({ offsets }) => offsets.length > 0);
  if (sections.length === 1) return sections[0];
  sections.reduce((start, { connectivity, offsets }) => {
    for (let cell = 0; cell < offsets.length; cell++) offsets[cell] += start;
    return start + connectivity.length;
  }, 0);
  const join = (key: keyof FileCells): Int32Array =>
    joined(
      Int32Array,
      sections.map((section) => section[key]),
    );
  return { connectivity: join("connectivity"), offsets: join("offsets"), types: join("types") };
}

export function firstFall(offsets: Int32Array): number {
  for (let cell = 1; cell < offsets.length; cell++) if (offsets[cell] < offsets[cell - 1]) return cell;
  return -1;
}

/** The simple cells of a poly-vertex, poly-line, strip or polygon. */
function splitComposite(code: number, ids: Int32Array, points: Float64Array): [ElementType, size: number, number[]] {
  const list = Array.from(ids);
  if (code === composite.polyVertex) return ["vertex", 1, list];
  if (code === composite.polyLine) return ["line", 2, list.slice(1).flatMap((id, i) => [list[i], id])];
  if (code === composite.strip) {
    // Strips repeat a point to turn a corner.
    const triangles = list.slice(2).map((id, i) => [list[i + (i % 2)], list[i + 1 - (i % 2)], id]);
    return ["triangle", 3, triangles.filter((triangle) => new Set(triangle).size === 3).flat()];
  }
  if (ids.length === 4 && isConvex(points, ids)) return ["quadrilateral", 4, [ids[0], ids[1], ids[3], ids[2]]];
  return ["triangle", 3, triangulatePolygon(points, ids)];
}

function layoutOf(cell: number, code: number, count: number, { degrees, legacy, error }: CellContext): Layout {
  const own = degrees && code >= 68 ? Array.from(degrees.subarray(3 * cell, 3 * cell + 3)) : undefined;
  const layout = cellLayout(code, count, own, legacy);
  if (layout) return layout;
  const start = `cell ${cell} has ${describeCellType(code)}`;
  if (!isKnownCellType(code)) {
    throw error(`${start}, which is not supported. ParaView's Tetrahedralize filter converts it.`, "UNSUPPORTED");
  }
  const orders =
    code < 68 ? "" : ` at any order up to ${MOST_ORDER} (${MOST_UNEVEN_ORDER} where orders differ by axis)`;
  throw error(`${start}${own ? ` with degrees ${own.join(", ")}` : ""}, which cannot have ${count} points${orders}.`);
}

/** The end of the run of cells that are like the one at `start`. */
function runEnd({ offsets, types }: FileCells, start: number, count: number, { degrees, ghosts }: CellContext): number {
  let end = start + 1;
  for (; end < types.length && types[end] === types[start] && offsets[end] - offsets[end - 1] === count; end++) {
    if (ghosts?.[end]) break;
    for (let i = 0; degrees && i < 3; i++) if (degrees[3 * end + i] !== degrees[3 * start + i]) return end;
  }
  return end;
}

/**
 * VTK's versions disagree on the orientation of wedges, so those of a type are turned over if most have a negative
 * Jacobian: all together or not at all, so that one that is inverted stays so. Curved's classic wedges are mirrored.
 */
function mirroredWedges(
  { connectivity, offsets, types }: FileCells,
  present: Uint8Array,
  { points, isOwn }: CellContext,
): Uint8Array {
  const mirrored = new Uint8Array(types.length);
  for (const code of WEDGES.filter((wedge) => present[wedge])) {
    let vote = 0;
    for (let cell = 0; !isOwn && cell < types.length; cell++) {
      if (types[cell] === code) vote += isMirrored(points, connectivity, cell === 0 ? 0 : offsets[cell - 1]) ? 1 : -1;
    }
    const turns = vote === 0 ? code !== cellTypes.prism.lagrange : vote > 0;
    for (let cell = 0; turns && cell < types.length; cell++) if (types[cell] === code) mirrored[cell] = 1;
  }
  return mirrored;
}

/** Puts the nodes of a run of cells into Curved's order, in place. */
function reorder(nodes: Int32Array, layout: Layout, mirrored: Uint8Array): void {
  const count = layout.places.length;
  if (!layout.mirrored && layout.places.every((place, n) => place === n)) return;
  const own = new Int32Array(count);
  for (let cell = 0, at = 0; at < nodes.length; cell++, at += count) {
    const places = mirrored[cell] ? (layout.mirrored as Int32Array) : layout.places;
    for (let n = 0; n < count; n++) own[n] = nodes[at + places[n]];
    for (let n = 0; n < count; n++) nodes[at + n] = own[n];
  }
}

/**
 * The cells as blocks in Curved's node order, and for each of these cells the file's cell that it comes from,
 * unless that is its own number.
 * The blocks take over `cells.connectivity`.
 */
export function convertCells(
  cells: FileCells,
  context: CellContext,
): { blocks: IncompleteBlock[]; origins?: Int32Array } {
  const { connectivity, offsets, types } = cells;
  const { points, ghosts } = context;
  const present = typesIn(types);
  const mirrored = mirroredWedges(cells, present, context);
  const blocks: IncompleteBlock[] = [];
  const origins = new NumberList(Int32Array);
  const compositeCodes: number[] = Object.values(composite);
  const areSame = !ghosts && !compositeCodes.some((code) => present[code]);
  let loose: { type: ElementType; nodes: number[] } | undefined;
  const closeLoose = (): void => {
    if (loose) blocks.push({ type: loose.type, order: 1, nodes: Int32Array.from(loose.nodes) });
    loose = undefined;
  };
  for (let cell = 0; cell < types.length; ) {
    const code = types[cell];
    const from = cell === 0 ? 0 : offsets[cell - 1];
    const count = offsets[cell] - from;
    if (ghosts?.[cell] || code === composite.empty) cell++;
    else if (compositeCodes.includes(code)) {
      const [type, size, nodes] = splitComposite(code, connectivity.subarray(from, from + count), points);
      if (loose?.type !== type) closeLoose();
      loose ??= { type, nodes: [] };
      for (const node of nodes) loose.nodes.push(node);
      for (let n = 0; n < nodes.length; n += size) origins.push(cell);
      cell++;
    } else {
      closeLoose();
      const layout = layoutOf(cell, code, count, context);
      const end = runEnd(cells, cell, count, context);
      const nodes = connectivity.subarray(from, offsets[end - 1]);
      reorder(nodes, layout, mirrored.subarray(cell, end));
      if (areSame) cell = end;
      for (let at = origins.extend(end - cell); cell < end; cell++) origins.data[at++] = cell;
      blocks.push({ type: layout.type, order: layout.order, nodes, ...(layout.space && { space: layout.space }) });
    }
  }
  closeLoose();
  return { blocks, origins: areSame ? undefined : origins.values() };
}
