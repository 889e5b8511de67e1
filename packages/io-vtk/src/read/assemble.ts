import { type CellMesh, completeCells, type MeshField, pickRows } from "@curved/functions";
import { cellTypes } from "../cells/cell-types.js";
import { type Bookkeeping, withBookkeeping } from "./bookkeeping.js";
import { type CellContext, convertCells, type FileCells } from "./cells.js";
import { pyramidWarnings, swappedHexahedra } from "./shape-warnings.js";

/** The arrays of one piece, from an XML or a legacy file. */
export interface PieceArrays extends Pick<CellContext, "points" | "legacy" | "isOwn" | "error">, Bookkeeping {
  cells: FileCells;
  fields: MeshField[];
  /** The name of the cell array with the orders of Lagrange cells. */
  degrees?: string;
  /** What to write into the file's header for the other node order of hexahedra. */
  otherVersion: string;
  warnings: string[];
  /** Books numbers that the file does not spell out. */
  spend(numbers: number): void;
}

/** The bits of `vtkGhostType`. */
const GHOST = { duplicateCell: 1, refinedCell: 8, hiddenCell: 32, hiddenPoint: 2 } as const;

type Take = (location: string, name: string, components: number) => Float64Array | undefined;

/** Marks the cells that VTK does not show: another piece's, the hidden ones, and those at a hidden point. */
function ghostsOf({ connectivity, offsets }: FileCells, take: Take, warnings: string[]): Uint8Array | undefined {
  take("point", "vtkGhostLevels", 1);
  const [ofPoints, kinds] = [take("point", "vtkGhostType", 1), take("cell", "vtkGhostType", 1)];
  const levels = take("cell", "vtkGhostLevels", 1);
  if (!ofPoints && !kinds && !levels) return undefined;
  const ghosts = new Uint8Array(offsets.length);
  let hidden = 0;
  for (let cell = 0, at = 0; cell < offsets.length; cell++) {
    const kind = kinds?.[cell] ?? (levels?.[cell] ? GHOST.duplicateCell : 0);
    let isHidden = kind & (GHOST.hiddenCell | GHOST.refinedCell);
    for (; ofPoints && at < offsets[cell]; at++) isHidden |= ofPoints[connectivity[at]] & GHOST.hiddenPoint;
    if (isHidden && !(kind & GHOST.duplicateCell)) hidden++;
    ghosts[cell] = isHidden | (kind & GHOST.duplicateCell);
  }
  if (hidden > 0) warnings.push(`Cells that vtkGhostType hides are left out: ${hidden}`);
  return ghosts;
}

export function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (values[i] * 0 !== 0) return i;
  return -1;
}

/** A piece with complete cells in Curved's node order, and without its ghost cells. */
export function assemblePiece(arrays: PieceArrays): CellMesh {
  const { points, cells, warnings, legacy, isOwn, error } = arrays;
  const fields = new Set(arrays.fields);
  const take: Take = (location, name, components) => {
    const found = [...fields].find((f) => f.location === location && f.name === name && f.components === components);
    if (found) fields.delete(found);
    return found?.values;
  };
  const ghosts = ghostsOf(cells, take, warnings);
  const degrees = take("cell", arrays.degrees ?? "HigherOrderDegrees", 3);
  const { blocks, origins } = convertCells(cells, { points, degrees, ghosts, legacy, isOwn, error });
  const splitOff = Math.max((origins?.length ?? 0) - cells.types.length, 0);
  for (const { location, components } of fields) if (location === "cell") arrays.spend(splitOff * components);
  const picked = [...fields].map((field) =>
    field.location === "cell" && origins
      ? { ...field, values: pickRows(field.values, field.components, origins) }
      : field,
  );
  const mesh = completeCells(withBookkeeping({ points, blocks, groups: [], fields: picked }, arrays));
  const swapped =
    !isOwn &&
    blocks.some(({ type, order }) => type === "hexahedron" && order > 1) &&
    cells.types.includes(cellTypes.hexahedron.lagrange as number)
      ? swappedHexahedra(mesh)
      : -1;
  if (swapped > 0) {
    warnings.push(
      `${swapped} Lagrange hexahedra are tangled in the node order of this file's version, as VTK reads them too. ` +
        `VTK's other node order looks valid: to get it, write ${arrays.otherVersion} in the file's header`,
    );
  }
  return { ...mesh, warnings: [...warnings, ...pyramidWarnings(mesh)] };
}
