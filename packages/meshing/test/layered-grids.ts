import { referenceElement } from "@curved/geometry";
import { unstructuredGrid } from "@curved/grid";

/** The corners of the cells of each shape in a square or cube, whose corner j is at the binary digits of j. */
const SPLITS = {
  quadrilateral: [[0, 1, 2, 3]],
  triangle: [
    [0, 1, 3],
    [0, 3, 2],
  ],
  hexahedron: [[0, 1, 2, 3, 4, 5, 6, 7]],
  prism: [
    [0, 2, 6, 1, 3, 7],
    [0, 6, 4, 1, 7, 5],
  ],
  tetrahedron: [
    [0, 1, 3, 7],
    [0, 3, 2, 7],
    [0, 2, 6, 7],
    [0, 6, 4, 7],
    [0, 4, 5, 7],
    [0, 5, 1, 7],
  ],
};

export const LAYER_SHAPES = Object.keys(SPLITS);

/**
 * A box of cells, mapped by `place` from the unit square or cube. Its first axis runs through the layers. The groups
 * "wall" and "far" are its two ends. `glued` lists the other axes that are periodic.
 */
export function layeredGrid(type, cells, place, glued = []) {
  const sizes = cells.map((count) => count + 1);
  const total = sizes.reduce((a, b) => a * b);
  const strides = sizes.map((_, axis) => sizes.slice(0, axis).reduce((a, b) => a * b, 1));
  const indexOf = (point) => sizes.map((size, axis) => Math.floor(point / strides[axis]) % size);
  const all = Array.from({ length: total }, (_, point) => point);
  const corners = all
    .filter((point) => indexOf(point).every((i, axis) => i < cells[axis]))
    .flatMap((first) =>
      SPLITS[type].flat().map((j) => strides.reduce((p, stride, axis) => p + stride * ((j >> axis) & 1), first)),
    );
  const periodic = glued.map((axis) =>
    all.filter((p) => indexOf(p)[axis] === cells[axis]).flatMap((p) => [p, p - cells[axis] * strides[axis]]),
  );
  const points = all.flatMap((point) => place(indexOf(point).map((i, axis) => i / cells[axis])));
  const grid = unstructuredGrid({ worldDimension: cells.length, points, elements: [{ type, corners }], periodic });
  const { owners, stride } = grid.topology.entities(1);
  const endAt = (i) =>
    [...owners.keys()].filter((face) => {
      const e = Math.floor(owners[face] / stride);
      const { corners: own, cornerStride } = grid.topology;
      return referenceElement(type)
        .subEntity(1, owners[face] % stride)
        .corners.every((j) => indexOf(own[e * cornerStride + j])[0] === i);
    });
  const dimension = cells.length - 1;
  return grid.withGroups([
    { name: "wall", tag: 1, dimension, entities: endAt(0) },
    { name: "far", tag: 2, dimension, entities: endAt(cells[0]) },
  ]);
}

/** From 0 to 1, with steps that double `count` times. */
export function graded(s, count) {
  return (2 ** (s * count) - 1) / (2 ** count - 1);
}

/** A quarter of the ring or tube between the radii 1 and `outer`, with layers of a thousandth on the radius 1. */
export function quarterRing(type, outer, { around = 4, move = (x) => x, glued = [] } = {}) {
  const cells = ["triangle", "quadrilateral"].includes(type) ? [10, around] : [10, around, 2];
  const place = ([s, t, ...z]) => {
    const [r, angle] = [1 + (outer - 1) * graded(s, 10), (Math.sign(outer - 1) * t * Math.PI) / 2];
    return move([r * Math.cos(angle), r * Math.sin(angle), ...z]);
  };
  return layeredGrid(type, cells, place, glued);
}
