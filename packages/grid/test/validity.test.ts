import { CurvedGrid, certifyGrid, checkGrid, structuredGrid, unstructuredGrid } from "@curved/grid";
import { describe, expect, it } from "vitest";

const reasons = (grid) => certifyGrid(grid).invalid.map(({ element, reason }) => `${element} ${reason}`);
const cells = (type, worldDimension, points, corners) =>
  unstructuredGrid({ worldDimension, points, elements: [{ type, corners }] });
/** Four triangles around a point. */
const fan = (centre, corners = [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4]) =>
  cells("triangle", 2, [0, 0, 1, 0, 1, 1, 0, 1, ...centre], corners);
const mirror = (grid) => new CurvedGrid(grid, (x) => x.with(0, -x[0]), { order: 1 });

describe("certifyGrid", () => {
  it("names the tangled element with a witness", () => {
    const line = structuredGrid({ cells: [4, 1] });
    const grid = new CurvedGrid(line, ([x, y]) => [x === 0.625 && y === 0 ? 0.55 : x, y], { order: 2 });
    const { status, invalid, worst, scaledJacobians } = certifyGrid(grid);
    expect(status).toBe("invalid");
    expect(invalid).toEqual([{ element: 2, reason: "tangled", witness: [0, 0], position: [0.5, 0] }]);
    expect(worst).toEqual({ element: 2, scaledJacobian: expect.closeTo(-0.2 / 2.2, 9) });
    expect(scaledJacobians[0]).toBeCloseTo(1, 9);
  });

  it.each([
    [[0, 1, 2, 0, 1, 3], "0 tangled"],
    [[0, 1, 3, 0, 1, 2], "1 tangled"],
    [[1, 0, 2, 1, 0, 3], "0 tangled"],
  ])("does not blame the neighbour of an element without area, with the corners %j", (corners, reason) => {
    const points = [0, 0, 1, 0, 2, 0, 0, 1];
    const elements = [{ type: "triangle", corners }];
    expect(reasons(unstructuredGrid({ worldDimension: 2, points, elements, allowDegenerate: true }))).toEqual([reason]);
  });

  it("accepts clockwise plane elements where that is only their numbering", () => {
    const clockwise = checkGrid(mirror(fan([0.5, 0.5])));
    expect(clockwise).toMatchObject({ status: "valid", orientation: { consistent: true } });
    expect(clockwise.worst.scaledJacobian).toBeCloseTo(1, 9);
    expect(clockwise.orientation.reversed).toHaveLength(4);
    const mixed = checkGrid(fan([0.5, 0.5], [1, 0, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4]));
    expect(mixed).toMatchObject({ status: "valid", orientation: { consistent: false } });
  });

  it("finds an element that is folded onto its neighbours, however it is numbered", () => {
    expect(reasons(fan([0.5, -0.2]))).toEqual(["0 folded"]);
    expect(reasons(mirror(fan([0.5, -0.2])))).toEqual(["0 folded"]);
    expect(reasons(fan([0.5, -0.2]).oriented())).toEqual(["0 folded"]);
    const inSpace = new CurvedGrid(fan([0.5, -0.2]), ([x, y]) => [x, y, x + y], { order: 1 });
    expect(reasons(inSpace)).toEqual(["0 folded", "1 folded", "3 folded"]);
    expect(reasons(cells("line", 2, [0, 0, 2, 2, 1, 1], [0, 1, 1, 2]))).toEqual(["0 folded", "1 folded"]);
    expect(reasons(fan([0.5, 0.5], [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4, 0, 1, 4]))).toContain("4 folded");
  });

  it("refuses mirrored solids until they are oriented", () => {
    const grid = mirror(structuredGrid({ cells: [2, 1, 1] }));
    expect(reasons(grid)).toEqual(["0 mirrored", "1 mirrored"]);
    expect(certifyGrid(grid.oriented()).status).toBe("valid");
  });

  it("accepts creases and periodic grids, and follows undecided elements", () => {
    expect(certifyGrid(structuredGrid({ cells: [1, 1, 1], shape: "simplex" }).boundary()).status).toBe("valid");
    expect(certifyGrid(structuredGrid({ cells: [1, 2], periodic: [true, true] })).status).toBe("valid");
    const dip = new CurvedGrid(structuredGrid({ cells: [1] }), ([x]) => (x - 0.4) ** 3 + 1e-3 * x, { order: 3 });
    expect(certifyGrid(dip, { maxSubdivisions: 0 })).toMatchObject({ status: "undecided", undecided: [0] });
    expect(certifyGrid(dip).status).toBe("valid");
  });

  it("refuses an exact grid", () => {
    const exact = new CurvedGrid(fan([0.5, 0.5]), {
      evaluate: (x) => [x[0], x[1]],
      jacobian: () => [
        [1, 0],
        [0, 1],
      ],
    });
    expect(() => certifyGrid(exact)).toThrow(/withOrder/);
  });
});

describe("checkGrid", () => {
  it("counts boundaries", () => {
    const tube = checkGrid(structuredGrid({ cells: [5, 2], periodic: [true, false] }));
    expect([tube.boundaryFaces.length, tube.boundaryComponents]).toEqual([10, 2]);
    const cube = structuredGrid({ cells: [2, 2, 2] });
    expect(checkGrid(cube)).toMatchObject({ boundaryComponents: 1, nonManifoldEdges: [], nonManifoldFaces: [] });
    expect(checkGrid(cube.boundary())).toMatchObject({ boundaryFaces: [], boundaryComponents: 0 });
  });

  it("finds non-manifold edges of surfaces and solids", () => {
    const points = [0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0];
    const book = cells("triangle", 3, points, [0, 1, 2, 0, 1, 3, 0, 1, 4]);
    const pinched = cells("tetrahedron", 3, points, [0, 2, 3, 1, 0, 4, 5, 1]);
    for (const grid of [book, pinched]) {
      const { status, nonManifoldEdges } = checkGrid(grid);
      expect(status).toBe("valid");
      expect(nonManifoldEdges.map((edge) => grid.entity(grid.dimension - 1, edge).vertexIndices())).toEqual([[0, 1]]);
    }
  });
});
