import {
  ConvergenceError,
  checkGeometry,
  elementTypes,
  Geometry,
  LocalFunctionGeometry,
  lagrangeBasis,
  norm,
  ParametrizedGeometry,
  referenceElement,
  subEntityGeometry,
} from "@curved/geometry";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bend, expectClose, expectError, shapes } from "./support.js";

describe.each(elementTypes)("conformance of a %s", (type) => {
  const { dimension } = referenceElement(type);
  const world = fc.integer({ min: Math.max(dimension, 1), max: 4 });
  const phase = fc.integer({ min: 0, max: 100 });

  test("ParametrizedGeometry, at any scale and place", () => {
    const placement = fc.constantFrom([1, 0], [1e-9, 0], [1e9, 0], [1, 1e6]);
    fc.assert(
      fc.property(world, phase, fc.integer({ min: 1, max: 4 }), placement, (w, p, order, [scale, shift]) => {
        const f = (x) =>
          bend(w, p)
            .evaluate(x)
            .map((c) => c * scale + shift);
        const subEntity = (codim, i) => {
          const local = subEntityGeometry(type, codim, i);
          return { geometry: new ParametrizedGeometry(local.type, order, (x) => f(local.global(x))) };
        };
        checkGeometry(new ParametrizedGeometry(type, order, f), { subEntity });
      }),
      { seed: 1, numRuns: 8 },
    );
  });

  test("ParametrizedGeometry of order 10 is the mapping to nine digits", () => {
    const geometry = new ParametrizedGeometry(type, 10, bend(3));
    const x = [0.21, 0.13, 0.37].slice(0, dimension);
    expectClose(geometry.global(x), bend(3).evaluate(x), 1e-9);
    expectClose(geometry.local(bend(3).evaluate(x)), x, 1e-9);
  });

  test("LocalFunctionGeometry", () => {
    fc.assert(
      fc.property(world, phase, (w, p) => {
        const subEntity = (codim, i) => {
          const localGeometry = subEntityGeometry(type, codim, i);
          return { geometry: new LocalFunctionGeometry(localGeometry.type, bend(w, p), { localGeometry }) };
        };
        checkGeometry(new LocalFunctionGeometry(type, bend(w, p)), { subEntity });
      }),
      { seed: 2, numRuns: 3 },
    );
  });
});

test("a curved local geometry enters the second derivatives", () => {
  const localGeometry = new ParametrizedGeometry("line", 2, ([t]) => [t, t * t]);
  const plane = {
    evaluate: ([x, y]) => [x, 2 * y],
    jacobian: () => [
      [1, 0],
      [0, 2],
    ],
    hessian: () => [
      [
        [0, 0],
        [0, 0],
      ],
      [
        [0, 0],
        [0, 0],
      ],
    ],
  };
  expectClose(new LocalFunctionGeometry("line", plane, { localGeometry }).meanCurvature([0]), 4);
});

describe("the conformance check finds", () => {
  class Parabola extends Geometry {
    constructor(slope) {
      super("line", 2);
      this.slope = slope;
    }
    global = ([t]) => [t, t * t];
    jacobianTransposed = ([t]) => [[1, this.slope * t]];
  }
  test("no fault in a user's right geometry", () => {
    checkGeometry(new Parabola(2));
    expectClose(new Parabola(2).volume(), Math.sqrt(5) / 2 + Math.asinh(2) / 4);
  });
  test("a wrong derivative", () =>
    expectError(() => checkGeometry(new Parabola(2.001)), "NOT_CONFORMING", /jacobianTransposed/));
  test("a wrong second derivative", () => {
    const wrong = { ...bend(3), hessian: bend(3, 1).hessian };
    expectError(() => checkGeometry(new LocalFunctionGeometry("triangle", wrong)), "NOT_CONFORMING", /hessian/);
  });
  test("a sub-entity that is elsewhere", () => {
    const subEntity = () => ({ geometry: new ParametrizedGeometry("vertex", 1, [[0, 0]]) });
    expectError(() => checkGeometry(new Parabola(2), { subEntity }), "NOT_CONFORMING", /sub-entity 1/);
  });
});

describe("curvatures", () => {
  test("of a paraboloid", () => {
    const geometry = new ParametrizedGeometry("quadrilateral", 2, ([x, y]) => [x, y, -1.5 * x * x + 0.25 * y * y]);
    expectClose(geometry.normal([0, 0]), [0, 0, 1]);
    expectClose(geometry.weingarten([0, 0]), [
      [3, 0, 0],
      [0, -0.5, 0],
      [0, 0, 0],
    ]);
    expectClose(geometry.principalCurvatures([0, 0]), [3, -0.5]);
    const [x, y] = [0.3, 0.8];
    const [p, q] = [-3 * x, 0.5 * y];
    const g = 1 + p * p + q * q;
    const mean = -((1 + q * q) * -3 + (1 + p * p) * 0.5) / g ** 1.5;
    expectClose(geometry.gaussianCurvature([x, y]), -1.5 / g ** 2);
    expectClose(geometry.meanCurvature([x, y]), mean);
    expectClose(
      geometry.curvatureVector([x, y]),
      geometry.normal([x, y]).map((c) => -mean * c),
    );
  });

  test("of a counter-clockwise circle and of a helix", () => {
    const arc = new ParametrizedGeometry("line", 10, ([t]) => [2 * Math.cos(t), 2 * Math.sin(t)]);
    expectClose(arc.normal([0.5]), [Math.cos(0.5), Math.sin(0.5)], 1e-10);
    expectClose(arc.principalCurvatures([0.5]), [0.5], 1e-9);
    const helix = new ParametrizedGeometry("line", 10, ([t]) => [2 * Math.cos(t), 2 * Math.sin(t), t]);
    expectClose(norm(helix.curvatureVector([0.4])), 2 / 5, 1e-9);
    expectError(() => helix.normal([0.4]), "DIMENSION_MISMATCH", /world of dimension 2, not 3/);
  });

  test("of a three-dimensional graph in four dimensions", () => {
    const graph = new ParametrizedGeometry("tetrahedron", 2, ([x, y, z]) => [x, y, z, x * x + 2 * y * y + 3 * z * z]);
    expectClose(graph.normal([0, 0, 0]), [0, 0, 0, -1]);
    expectClose(graph.principalCurvatures([0, 0, 0]), [6, 4, 2]);
  });
});

describe("local", () => {
  const patch = new ParametrizedGeometry("triangle", 2, ([x, y]) => [x, y, -x * x - y * y]);

  test.each([0.01, 1, 30])("finds the foot of a point at the distance %d from a surface", (height) => {
    const foot = [0.6, 0.1];
    const x = patch.global(foot).map((c, i) => c + height * patch.normal(foot)[i]);
    expectClose(patch.local(x), foot, 1e-11);
  });

  test("takes a tolerance and a limit, and reports the residual", () => {
    const x = patch.global([0.9, 0.05]);
    expect(() => patch.local(x, { maxIterations: 1 })).toThrow(ConvergenceError);
    expectClose(patch.local(x, { maxIterations: 3, tolerance: 0.1 }), [0.9, 0.05], 0.01);
  });

  test("fails where there is no preimage", () => {
    const fold = new ParametrizedGeometry("line", 2, ([t]) => [(t + 1) ** 2]);
    expectError(() => fold.local([-1]), "NOT_CONVERGED", /\(-1\) in the line/);
  });
});

test.each(shapes)("a stretched %s is affine, with the volume of its determinant", (type) => {
  const { dimension, volume } = referenceElement(type);
  const stretch = (x) => x.map((c, i) => 5 + (i + 2) * c + (x[i + 1] ?? 0));
  const geometry = new ParametrizedGeometry(type, 3, stretch);
  expect([geometry.affine, new ParametrizedGeometry(type, 3, bend(3)).affine]).toEqual([true, false]);
  expectClose(geometry.volume(), volume * [2, 6, 24][dimension - 1], 1e-12);
  expectClose(geometry.corners(), lagrangeBasis(type, 1).nodes.map(stretch));
});

test("results are fresh arrays, or fill the given one", () => {
  const geometry = new ParametrizedGeometry("triangle", 1, [
    [0, 0],
    [2, 0],
    [0, 2],
  ]);
  const [first, out, matrix] = [geometry.global(Float64Array.of(0.5, 0)), [9, 9, 9], []];
  expect(geometry.global([0, 0.5], out)).toBe(out);
  expect(geometry.jacobianInverseTransposed([0, 0], matrix)).toBe(matrix);
  expectClose([first, out, matrix], [1, 0, 0, 1, 0.5, 0, 0, 0.5]);
});

test("faults name the element and the cause", () => {
  const name = "element 7";
  const flat = new ParametrizedGeometry(
    "triangle",
    1,
    [
      [0, 0, 0],
      [0.1, 0.1, 0.1],
      [0.3, 0.3, 0.3],
    ],
    { name },
  );
  expectError(() => flat.normal([0.2, 0.2]), "DEGENERATE_ELEMENT", /element 7.*degenerate/);
  expectError(() => flat.local([0, 0, 0]), "DEGENERATE_ELEMENT", /element 7/);
  expectError(() => flat.local([0, 0]), "DIMENSION_MISMATCH", /element 7 have 3 coordinates/);
  expectError(
    () => new ParametrizedGeometry("triangle", 2, ([x, y]) => [x / x, y], { name }),
    "NOT_FINITE",
    /element 7 gives NaN at local \(0, 0\)/,
  );
  expectError(() => new ParametrizedGeometry("triangle", 2, ([x]) => [x], { name }), "DIMENSION_MISMATCH", /element 7/);
  expectError(
    () => new ParametrizedGeometry("triangle", 2, [[0, 0]], { name }),
    "DIMENSION_MISMATCH",
    /6 points for element 7/,
  );
  expectError(
    () => new LocalFunctionGeometry("line", { evaluate: (x) => x }, { name }),
    "NOT_DIFFERENTIABLE",
    /element 7/,
  );
  const once = new LocalFunctionGeometry(
    "line",
    { evaluate: ([t]) => [t, Math.log(t)], jacobian: ([t]) => [[1], [1 / t]] },
    { name },
  );
  expectError(() => once.meanCurvature([0.5]), "NOT_DIFFERENTIABLE", /element 7 has no second/);
  expectError(() => once.global([-1]), "NOT_FINITE", /element 7/);
  const transposed = { evaluate: ([t]) => [t, t], jacobian: () => [[1, 1]] };
  expectError(
    () => new LocalFunctionGeometry("line", transposed, { name }).volume(),
    "DIMENSION_MISMATCH",
    /Jacobian of element 7/,
  );
});
