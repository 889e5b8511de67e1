import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { assembleMatrix, assembleVector, dot, grad, inner, maxError, runtimeInfo, solve } from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { buildSync } from "esbuild";
import { afterEach, expect, test, vi } from "vitest";
import { Arena } from "../src/runtime/arena.js";
import { box } from "./grids.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test.each([1, 3])("addresses past 2 GiB work, for %i components", (components) => {
  const { allocate } = Arena.prototype;
  vi.spyOn(Arena.prototype, "allocate").mockImplementation(function (this: Arena, bytes) {
    this.top = Math.max(this.top, 2 ** 31 - 2 ** 16);
    return allocate.call(this, bytes);
  });
  const space = new LagrangeSpace(box(2, 16).refined(1), { order: 2, components });
  const each = (f) => (x) => new Array(components).fill(f(x));
  const exact = each(([x, y]) => x * y);
  const matrix = assembleMatrix(space, (u, v, at) => inner(grad(u), grad(v)).plus(inner(dot(grad(u), at.position), v)));
  const load = assembleVector(space, (v, at) => inner(at.value(exact), v).times(2));
  expect(maxError(solve(matrix, load, { dirichlet: { value: exact } }).solution, exact)).toBeLessThan(1e-8);
});

test("a loose tolerance is met on a fine grid, where the residual lags behind the error", () => {
  const space = new LagrangeSpace(box(1, 20_000));
  const matrix = assembleMatrix(space, (u, v) => inner(grad(u), grad(v)));
  const { solution } = solve(
    matrix,
    assembleVector(space, (v) => v.times(2)),
    { dirichlet: {}, tolerance: 1e-2 },
  );
  expect(maxError(solution, ([x]) => x * (1 - x))).toBeLessThan(1e-2);
});

test("without shared memory there is one thread", () => {
  vi.stubGlobal("crossOriginIsolated", false);
  expect(runtimeInfo()).toEqual({ kernels: "wasm-simd", sharedMemory: false, threads: 1 });
});

test("a minified bundle starts its workers, which take tasks and let the process end", () => {
  const contents = `
    import { Engine } from "../src/runtime/engine.js";
    import { Kernel } from "../src/runtime/protocol.js";
    const engine = new Engine(2);
    const x = engine.putReals([3, 4]);
    engine.wake();
    const ticket = engine.submit(Kernel.dot, 0, 2, [x, x, x]);
    Atomics.wait(engine.words(0, ticket + 1), ticket, Kernel.dot, 60000);
    console.log(engine.reals(x, 1)[0]);`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    ...{ bundle: true, minify: true, write: false, platform: "node", format: "esm", conditions: ["@curved/source"] },
  });
  const output = execFileSync(process.execPath, ["--input-type=module"], {
    input: outputFiles[0].text,
    encoding: "utf8",
  });
  expect(output).toContain("25");
});
