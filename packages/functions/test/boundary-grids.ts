import { structuredGrid, unstructuredGrid } from "@curved/grid";

export const SHAPES = ["triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"];

/** The box from `low` to 1 in n cells along each axis, with the groups "xmin" to "zmax". */
export function box(type, n, low = -1) {
  const d = SHAPES.indexOf(type) < 2 ? 2 : 3;
  const options = { cells: Array(d).fill(n), origin: Array(d).fill(low), size: Array(d).fill(1 - low) };
  const cubes = structuredGrid({
    ...options,
    shape: type === "triangle" || type === "tetrahedron" ? "simplex" : "cube",
  });
  if (type !== "prism" && type !== "pyramid") return cubes;
  const points = [...cubes.points];
  const pieces = {
    prism: ["012456", "321765"],
    pyramid: ["01238", "46578", "04158", "23678", "02468", "15378"],
  }[type];
  const corners = [...cubes.elements()].flatMap((cube) => {
    const own = cube.vertexIndices();
    if (type === "pyramid") own.push(points.push(...cube.geometry().center()) / 3 - 1);
    return [...pieces.join("")].map((j) => own[j]);
  });
  const grid = unstructuredGrid({ worldDimension: 3, points, elements: [{ type, corners }] });
  const faces = [...grid.entities(1)].map((face) => face.geometry().center());
  return grid.withGroups(
    cubes.groups.map(({ tag, name }, side) => ({
      dimension: 2,
      tag,
      name,
      entities: faces.flatMap((x, i) => (Math.abs(x[side >> 1] - (side % 2 ? 1 : low)) < 1e-9 ? [i] : [])),
    })),
  );
}

/** The quarter or eighth of the unit cross-polytope in one orthant, or all of it, around the origin. */
export function diamond(d, whole = true) {
  const axes = [0, 1, 2].slice(0, d);
  const points = [
    ...Array(d).fill(0),
    ...axes.flatMap((i) => [1, -1].flatMap((s) => axes.map((c) => (c === i ? s : 0)))),
  ];
  const corners = Array.from({ length: whole ? 2 ** d : 1 }, (_, k) => [
    0,
    ...axes.map((i) => 1 + 2 * i + ((k >> i) & 1)),
  ]);
  const type = d === 2 ? "triangle" : "tetrahedron";
  return unstructuredGrid({ worldDimension: d, points, elements: [{ type, corners: corners.flat() }] }).oriented();
}
