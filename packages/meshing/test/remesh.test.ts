import { certifyGrid } from "@curved/grid";
import { expect, test } from "vitest";
import { meshScan } from "../src/index.js";
import { toGrid } from "../src/mesh/to-grid.js";
import { unfold } from "../src/remesh/unfold.js";
import { scanDraft } from "../src/scan/draft.js";
import { halved, mapped, sheet, surface, torus } from "./shapes.js";

test("a vertex that has passed its neighbours is removed, and the sheet keeps its area", () => {
  const { mesh } = scanDraft(surface(halved(sheet(4, 4, (i, j) => [i, j, 0]))), { size: 1 });
  const centre = mesh.fans.findIndex((_, v) => `${mesh.point(v)}` === "2,2,0");
  mesh.place(centre, [3.4, 2.2, 0]);
  expect(certifyGrid(toGrid(mesh)).status).toBe("invalid");
  unfold(mesh);
  const grid = toGrid(mesh);
  expect(certifyGrid(grid).status).toBe("valid");
  expect([...grid.elements()].reduce((sum, element) => sum + element.geometry().volume(), 0)).toBeCloseTo(16, 12);
});

test("the rims of a thin, flat ring stay as sharp edges", () => {
  const ring = surface(halved(mapped(torus(80, 40), ([x, y, z]) => [x, y, z / 6])));
  const { certificate, report } = meshScan(ring, { size: 1.2, order: 2 });
  expect(certificate.status).toBe("valid");
  // Its two faces cover the annulus between the radii 1 and 3.
  expect(report.area).toBeGreaterThan(2 * 8 * Math.PI);
  expect(report.distance).toBeLessThan(0.1);
}, 180_000);
