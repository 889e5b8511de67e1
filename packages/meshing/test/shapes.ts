import { unstructuredGrid } from "@curved/grid";

/** A surface from polygons of three or four points each; equal points are joined. */
export function surface(polygons) {
  const numbers = new Map();
  const points = [];
  const number = (x) => {
    if (!numbers.has(`${x}`)) numbers.set(`${x}`, points.push(...x) / 3 - 1);
    return numbers.get(`${x}`);
  };
  const triangles = polygons.filter((p) => p.length === 3).flatMap((p) => p.map(number));
  const quadrilaterals = polygons.filter((p) => p.length === 4).flatMap(([a, b, c, d]) => [a, b, d, c].map(number));
  const elements = [
    { type: "triangle", corners: triangles },
    { type: "quadrilateral", corners: quadrilaterals },
  ];
  return unstructuredGrid({ worldDimension: 3, points, elements, allowDegenerate: true });
}

export const halved = (polygons) =>
  polygons.flatMap(([a, b, c, d]) =>
    d
      ? [
          [a, b, c],
          [a, c, d],
        ]
      : [[a, b, c]],
  );

export const mapped = (polygons, f) => polygons.map((polygon) => polygon.map(f));

/** The faces of the unit cube, facing outwards. */
export const cube = [0, 1, 2].flatMap((axis) =>
  [0, 1].map((side) => {
    const face = ["00", "10", "11", "01"].map(([u, v]) => [0, 1, 2].map((c) => [side, +u, +v][(c - axis + 3) % 3]));
    return side ? face : face.toReversed();
  }),
);

/** A cylinder of radius 1 as CAD programs export it: slivers along the side, and caps fanned from a point of the rim. */
export function cylinder(sides, height) {
  const at = (i, z) => [
    Math.cos((2 * Math.PI * (i % sides)) / sides),
    Math.sin((2 * Math.PI * (i % sides)) / sides),
    z,
  ];
  const polygons = [];
  for (let i = 0; i < sides; i++) {
    polygons.push([at(i, 0), at(i + 1, 0), at(i + 1, height), at(i, height)]);
    if (i > 0 && i < sides - 1)
      polygons.push([at(0, 0), at(i + 1, 0), at(i, 0)], [at(0, height), at(i, height), at(i + 1, height)]);
  }
  return halved(polygons);
}

/** The quadrilaterals of f(i, j) on an n by m lattice. */
export function sheet(n, m, f) {
  return Array.from({ length: n * m }, (_, k) => {
    const [i, j] = [k % n, Math.floor(k / n)];
    return [f(i, j), f(i + 1, j), f(i + 1, j + 1), f(i, j + 1)];
  });
}

export const torus = (n, m) =>
  sheet(n, m, (i, j) => {
    const [u, v] = [(2 * Math.PI * (i % n)) / n, (2 * Math.PI * (j % m)) / m];
    return [(2 + Math.cos(v)) * Math.cos(u), (2 + Math.cos(v)) * Math.sin(u), Math.sin(v)];
  });

export const moebius = (n, m) =>
  sheet(n, m, (i, j) => {
    const [u, v] = i === n ? [0, (m / 2 - j) / m] : [(2 * Math.PI * i) / n, (j - m / 2) / m];
    return [(2 + v * Math.cos(u / 2)) * Math.cos(u), (2 + v * Math.cos(u / 2)) * Math.sin(u), v * Math.sin(u / 2)];
  });

/** Three unit squares that share the edge x = y = 0. */
export const fins = [
  [1, 0],
  [-1, 0],
  [0, 1],
].map(([x, y]) => [
  [0, 0, 0],
  [x, y, 0],
  [x, y, 1],
  [0, 0, 1],
]);
