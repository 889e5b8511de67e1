import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import { type ElementType, referenceElement } from "@curved/geometry";
import { MAX_ELEMENTS } from "./derive/refine.js";
import { mirrored } from "./embedding.js";
import type { GroupDescription } from "./group.js";
import type { ReferenceGrid } from "./reference-grid.js";
import { unstructuredGrid } from "./unstructured-grid.js";

export interface StructuredGridOptions {
  /** The number of cells along each of one to three axes. */
  cells: readonly number[];
  /** The side lengths. Default: all 1. */
  size?: readonly number[];
  /** The lowest corner. Default: the origin. */
  origin?: readonly number[];
  /** The axes along which the two sides are glued. Default: none. */
  periodic?: readonly boolean[];
  /** Cubes (the default), or each cube cut into 2 triangles or 6 tetrahedra. */
  shape?: "cube" | "simplex";
}

const SHAPES: Record<string, ElementType[]> = {
  cube: ["line", "quadrilateral", "hexahedron"],
  simplex: ["line", "triangle", "tetrahedron"],
};

/** Kuhn's simplices as corners of the cube: one path from corner 0 to the last for each order of the axes. */
function kuhn(type: ElementType, axes: number[], path: number[] = [0], odd: boolean = false): number[] {
  if (axes.length === 0) return odd ? mirrored(type, path) : path;
  const last = path[path.length - 1];
  return axes.flatMap((axis, i) =>
    kuhn(type, axes.toSpliced(i, 1), [...path, last | (1 << axis)], odd !== (i % 2 === 1)),
  );
}

/** The faces on each side that is not glued, tagged 1 to 6 and named "xmin", "xmax", "ymin" and so on. */
function sides(
  grid: ReferenceGrid,
  cells: readonly number[],
  layer: (point: number, axis: number) => number,
): GroupDescription[] {
  const { topology, dimension } = grid;
  const { owners, stride } = topology.entities(1);
  const { corners, cornerStride, nextOnFace } = topology;
  const faces = referenceElement(topology.shapes[0]).subEntities(1);
  const members: number[][] = cells.flatMap(() => [[], []]);
  owners.forEach((slot, face) => {
    if (nextOnFace[slot] !== slot) return;
    const points = faces[slot % stride].corners.map((c) => corners[Math.floor(slot / stride) * cornerStride + c]);
    const axis = cells.findIndex((_, i) => points.every((p) => layer(p, i) === layer(points[0], i)));
    members[2 * axis + Math.sign(layer(points[0], axis))].push(face);
  });
  return members
    .map((entities, i) => ({
      dimension: dimension - 1,
      tag: i + 1,
      name: "xyz"[i >> 1] + (i % 2 ? "max" : "min"),
      entities,
    }))
    .filter((group) => group.entities.length > 0);
}

/** A box of equal cells, numbered with x fastest. Its sides are the groups "xmin", "xmax", ..., with tags 1, 2, .... */
export function structuredGrid(options: StructuredGridOptions): ReferenceGrid {
  warnOfUnknownOptions("structuredGrid", options, ["cells", "size", "origin", "periodic", "shape"]);
  const { cells, size = cells.map(() => 1), origin = cells.map(() => 0), shape = "cube" } = options;
  const { periodic = cells.map(() => false) } = options;
  const dimension = cells.length;
  requireInteger("The number of axes in cells", dimension, 1, 3);
  for (const [name, list] of Object.entries({ size, origin, periodic })) {
    if (list.length === dimension) continue;
    throw new CurvedError("DIMENSION_MISMATCH", `${name} has ${list.length} entries, but cells has ${dimension}`);
  }
  for (const count of cells) requireInteger("A number of cells", count, 1);
  if (!size.every((s) => s > 0))
    throw new CurvedError("INVALID_ARGUMENT", `size must be positive, not ${size.join(", ")}`);
  const type = SHAPES[shape]?.[dimension - 1];
  if (!type) throw new CurvedError("INVALID_ARGUMENT", `shape must be "cube" or "simplex", not "${shape}"`);

  const cube = referenceElement(SHAPES.cube[dimension - 1]).corners;
  const local = shape === "cube" ? [...cube.keys()] : kuhn(type, [...cells.keys()]);
  const cubeCount = cells.reduce((product, n) => product * n);
  const elementCount = (cubeCount * local.length) / referenceElement(type).corners.length;
  if (elementCount > MAX_ELEMENTS) {
    throw new CurvedError(
      "LIMIT_EXCEEDED",
      `The grid would have ${elementCount} elements; the limit is ${MAX_ELEMENTS}`,
    );
  }
  const steps = cells.map((_, axis) => cells.slice(0, axis).reduce((product, n) => product * (n + 1), 1));
  const pointCount = cells.reduce((product, n) => product * (n + 1), 1);
  const layer = (point: number, axis: number): number => Math.floor(point / steps[axis]) % (cells[axis] + 1);
  const offsets = local.map((corner) => cube[corner].reduce((sum, c, axis) => sum + c * steps[axis], 0));
  const points = new Float64Array(pointCount * dimension);
  const corners = new Int32Array(cubeCount * local.length);
  const pairs: number[][] = cells.map(() => []);
  for (let point = 0, at = 0; point < pointCount; point++) {
    let startsCube = true;
    for (let axis = 0; axis < dimension; axis++) {
      const i = layer(point, axis);
      points[point * dimension + axis] = origin[axis] + size[axis] * (i / cells[axis]);
      if (i < cells[axis]) continue;
      startsCube = false;
      if (periodic[axis]) pairs[axis].push(point, point - i * steps[axis]);
    }
    if (startsCube) for (let j = 0; j < offsets.length; j++) corners[at++] = point + offsets[j];
  }
  const glued = pairs.filter((list) => list.length > 0);
  const grid = unstructuredGrid({ worldDimension: dimension, points, elements: [{ type, corners }], periodic: glued });
  return grid.withGroups(sides(grid, cells, layer));
}
