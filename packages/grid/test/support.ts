import { referenceElement } from "@curved/geometry";
import { structuredGrid, unstructuredGrid } from "@curved/grid";

export * from "../../geometry/test/support.js";

/** Unit cubes in a row along x, each kept or cut into prisms or pyramids. Together they fill [0, n] x [0, 1]². */
function cubes(kinds) {
  const points = Array.from({ length: kinds.length + 1 }, (_, x) => [x, 0, 0, x, 1, 0, x, 0, 1, x, 1, 1]).flat();
  const elements = kinds.flatMap((kind, x) => {
    const cube = [0, 4, 1, 5, 2, 6, 3, 7].map((p) => 4 * x + p);
    if (kind === "hexahedron") return [{ type: kind, corners: cube }];
    if (kind === "prism") return [{ type: kind, corners: [0, 1, 2, 4, 5, 6, 3, 2, 1, 7, 6, 5].map((c) => cube[c]) }];
    const apex = points.push(x + 0.5, 0.5, 0.5) / 3 - 1;
    return referenceElement("hexahedron")
      .subEntities(1)
      .map(({ corners }, f) => {
        const [a, b, c, d] = corners.map((corner) => cube[corner]);
        if (kind === "mixed" && f > 1) return { type: "tetrahedron", corners: [a, b, c, apex, d, c, b, apex] };
        return { type: "pyramid", corners: [a, b, c, d, apex] };
      });
  });
  return unstructuredGrid({ worldDimension: 3, points, elements }).oriented();
}

/** A grid of a box for each shape, and two mixed ones. */
export const boxes = {
  line: () => structuredGrid({ cells: [3], size: [2] }),
  triangle: () => structuredGrid({ cells: [2, 2], size: [2, 1], shape: "simplex" }),
  quadrilateral: () => structuredGrid({ cells: [2, 2], size: [2, 1] }),
  mixedPlane: () =>
    unstructuredGrid({
      worldDimension: 2,
      points: [0, 0, 1.2, 0, 2, 0, 0, 1, 0.9, 1, 2, 1],
      elements: [
        { type: "triangle", corners: [1, 2, 4, 2, 5, 4] },
        { type: "quadrilateral", corners: [0, 1, 3, 4] },
      ],
    }),
  tetrahedron: () => structuredGrid({ cells: [1, 1, 1], size: [2, 1, 1], shape: "simplex" }),
  hexahedron: () => structuredGrid({ cells: [2, 1, 1], size: [2, 1, 1] }),
  prism: () => cubes(["prism", "prism"]),
  pyramid: () => cubes(["pyramid", "pyramid"]),
  mixedSolid: () => cubes(["hexahedron", "mixed", "prism"]),
};

export const boxLength = (name) => (name === "mixedSolid" ? 3 : 2);

export function octahedron(scale = 1) {
  const points = [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1].map((c) => c * scale);
  const corners = [0, 1].flatMap((x) =>
    [2, 3].flatMap((y) => [4, 5].flatMap((z) => ((x + y + z) % 2 ? [x, z, y] : [x, y, z]))),
  );
  return unstructuredGrid({ worldDimension: 3, points, elements: [{ type: "triangle", corners }] });
}

export const onSphere = (radius) => (x) => x.map((c) => (radius * c) / Math.hypot(...x));

/** Every order of an element's corners that keeps its edges: its rotations and reflections. */
function symmetries(type) {
  const element = referenceElement(type);
  const edges = element.subEntities(element.dimension - 1).map((edge) => edge.corners);
  const joined = (a, b) => edges.some((edge) => edge.includes(a) && edge.includes(b));
  return element.corners.reduce(
    (starts, _, next) =>
      starts.flatMap((start) =>
        [...element.corners.keys()]
          .filter((c) => !start.includes(c) && start.every((image, i) => joined(image, c) === joined(i, next)))
          .map((c) => [...start, c]),
      ),
    [[]],
  );
}

/** The same grid with points and elements in random order, and each element turned or mirrored at random. */
export function shuffled(grid, seed) {
  let state = seed + 1;
  const random = (n) => {
    state = (state * 48271) % 2147483647;
    return (state >> 8) % n;
  };
  const permutation = (n) =>
    Array.from({ length: n }, (_, i) => [random(1e6), i])
      .sort((a, b) => a[0] - b[0])
      .map(([, i]) => i);
  const { topology, worldDimension: w } = grid;
  const old = permutation(topology.pointCount);
  const elements = permutation(grid.size()).map((e) => {
    const type = topology.elementType(e);
    const orders = symmetries(type);
    return {
      type,
      corners: orders[random(orders.length)].map((c) => old.indexOf(topology.corners[e * topology.cornerStride + c])),
    };
  });
  const periodic = topology.periodicity.map((image) =>
    old.flatMap((p, n) => (image[p] < 0 ? [] : [n, old.indexOf(image[p])])),
  );
  return unstructuredGrid({
    worldDimension: w,
    points: old.flatMap((p) => [...grid.points.subarray(p * w, p * w + w)]),
    elements,
    periodic,
  });
}

export function eulerCharacteristic(grid) {
  let sum = 0;
  for (let codim = 0; codim <= grid.dimension; codim++) sum += (-1) ** (grid.dimension - codim) * grid.size(codim);
  return sum;
}

export const intersections = (grid) => [...grid.elements()].flatMap((element) => [...element.intersections()]);
