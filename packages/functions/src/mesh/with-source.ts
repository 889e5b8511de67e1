import type { GridFunction, Group } from "@curved/grid";
import type { LagrangeSpace } from "../lagrange-space.js";
import type { CellMesh, MeshField } from "./cell-mesh.js";
import type { SubCell } from "./collect-groups.js";
import type { Lineage } from "./lineage.js";
import { type LooseCells, looseCells, type Place, sampleField } from "./loose-cells.js";
import { wasMirrored } from "./mesh-orientation.js";
import { nodeOrigins, spanFinder } from "./point-origins.js";
import { fieldIn, type Source } from "./source.js";

/** A grid's cells as they were collected, with what it takes to add the rest of its source. */
export interface Collected {
  mesh: CellMesh;
  space: LagrangeSpace;
  /** The cells that follow the elements, as far as they come from the source. */
  subCells: SubCell[];
  cellCount: number;
  /** The function of each field. */
  functions: GridFunction[];
  /** The order for a loose cell that has its `own`. */
  orderOf(own: number): number;
}

const groupKey = ({ dimension, tag }: Pick<Group, "dimension" | "tag">): string => `${dimension} ${tag}`;

/** Tells whether the source has a cell in the group that a grid's group comes from. */
export function membership({ mesh }: Source): (group: Group, cell: number) => boolean {
  const groups = new Map(mesh.groups.map((group) => [groupKey(group), group.cells]));
  const sets = new Map<Group, Set<number>>();
  return (group, cell) => {
    if (!sets.has(group)) sets.set(group, new Set(groups.get(groupKey(group))));
    return sets.get(group)?.has(cell) === true;
  };
}

function extended(values: Float64Array, more: number): Float64Array {
  const all = new Float64Array(values.length + more).fill(Number.NaN, values.length);
  all.set(values);
  return all;
}

/** The points with those of the loose cells, which follow the corners that they share with the grid. */
function withLoosePoints(
  own: Float64Array,
  { points: added }: LooseCells,
  source: Source,
  pointOf: Int32Array,
): Float64Array {
  const { mesh, same } = source;
  const points = extended(own, 3 * added.length);
  sampleField({ name: "", components: 3, location: "point", values: mesh.points }, added, points.subarray(own.length));
  added.forEach(({ block, cell, linear }, i) => {
    linear.nodes.forEach((j, k) => {
      const corner = same[block.nodes[cell * block.size + block.corners[j]]];
      const at = 3 * pointOf[corner];
      for (let c = 0; at >= 0 && at < own.length && c < 3; c++) {
        points[own.length + 3 * i + c] += linear.weights[k] * (own[at + c] - mesh.points[3 * corner + c]);
      }
    });
  });
  return points;
}

/** A field on the loose cells too, and with the source's own values on faces and edges. Unknown values are NaN. */
function withSourceValues(
  field: MeshField,
  given: MeshField | undefined,
  collected: Collected,
  loose: LooseCells,
): MeshField {
  const { components, location } = field;
  const rows = { point: loose.points, cellNode: loose.places, cell: loose.origins }[location];
  const values = rows.length > 0 ? extended(field.values, rows.length * components) : field.values;
  if (given?.components !== components) return { ...field, values };
  if (location !== "cell") sampleField(given, rows as Place[], values.subarray(field.values.length));
  else if (given.location === "cell") {
    const copy = (origin: number, cell: number): void => {
      const own = given.values.subarray(origin * components, (origin + 1) * components);
      if (!own.every(Number.isNaN)) values.set(own, cell * components);
    };
    for (const [i, { origin }] of collected.subCells.entries()) copy(origin, collected.space.grid.size() + i);
    for (const [i, origin] of loose.origins.entries()) copy(origin, collected.cellCount + i);
  }
  return { ...field, values };
}

/** Whether the grid has left the points of its source by more than rounding. */
function hasMoved(points: Float64Array, origins: Int32Array, { mesh }: Source): boolean {
  const size = mesh.points.reduce((most, x) => Math.max(most, Math.abs(x) || 0), 0);
  const isOff = (p: number, c: number): boolean =>
    Math.abs(points[3 * p + c] - mesh.points[3 * origins[p] + c]) > 1e-10 * size;
  return origins.some((origin, p) => origin >= 0 && (isOff(p, 0) || isOff(p, 1) || isOff(p, 2)));
}

/** The collected mesh with the source's cells that the grid lacks, and with the origins of all cells and points. */
export function withSource(collected: Collected, lineage: Lineage): CellMesh {
  const { mesh, space, subCells, cellCount, functions } = collected;
  const { source } = lineage;
  const onGrid = new Uint8Array(source.blocks.reduce((sum, { count }) => sum + count, 0));
  for (const cell of lineage.cells) onGrid[cell] = 1;
  for (const { origin } of subCells) onGrid[origin] = 1;
  const hasLoose = lineage.isWhole && onGrid.includes(0);
  const ofNodes = hasLoose ? nodeOrigins(space, lineage) : undefined;
  const pointOf = new Int32Array(ofNodes ? source.same.length : 0).fill(-1);
  ofNodes?.forEach((origin, node) => {
    if (origin >= 0 && pointOf[origin] < 0) pointOf[origin] = node;
  });
  const loose = hasLoose
    ? looseCells(space, lineage, onGrid, pointOf, collected.orderOf)
    : { blocks: [], origins: [], places: [], points: [] };

  const cells = new Int32Array(cellCount + loose.origins.length).fill(-1);
  cells.set(lineage.elements.map((element) => lineage.cells[element]));
  cells.set(
    subCells.map(({ origin }) => origin),
    lineage.elements.length,
  );
  cells.set(loose.origins, cellCount);
  const pointOrigins = (): Int32Array => {
    const all = new Int32Array(space.nodeCount + loose.points.length).fill(-1);
    all.set(ofNodes ?? nodeOrigins(space, lineage));
    pointOf.forEach((point, origin) => {
      if (point >= 0) all[point] = origin;
    });
    return all;
  };
  let findSpan: ReturnType<typeof spanFinder> | undefined;
  const spannedBy = (points: Int32Array, leastDimension: number): number[] => {
    findSpan ??= spanFinder(space, lineage);
    return findSpan(points, leastDimension);
  };
  const isTurnedOver = (cell: number): boolean =>
    cell < lineage.elements.length && lineage.isMirrored(cell) !== wasMirrored(source.mesh, cells[cell]);
  const origins = { source: source.mesh, cells, firstLoose: cellCount, points: pointOrigins, spannedBy, isTurnedOver };
  const ownFields = new Set(source.mesh.fields);
  const fields = mesh.fields.map((field, f) =>
    withSourceValues(field, fieldIn(ownFields, functions[f]), collected, loose),
  );
  if (loose.origins.length === 0) return { ...mesh, fields, origins };

  const children = new Map<number, number[]>();
  loose.origins.forEach((origin, i) => {
    if (!children.has(origin)) children.set(origin, []);
    children.get(origin)?.push(cellCount + i);
  });
  const sourceGroups = new Map(source.mesh.groups.map((group) => [groupKey(group), group.cells]));
  const groups = mesh.groups.map((group) => {
    const own = group.dimension < source.grid.dimension ? sourceGroups.get(groupKey(group)) : undefined;
    const more = Array.from(own ?? []).flatMap((cell) => children.get(cell) ?? []);
    return more.length > 0 ? { ...group, cells: Int32Array.from([...group.cells, ...more]) } : group;
  });
  const points = withLoosePoints(mesh.points, loose, source, pointOf);
  const ids = mesh.pointIds;
  const freeId = ids?.reduce((most, id) => Math.max(most, id + 1), 0) ?? 0;
  const pointIds = ids && new Int32Array(points.length / 3).map((_, p) => ids[p] ?? freeId + p - ids.length);
  const warnings =
    loose.points.length > 0 && hasMoved(mesh.points, ofNodes as Int32Array, source)
      ? [
          "The file's cells that lie on no element stay where they were, but for the nodes that they share with the grid",
        ]
      : [];
  return { ...mesh, points, pointIds, blocks: [...mesh.blocks, ...loose.blocks], groups, fields, origins, warnings };
}
