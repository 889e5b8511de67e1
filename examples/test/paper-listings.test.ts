// The C++ listings of the paper's sections 1 to 5, in their order.
import {
  AnalyticDiscreteFunction,
  AnalyticGridFunction,
  DiscreteGridViewFunction,
  LagrangeSpace,
} from "@curved/functions";
import { distance, LocalFunctionGeometry, norm, ParametrizedGeometry, subEntityGeometry } from "@curved/geometry";
import { CurvedGrid, measure, structuredGrid } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { describe, expect, test } from "vitest";
import { torus } from "../../packages/geometry/test/support.js";

const { referenceGrid } = await readGmsh(new URL("../../benchmarks/data/sphere.msh", import.meta.url));
const sphere = (x) => x.map((c) => c / norm(x));
const order = 4;
const expectSphere = (grid) => expect(measure(grid)).toBeCloseTo(4 * Math.PI, 3);

test("1.1: the initial example", () => {
  expectSphere(new CurvedGrid(referenceGrid, new AnalyticDiscreteFunction(sphere, { order })));
});

describe("3: geometries on a periodic square", () => {
  const square = structuredGrid({ size: [2 * Math.PI, 2 * Math.PI], cells: [8, 16], periodic: [true, true] });
  const torusGridFunction = new AnalyticGridFunction(torus);
  const total = (geometryOf) => [...square.elements()].reduce((sum, e) => sum + geometryOf(e).volume(), 0);

  test("LocalFunctionGeometry with the identity as its local geometry, and with none", () => {
    const localGeometry = subEntityGeometry("quadrilateral", 0, 0);
    for (const options of [{ localGeometry }, {}]) {
      const area = total((e) => new LocalFunctionGeometry(e.type, torusGridFunction.localFunction(e), options));
      expect(area).toBeCloseTo(8 * Math.PI ** 2, 10);
    }
  });

  test("LocalFunctionGeometry of a sub-entity, with the traits of its Newton method", () => {
    const element = square.element(0);
    const localGeometry = element.localGeometry(1, 0);
    const edge = new LocalFunctionGeometry("line", torusGridFunction.localFunction(element), { localGeometry });
    expect(edge.volume()).toBeCloseTo((3 * 2 * Math.PI) / 16, 12);
    const [t] = edge.local(torus.evaluate([0, Math.PI / 32]), { tolerance: 1e-10, maxIterations: 10 });
    expect(t).toBeCloseTo(0.25, 10);
  });

  test("ParametrizedGeometry from a function of local coordinates", () => {
    const area = total(
      (e) => new ParametrizedGeometry(e.type, order, (local) => torus.evaluate(e.geometry().global(local))),
    );
    expect(area).toBeCloseTo(8 * Math.PI ** 2, 3);
  });

  test("4: the constructor without an order", () => {
    expect(measure(new CurvedGrid(square, torusGridFunction))).toBeCloseTo(8 * Math.PI ** 2, 10);
  });
});

test("4.1: a callable and an order", () => {
  expectSphere(new CurvedGrid(referenceGrid, sphere, { order }));
});

test("4.1 and 5: a discrete function with three components, and its update after refinement", () => {
  const position = new DiscreteGridViewFunction(new LagrangeSpace(referenceGrid, { order, components: 3 }));
  position.interpolate(sphere);
  expect(norm(position.coefficients.subarray(30, 33))).toBeCloseTo(1, 14);
  expectSphere(new CurvedGrid(referenceGrid, position));

  const refined = referenceGrid.refinedAt([0, 1, 2]);
  expectSphere(new CurvedGrid(refined, position.transferredTo(refined)));
});

test("5: an analytic function is exact, and its discrete form has derivatives", () => {
  const element = referenceGrid.element(0);
  const exact = new AnalyticGridFunction(sphere).localFunction(element);
  const discrete = new AnalyticDiscreteFunction(sphere, { order }).localFunction(element);
  expect(norm(exact.evaluate([0.3, 0.3]))).toBeCloseTo(1, 14);
  expect(exact.jacobian).toBeUndefined();
  const normal = new LocalFunctionGeometry(element.type, discrete).normal([0.3, 0.3]);
  expect(distance(normal, exact.evaluate([0.3, 0.3]))).toBeLessThan(0.01);
});
