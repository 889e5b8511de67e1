import { assembleMatrix, assembleVector, dot, grad, inner, maxError, runtimeInfo, solve } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { afterEach, expect, test, vi } from "vitest";
import { Arena } from "../../linalg/src/runtime/arena.js";
import { box } from "./grids.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test.each([
  [1, "multigrid"],
  [3, "multigrid"],
  [3, "direct"],
])("addresses past 2 GiB work, for %i components and %s", (components, preconditioner) => {
  const { reserve } = Arena.prototype;
  vi.spyOn(Arena.prototype, "reserve").mockImplementation(function (this: Arena, bytes) {
    this.top = Math.max(this.top, 2 ** 31 - 2 ** 16);
    return reserve.call(this, bytes);
  });
  const space = new LagrangeSpace(box(2, 16).refined(1), { order: 2, components });
  const each = (f) => (x) => new Array(components).fill(f(x));
  const exact = each(([x, y]) => x * y);
  const matrix = assembleMatrix(space, (u, v, at) => inner(grad(u), grad(v)).plus(inner(dot(grad(u), at.position), v)));
  const load = assembleVector(space, (v, at) => inner(at.value(exact), v).times(2));
  expect(maxError(solve(matrix, load, { dirichlet: { value: exact }, preconditioner }).solution, exact)).toBeLessThan(
    1e-8,
  );
});

test("a loose tolerance is met on a fine grid, where the residual lags behind the error", () => {
  const space = new LagrangeSpace(box(1, 20_000));
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const { solution } = solve(
    matrix,
    assembleVector(space, (v) => v.times(2)),
    { dirichlet: {}, tolerance: 1e-2, preconditioner: "multigrid" },
  );
  expect(maxError(solution, ([x]) => x * (1 - x))).toBeLessThan(1e-2);
});

test("without shared memory there is one thread", () => {
  vi.stubGlobal("crossOriginIsolated", false);
  expect(runtimeInfo()).toEqual({ kernels: "wasm-simd", sharedMemory: false, threads: 1 });
});
