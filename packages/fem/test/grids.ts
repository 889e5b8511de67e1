import { SphereProjection } from "@curved/functions";
import { referenceElement } from "@curved/geometry";
import { CurvedGrid, structuredGrid, unstructuredGrid } from "@curved/grid";

export function box(dimension, cells, shape: "cube" | "simplex" = "simplex", size = 1) {
  return structuredGrid({ size: new Array(dimension).fill(size), cells: new Array(dimension).fill(cells), shape });
}

function single(type) {
  const { corners, dimension } = referenceElement(type);
  return unstructuredGrid({
    worldDimension: dimension,
    points: corners.flat(),
    elements: [{ type, corners: corners.map((_, i) => i) }],
  });
}

/** A cube with a prism at its side, a pyramid on top, and a tetrahedron on that. */
const mixedSolid = unstructuredGrid({
  worldDimension: 3,
  points: [...referenceElement("hexahedron").corners.flat(), 2, 0, 0, 2, 0, 1, 0.5, 0.5, 2, 0.5, -0.7, 1.7],
  elements: [
    { type: "hexahedron", corners: [0, 1, 2, 3, 4, 5, 6, 7] },
    { type: "prism", corners: [1, 8, 3, 5, 9, 7] },
    { type: "pyramid", corners: [4, 5, 6, 7, 10] },
    { type: "tetrahedron", corners: [4, 5, 10, 11] },
  ],
});

const mixedPlane = unstructuredGrid({
  worldDimension: 2,
  points: [0, 0, 1, 0, 0, 1, 1.2, 0.9, 2, 0.3],
  elements: [
    { type: "quadrilateral", corners: [0, 1, 2, 3] },
    { type: "triangle", corners: [1, 4, 3] },
  ],
});

/** A small flat grid of each kind. */
export const flatGrids = {
  line: box(1, 2),
  triangle: box(2, 1),
  quadrilateral: box(2, 1, "cube"),
  mixedPlane,
  tetrahedron: single("tetrahedron"),
  hexahedron: single("hexahedron"),
  prism: single("prism"),
  pyramid: single("pyramid"),
  mixedSolid,
};

/** Bends a grid smoothly, and adds `lift` dimensions to its world. */
export function bent(grid, order, lift = 0) {
  const mapping = (x) => [
    ...x.map((c, i) => c + 0.1 * Math.sin(x[(i + 1) % x.length] + i)),
    ...[0.3 * Math.cos(x[0] + 2 * x.at(-1)), 0.2 * x[0] ** 2].slice(0, lift),
  ];
  return new CurvedGrid(grid, mapping, { order });
}

export const octahedron = unstructuredGrid({
  worldDimension: 3,
  points: [1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1],
  elements: [{ type: "triangle", corners: [0, 1, 2, 3].flatMap((i) => [i, (i + 1) % 4, 4, (i + 1) % 4, i, 5]) }],
});

export function sphere(level, order?) {
  return new CurvedGrid(octahedron.refined(level), new SphereProjection(1), { order });
}

/** The same simplices without their hierarchy. */
export function withoutHierarchy({ worldDimension, points, topology }) {
  return unstructuredGrid({
    worldDimension,
    points,
    elements: [{ type: topology.shapes[0], corners: topology.corners }],
  });
}

/** The boundary faces whose centres pass a test, as a group. */
export function facesWhere(grid, name, tag, test) {
  const entities = [...grid.entities(1)].filter((face) => test(face.geometry().center())).map((face) => face.index);
  return { dimension: grid.dimension - 1, name, tag, entities };
}

/** The unit ball of 8 tetrahedra, refined, with its boundary nodes on the sphere. */
export function ball(level, order) {
  const solid = unstructuredGrid({
    worldDimension: 3,
    points: [...octahedron.points, 0, 0, 0],
    elements: [
      { type: "tetrahedron", corners: [0, 1, 2, 3].flatMap((i) => [6, i, (i + 1) % 4, 4, 6, (i + 1) % 4, i, 5]) },
    ],
  });
  // Smooth on each of the 8, and the identity to fourth order at the centre.
  const round = (x) => {
    const [sum, length] = [x.reduce((total, c) => total + Math.abs(c), 0), Math.hypot(...x)];
    return x.map((c) => (c === 0 ? 0 : c * (1 + sum ** 3 * (sum / length - 1))));
  };
  return new CurvedGrid(solid.refined(level), round, { order });
}

/** The order of convergence between two errors on grids of widths h and h/2. */
export function orderOf([coarse, fine]) {
  return Math.log2(coarse / fine);
}
