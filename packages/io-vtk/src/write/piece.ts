import { CurvedError } from "@curved/core";
import type { CellBlock, CellMesh, MeshField } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { cellTypes } from "../cells/cell-types.js";
import { cellLayout, type Layout } from "../cells/layout.js";
import { groupArrayName, names, paddings } from "../conventions.js";
import type { OutputArray } from "./encode-array.js";

/** The arrays of one `.vtu` file. */
export interface Piece {
  fieldData: OutputArray[];
  pointData: OutputArray[];
  cellData: OutputArray[];
  points: OutputArray;
  cells: [connectivity: OutputArray, offsets: OutputArray, types: OutputArray];
}

export interface PieceStyle {
  precision: "Float32" | "Float64";
  /** Cells of order 1 and 2 all get the classic types, for older tools. */
  classic: boolean;
  /** Plane vectors and tensors are padded to three dimensions. */
  plane: boolean;
  time?: number;
}

export function integers(name: string, values: Int32Array): OutputArray {
  return { name, type: "Int32", components: 1, values };
}

/** A block's VTK type, and for each point of the VTK cell the block's node. */
function vtkCell({ type, order }: CellBlock, classic: boolean): { code: number; sources: Int32Array } {
  const basis = lagrangeBasis(type, order);
  const codes = cellTypes[type];
  // VTK 9.7 turned the classic wedges over, and the Lagrange wedge means the same in every version.
  // Lagrange hexahedra need a version of the file that meshio refuses, and up to order 2 the classic ones are the same.
  const isClassic = classic || type === "pyramid" || type === "hexahedron" || (order === 1 && type !== "prism");
  const code =
    (isClassic && order <= 2 ? (order === 1 ? codes.linear : codes.quadratic) : codes.lagrange) ?? codes.linear;
  const { places, mirrored, space } = cellLayout(code, code === 27 ? 13 : basis.size) as Layout;
  if (space) return { code, sources: Int32Array.from(space.nodes, (x) => basis.indexOf(Array.from(x, (c) => 2 * c))) };
  // The classic wedges have the other orientation.
  const chosen = mirrored && code !== codes.lagrange ? mirrored : places;
  const sources = new Int32Array(basis.size);
  for (let n = 0; n < basis.size; n++) sources[chosen[n]] = n;
  return { code, sources };
}

function cellArrays(blocks: CellBlock[], classic: boolean): { cells: Piece["cells"]; count: number } {
  const known = new Map<object, ReturnType<typeof vtkCell>>();
  let [count, length] = [0, 0];
  const plans = blocks.map((block) => {
    const basis = lagrangeBasis(block.type, block.order);
    const cell = known.get(basis) ?? vtkCell(block, classic);
    known.set(basis, cell);
    count += block.nodes.length / basis.size;
    length += (block.nodes.length / basis.size) * cell.sources.length;
    return { ...cell, size: basis.size, nodes: block.nodes };
  });
  const [connectivity, offsets, types] = [new Int32Array(length), new Int32Array(count), new Uint8Array(count)];
  let [cell, to] = [0, 0];
  for (const { code, sources, size, nodes } of plans) {
    for (let at = 0; at < nodes.length; at += size, cell++) {
      for (let n = 0; n < sources.length; n++) connectivity[to++] = nodes[at + sources[n]];
      offsets[cell] = to;
      types[cell] = code;
    }
  }
  const codes: OutputArray = { name: "types", type: "UInt8", components: 1, values: types };
  return { cells: [integers("connectivity", connectivity), integers("offsets", offsets), codes], count };
}

/** Names that a reader would not give back as fields. */
const RESERVED = ["", names.group, names.moreGroups, "vtkGhostType", "vtkGhostLevels", "HigherOrderDegrees"];

function fieldArray({ name, components, values }: MeshField, { precision, plane }: PieceStyle): OutputArray {
  if (RESERVED.includes(name)) {
    throw new CurvedError("INVALID_ARGUMENT", `A field of a VTK file cannot be called ${JSON.stringify(name)}`);
  }
  const padding = plane ? paddings[components] : undefined;
  if (!padding) return { name, type: precision, components, values };
  const padded = new Float64Array((values.length / components) * padding.size);
  for (let i = 0; i < values.length; i++) {
    padded[Math.floor(i / components) * padding.size + padding.places[i % components]] = values[i];
  }
  return { name, type: precision, components: padding.size, values: padded, ownComponents: components };
}

/** Each cell's tags. Where it has no more, the tag is 0, or below all tags if a group has 0. */
function groupArrays({ groups }: CellMesh, count: number): OutputArray[] {
  if (groups.length === 0) return [];
  const none = groups.some(({ tag }) => tag === 0) ? groups.reduce((low, { tag }) => Math.min(low, tag), 0) - 1 : 0;
  const filled = new Int32Array(count);
  for (const { cells } of groups) for (const cell of cells) filled[cell]++;
  const more = filled.reduce((most, n) => Math.max(most, n), 1) - 1;
  const [first, others] = [new Float64Array(count).fill(none), new Float64Array(count * more).fill(none)];
  filled.fill(0);
  for (const { tag, cells } of groups) {
    for (const cell of cells) {
      if (filled[cell]++ === 0) first[cell] = tag;
      else others[cell * more + filled[cell] - 2] = tag;
    }
  }
  const type = groups.every(({ tag }) => Math.abs(tag) < 2 ** 31) ? "Int32" : "Float64";
  const arrays: OutputArray[] = [{ name: names.group, type, components: 1, values: first }];
  return more === 0 ? arrays : [...arrays, { name: names.moreGroups, type, components: more, values: others }];
}

/** The arrays of a mesh whose fields are on points and cells, and whose pyramids are at most quadratic. */
export function pieceOf(mesh: CellMesh, style: PieceStyle): Piece {
  const { cells, count } = cellArrays(mesh.blocks, style.classic);
  const fields = (location: string): OutputArray[] =>
    mesh.fields.filter((field) => field.location === location).map((field) => fieldArray(field, style));
  const fieldData = mesh.groups.map((group) => integers(groupArrayName(group), Int32Array.of(group.cells.length)));
  if (mesh.pointIds) fieldData.push(integers(names.pointIds, mesh.pointIds));
  else if (mesh.connected) fieldData.push(integers(names.connected, Int32Array.of(1)));
  if (style.time !== undefined) {
    fieldData.push({ name: "TimeValue", type: "Float64", components: 1, values: Float64Array.of(style.time) });
  }
  return {
    fieldData,
    pointData: fields("point"),
    cellData: [...fields("cell"), ...groupArrays(mesh, count)],
    points: { name: "Points", type: style.precision, components: 3, values: mesh.points },
    cells,
  };
}
