import { expect, test } from "vitest";
import { runStokes } from "../src/stokes/command.js";

test("Stokes flow on the sphere has the orders 3 and 2", async () => {
  const { json, warnings, tables } = await runStokes({ levels: [2, 3] });
  expect(json[1].eoc.u).toBeGreaterThan(2.9);
  expect(json[1].eoc.p).toBeGreaterThan(1.9);
  expect(json[1].iterations).toBeLessThan(1.25 * json[0].iterations);
  expect([warnings, tables[0].rows.length]).toEqual([[], 3]);
});
