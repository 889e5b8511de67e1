import { expect, test } from "vitest";
import { runImplicit } from "../src/implicit/command.js";

test("the genus-2 surface has the known iteration counts, area and volume", async () => {
  const { json } = await runImplicit({ order: 4, refine: 1 });
  const [simple, closest, newton] = json.schemes;
  expect([simple.iterations, closest.iterations]).toEqual([3, 17]);
  expect(closest.closestPointDistance).toBeLessThan(1.5e-8);
  expect(newton.surfaceDistance).toBeLessThan(1e-14);
  expect(Math.abs(json.area / 27.91601 - 1)).toBeLessThan(1e-5);
  expect(json.volume).toBeCloseTo(5.991, 3);
  expect(json.eulerCharacteristic).toBe(-2);
});
