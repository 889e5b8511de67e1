import { expect, test } from "vitest";
import { runImplicit } from "../src/implicit/command.js";

test("the genus-2 surface needs no more iterations than in the paper, and has the known area and volume", async () => {
  const { json } = await runImplicit({ order: 4, refine: 1 });
  const [simple, closest, newton] = json.schemes;
  // The paper needs 4 and 42 iterations on its own grid.
  expect(simple.iterations).toBeLessThanOrEqual(4);
  expect(closest.iterations).toBeLessThanOrEqual(42);
  expect(closest.iterations).toBeGreaterThan(simple.iterations);
  expect(closest.closestPointDistance).toBeLessThan(1.5e-8);
  expect(newton.surfaceDistance).toBeLessThan(1e-14);
  expect(Math.abs(json.area / 27.91601 - 1)).toBeLessThan(1e-5);
  expect(json.volume).toBeCloseTo(5.991, 3);
  expect(json.eulerCharacteristic).toBe(-2);
});
