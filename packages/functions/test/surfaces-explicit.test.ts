import { ExplicitSurfaceProjection, SphereProjection } from "@curved/functions";
import { crossProduct, distance, dot } from "@curved/geometry";
import { CurvedGrid, structuredGrid, unstructuredGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { errorOf, expectClose, randomNumbers } from "./surfaces-helpers.js";

const minus = (a, b) => a.map((value, c) => value - b[c]);
const along = (a, t, v) => a.map((value, c) => value + t * v[c]);

function soup(triangles) {
  const corners = triangles.flat().map((_, i) => i);
  return unstructuredGrid({
    worldDimension: 3,
    points: triangles.flat(2),
    elements: [{ type: "triangle", corners }],
    allowDegenerate: true,
  });
}

/** The nearest of the three edges and, if the point is over it, the plane. */
function bruteForce(x, triangle) {
  const edges = triangle.map((a, i) => [a, minus(triangle[(i + 1) % 3], a)]);
  const candidates = edges.map(([a, v]) => along(a, Math.max(0, Math.min(1, dot(minus(x, a), v) / dot(v, v) || 0)), v));
  const n = crossProduct([edges[0][1], edges[1][1]]);
  const isOver = dot(n, n) > 1e-26 && edges.every(([a, v]) => dot(crossProduct([v, minus(x, a)]), n) > 0);
  if (isOver) return along(x, -dot(minus(x, triangle[0]), n) / dot(n, n), n);
  return candidates.reduce((a, b) => (distance(x, a) <= distance(x, b) ? a : b));
}

/** Plain triangles, needles and caps down to no width, lines and points. */
function randomTriangles(random, count) {
  const vector = () => [random(), random(), random()];
  return Array.from({ length: count }, (_, i) => {
    const [a, v] = [vector(), vector().map((value) => value / 2)];
    const width = [0.2, 10 ** (-17 * Math.abs(random())), 1e-5, 0][i % 4];
    const apex = along(along(a, i % 3 ? Math.abs(random()) : 1, v), width, vector());
    return i % 50 === 49 ? [a, a, a] : [a, along(a, 1, v), apex];
  });
}

test.each([
  [1, 0],
  [1e-9, 0],
  [1e9, 0],
  [1, 1e6],
])("the projection equals brute force on slivers of size %d at %d", (size, shift) => {
  const random = randomNumbers(17);
  const triangles = randomTriangles(random, 200);
  const place = (x) => x.map((value) => value * size + shift);
  const projection = new ExplicitSurfaceProjection(soup(triangles.map((t) => t.map(place))));
  const tolerance = size * 1e-14 + shift * 1e-15;
  for (let i = 0; i < 300; i++) {
    const [a, b] = triangles[i % 200];
    const spread = 10 ** (3 * random() - 2);
    const x = along(a, Math.abs(random()), minus(b, a)).map((value) => value + spread * random());
    const { point, element, distance: found } = projection.closest(place(x));
    expectClose(found, size * Math.min(...triangles.map((t) => distance(x, bruteForce(x, t)))), tolerance);
    expectClose(distance(point, place(x)), found, tolerance);
    expectClose(found, size * distance(x, bruteForce(x, triangles[element])), tolerance);
  }
});

test("the nearest-vertex method misses a long triangle, unless it looks at enough neighbours", () => {
  const grid = soup([
    [
      [-9, 0, 0],
      [9, 0, 0],
      [9, 1, 0],
    ],
    [
      [0, 0, 2],
      [1, 0, 3],
      [0, 1, 3],
    ],
  ]);
  const x = [0, 0.1, 0.5];
  const project = (options) => new ExplicitSurfaceProjection(grid, options).evaluate(x);
  expectClose(project({}), [0, 0.1, 0], 1e-14);
  expectClose(project({ method: "nearest-vertex" }), [0, 0, 2], 1e-14);
  expectClose(project({ method: "nearest-vertex", neighbors: 4 }), [0, 0.1, 0], 1e-14);
  expectClose(project({ method: "nearest-vertex", neighbors: 99 }), [0, 0.1, 0], 1e-14);
});

const box = (cells) => structuredGrid({ cells, size: cells.map(() => 2), origin: cells.map(() => -1) });

test("quadrilaterals and lines work, with outward normals", () => {
  const cube = new ExplicitSurfaceProjection(box([3, 3, 3]).boundary());
  expectClose(cube.evaluate([0.1, -0.7, 0.2]), [0.1, -1, 0.2], 1e-15);
  expectClose(cube.normal([0.1, -0.7, 0.2]), [0, -1, 0], 1e-15);
  expectClose(cube.evaluate([2, 3, 4]), [1, 1, 1], 1e-15);
  const square = new ExplicitSurfaceProjection(box([3, 3]).boundary());
  expectClose(square.evaluate([3, 0.2], [7, 7, 7]), [1, 0.2], 1e-15);
  expectClose([square.normal([3, 0.2]), square.normal([0.1, -0.9])], [1, 0, 0, -1], 1e-15);
});

test("a triangle without area lends no normal", () => {
  const grid = soup([
    [
      [0, 0, 0],
      [-1, 0, 0],
      [-2, 0, 0],
    ],
    [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
    ],
  ]);
  expectClose(new ExplicitSurfaceProjection(grid).normal([-1, 0, 1]), [0, 0, 1], 1e-15);
});

test("the cache changes no result, also when it overflows", () => {
  const sphere = new CurvedGrid(box([4, 4, 4]).boundary(), new SphereProjection(), { order: 1 });
  const [cached, plain] = [true, false].map((cached) => new ExplicitSurfaceProjection(sphere, { cached }));
  let differences = 0;
  for (let pass = 0; pass < 2; pass++) {
    const random = randomNumbers(23);
    for (let i = 0; i < 80_000; i++) {
      const x = [random(), random(), 1];
      differences += Number(distance(cached.evaluate(x), plain.evaluate(x)) !== 0);
    }
  }
  expect(differences).toBe(0);
});

test("many equal triangles, and sizes that fall geometrically, make no deep tree", () => {
  const at = (s) => [
    [s, 0, 0],
    [s, s, 0],
    [s, 0, s],
  ];
  const triangles = Array.from({ length: 600 }, (_, i) => at(i < 300 ? 2 ** -i : 1));
  expect(new ExplicitSurfaceProjection(soup(triangles)).closest([2 ** -200, 0, 0])).toHaveProperty("element", 200);
});

test("what it cannot do is refused", () => {
  const surface = box([1, 1, 1]).boundary();
  const code = (job) => errorOf(job).code;
  expect(errorOf(() => new ExplicitSurfaceProjection(box([1, 1, 1]))).message).toContain("boundary()");
  const curved = new CurvedGrid(surface, new SphereProjection(), { order: 2 });
  expect(code(() => new ExplicitSurfaceProjection(curved, { method: "nearest-vertex" }))).toBe("UNSUPPORTED");
  expect(code(() => new ExplicitSurfaceProjection(surface, { neighbors: 3 }))).toBe("INVALID_ARGUMENT");
  expect(code(() => new ExplicitSurfaceProjection(surface, { method: "fast" }))).toBe("INVALID_ARGUMENT");
  expect(code(() => new ExplicitSurfaceProjection(surface).evaluate([0, 0, Number.NaN]))).toBe("NOT_FINITE");
  expect(code(() => new ExplicitSurfaceProjection(surface).evaluate([0, 0]))).toBe("DIMENSION_MISMATCH");
  expect(code(() => new ExplicitSurfaceProjection(surface).meanCurvature([0, 0, 2]))).toBe("NOT_DIFFERENTIABLE");
});
