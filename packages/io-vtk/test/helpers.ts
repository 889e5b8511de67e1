import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { referenceElement } from "@curved/geometry";
import { CurvedGrid, localFunction, unstructuredGrid } from "@curved/grid";
import { afterAll, expect } from "vitest";

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "curved-vtk-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function expectClose(found, wanted, what = "", tolerance = 1e-11) {
  const gaps = Array.from(wanted, (x, i) => Math.abs(x - (found[i] ?? 0)));
  expect(Math.max(...gaps), what).toBeLessThan(tolerance);
}

/** Compares a grid and its fields with what VTK found in each cell. `mirrored` lists types with x and y swapped. */
export function expectSamples({ grid, pointData, cellData }, cells, { mirrored = [], tolerance = 1e-11 } = {}) {
  expect(cells.length).toBe(grid.size());
  for (const element of grid.elements()) {
    const { type, samples, cellData: constants } = cells[element.index];
    for (const sample of samples) {
      const [r, s, t] = sample.local;
      const local = mirrored.includes(type) ? [s, r, t] : sample.local;
      expectClose(element.geometry().global(local), sample.x, `position in type ${type}`, tolerance);
      // VTK's quadratic pyramid spans other functions than ours.
      for (const [name, f] of Object.entries(type === 27 ? {} : pointData)) {
        expectClose(
          localFunction(f, element).evaluate(local),
          sample.pointData[name],
          `${name} in type ${type}`,
          tolerance,
        );
      }
      for (const [name, f] of Object.entries(cellData)) {
        expectClose(localFunction(f, element).evaluate(local), constants[name], name, tolerance);
      }
    }
  }
}

export function bend([x, y = 0, z = 0]) {
  return [x + 0.1 * Math.sin(2 * y + z), y + 0.1 * Math.sin(x + 2 * z), z + 0.1 * Math.cos(2 * x + y)];
}

/** The reference element, halved along each edge, under a smooth map. */
export function bentGrid(type, order, mapping = bend) {
  const { corners, dimension } = referenceElement(type);
  const elements = [{ type, corners: [...corners.keys()] }];
  const flat = unstructuredGrid({ worldDimension: dimension, points: corners.flat(), elements });
  return new CurvedGrid(flat.refined(), mapping, { order });
}

export const bytesOf = (text) => new TextEncoder().encode(text);

export function array(name, values, { type = "Float64", components = 1 } = {}) {
  return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="ascii">${values.flat().join(" ")}</DataArray>`;
}

/** A `Piece` of cells that are each a type and its points. */
export function piece(points, cells, data = "") {
  const offsets = cells.map((_, i) => cells.slice(0, i + 1).flat().length - i - 1);
  const integers = { type: "Int32" };
  return `<Piece NumberOfPoints="${points.length}" NumberOfCells="${cells.length}">${data}
<Points>${array(
    "Points",
    points.map(([x, y = 0, z = 0]) => [x, y, z]),
    { components: 3 },
  )}</Points>
<Cells>${array(
    "connectivity",
    cells.map((cell) => cell.slice(1)),
    integers,
  )}
${array("offsets", offsets, integers)}${array(
  "types",
  cells.map(([type]) => type),
  integers,
)}</Cells></Piece>`;
}

export function vtu(pieces, root = 'version="2.2"') {
  return `<VTKFile type="UnstructuredGrid" ${root}><UnstructuredGrid>${pieces}</UnstructuredGrid></VTKFile>`;
}

export const square = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

export function fixture(name) {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url));
}
