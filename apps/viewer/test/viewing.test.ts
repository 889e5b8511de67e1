import { CellFunction, interpolate } from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { CurvedGrid, structuredGrid, unstructuredGrid } from "@curved/grid";
import { encodeGmsh } from "@curved/io-gmsh4";
import { encodeVtk } from "@curved/io-vtk";
import { describe, expect, it } from "vitest";
import { formatNumber } from "../src/format-number.js";
import { readModel } from "../src/model/read-model.js";
import { ticksOf } from "../src/page/ticks.js";
import { NO_VALUE } from "../src/protocol.js";
import { onScale } from "../src/view/scale.js";
import { Viewing } from "../src/view/viewing.js";
import { openFiles } from "../src/worker/files.js";
import { ball, circle, torus, triple, vertices, worst } from "./support.js";

const quiet = () => {};
const plain = { step: 0, nodes: false, reference: false };

function viewingOf(grid, pointData = {}, cellData = {}) {
  return Viewing.of(
    { name: "grid", times: [], read: async () => ({ grid, pointData, cellData, warnings: [] }) },
    quiet,
  );
}

const valuesOf = ({ values, legend }) => Array.from(values, (share) => legend.low + share * (legend.high - legend.low));
const labelsOf = ({ values, legend }) => Array.from(values, (share) => legend[Math.floor(share * legend.length)].label);

describe("colours", () => {
  it("follow a field's components and magnitude, also inside a solid", async () => {
    const grid = ball(3, 2, "simplex");
    const viewing = await viewingOf(grid, { u: interpolate(grid, ([x, y, z]) => [y, z, x]) });
    const view = { ...plain, colouring: "field:u", clip: { axis: 0, share: 0.5, flipped: false } };
    const { shape, colours } = await viewing.draw(view);
    const points = vertices(shape, shape.positions);
    expect(worst(valuesOf(colours), (value, i) => value - norm(points[i]))).toBeLessThan(1e-6);
    const changed = await viewing.draw({ ...view, component: 1 });
    expect(Object.keys(changed)).toEqual(["colours"]);
    expect(changed.colours.title).toBe("u (y)");
    expect(worst(valuesOf(changed.colours), (value, i) => value - points[i][2])).toBeLessThan(1e-6);
  });

  it("keep point and cell data of one name apart", async () => {
    const grid = structuredGrid({ cells: [2, 1] });
    const viewing = await viewingOf(
      grid,
      { p: interpolate(grid, () => 0) },
      { p: new CellFunction(grid, Float64Array.of(3, 7)) },
    );
    const values = valuesOf((await viewing.draw({ ...plain, colouring: "field:p (cells)" })).colours);
    expect(values).toEqual(values.map((_, i) => (i < values.length / 2 ? 3 : 7)));
  });

  it("show the groups of a solid's faces, and of a plane grid's edges", async () => {
    for (const [cells, colouring] of [
      [[2, 2, 2], "Face groups"],
      [[2, 2], "Edge groups"],
    ]) {
      const { shape, colours } = await (await viewingOf(structuredGrid({ cells }))).draw({ ...plain, colouring });
      const points = vertices(shape, (colours.carrier ?? shape).positions);
      const offSide = (label, i) => points[i]["xyz".indexOf(label[0])] - (label.endsWith("max") ? 1 : 0);
      expect(new Set(labelsOf(colours)).size).toBe(2 * cells.length);
      expect(worst(labelsOf(colours), offSide)).toBeLessThan(1e-6);
    }
  });

  it.each([
    [0.249, "1 invalid"],
    [0.251, "1 valid"],
  ])("tell the validity with a mid-edge node at %d", async (at, label) => {
    const flat = unstructuredGrid({
      worldDimension: 2,
      points: [0, 0, 1, 0, 0, 1],
      elements: [{ type: "triangle", corners: [0, 1, 2] }],
    });
    const viewing = await viewingOf(
      new CurvedGrid(flat, ([x, y]) => [x + 4 * (at - 0.5) * x * (1 - x - y), y], { order: 2 }),
    );
    expect(new Set(labelsOf((await viewing.draw({ ...plain, colouring: "Validity" })).colours))).toEqual(
      new Set([label]),
    );
  });

  it("survive large offsets, constants and gaps", () => {
    expect([...onScale(Float64Array.of(1e9, 1e9 + 1, 1e9 + 2), 0, {}).values]).toEqual([0, 0.5, 1]);
    expect([...onScale(Float64Array.of(0.3, 0.1 + 0.2), 0, {}).values]).toEqual([0.5, 0.5]);
    const gap = Math.fround(NO_VALUE);
    expect([...onScale(Float64Array.of(Number.NaN, 1, Infinity, 2), 0, {}).values]).toEqual([gap, 0, gap, 1]);
    expect(onScale(Float64Array.of(0, 4), 0, { high: 2 }).legend).toEqual({ low: 0, high: 2, beyond: [false, true] });
  });

  it("have a legend whose numbers differ", () => {
    expect(ticksOf(0, 1).map(({ label }) => label)).toEqual(["0", "1", "0.2", "0.4", "0.6", "0.8"]);
    for (const [low, high] of [
      [1e9, 1e9 + 2],
      [1.99991, 2.00004],
      [-3e-12, 8e-12],
      [5, -5],
    ]) {
      const ticks = ticksOf(low, high);
      expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
      expect(worst(ticks, ({ share, label }) => (Number(label) - low) / (high - low) - share)).toBeLessThan(0.05);
    }
    expect([-0, 1200, 1e10, 2.5e-7].map((x) => formatNumber(x))).toEqual(["0", "1200", "1e10", "2.5e-7"]);
  });
});

describe("layers", () => {
  it.each([
    ["surface", torus(4), 500],
    ["curve", circle(1e-9, 4), 50],
  ])("cover a %s with arrows of the field", async (_, grid, least) => {
    const viewing = await viewingOf(grid, { u: interpolate(grid, ([x, y]) => [-y, x]) });
    const { shape, arrows } = await viewing.draw({ ...plain, arrows: "u" });
    const tails = vertices(shape, arrows.origins);
    const length = worst(tails, (_, i) => norm(triple(arrows.vectors, i)));
    expect(tails.length).toBeGreaterThan(least);
    expect(tails.length).toBeLessThan(4 * least);
    const error = ([x, y], i) =>
      distance(
        triple(arrows.vectors, i).map((c) => c / length),
        [-y, x, 0].map((c) => c / arrows.longest),
      );
    expect(worst(tails, error)).toBeLessThan(1e-5);
  });

  it("put the nodes on the curve, and the reference grid on its chords", async () => {
    const { grid } = await (await readModel((await encodeVtk(circle(2, 3))).bytes, { name: "circle" })).read(0);
    const { shape, nodes, reference } = await (await viewingOf(grid)).draw({ ...plain, nodes: true, reference: true });
    expect(nodes).toHaveLength(3 * 8 * 4);
    expect(worst(vertices(shape, nodes), (x) => norm(x) - 2)).toBeLessThan(1e-6);
    const ends = vertices(shape, reference.positions);
    expect(ends).toHaveLength(16);
    expect(distance(ends[0], ends[1])).toBeCloseTo(4 * Math.sin(Math.PI / 8), 6);
  });

  it("draw a grid of points", async () => {
    const grid = unstructuredGrid({
      worldDimension: 2,
      points: [0, 0, 3, 4],
      elements: [{ type: "vertex", corners: [0, 1] }],
    });
    const viewing = await viewingOf(grid, { u: interpolate(grid, (x) => x) });
    const { shape, colours, arrows } = await viewing.draw({
      ...plain,
      colouring: "field:u",
      arrows: "u",
      nodes: true,
      reference: true,
    });
    expect([...shape.indices]).toEqual([0, 0, 1, 1]);
    expect([valuesOf(colours), arrows.longest]).toEqual([[0, 5], 5]);
    expect(viewing.probe({ cell: 1, weights: [1, 0] }).facts).toContainEqual(["u", "(3, 4)"]);
  });

  it("tell the element and the values under a click", async () => {
    const grid = structuredGrid({ cells: [1, 1], shape: "simplex" });
    const viewing = await viewingOf(grid, { u: interpolate(grid, ([x, y]) => 3 * x + 3 * y) });
    await viewing.draw(plain);
    const { title, facts } = viewing.probe({ cell: 1, weights: [1 / 3, 1 / 3, 1 / 3] });
    expect(title).toBe("Element 1 (triangle)");
    expect(Object.fromEntries(facts)).toMatchObject({ Validity: "valid", "Scaled Jacobian": "1", u: "3" });
  });
});

describe("series", () => {
  const series = (...paths) => {
    const steps = paths.map((path, time) => `<DataSet timestep="${time}" file="${path}"/>`).join("");
    return new Blob([`<VTKFile type="Collection"><Collection>${steps}</Collection></VTKFile>`]);
  };
  const ring = async (name, radius) => ({ name, content: new Blob([(await encodeVtk(circle(radius, 4))).bytes]) });

  it("keep their first frame, so that a shrinking grid shrinks", async () => {
    const files = [
      { name: "run/a.pvd", content: series("0/c.vtu", "../1/c.vtu") },
      await ring("run/0/c.vtu", 2),
      await ring("1/c.vtu", 1),
    ];
    const viewing = await Viewing.of(await openFiles(files, quiet), quiet);
    const sizes = [];
    for (const step of [0, 1]) sizes.push(norm(triple((await viewing.draw({ ...plain, step })).shape.positions, 0)));
    expect(sizes[1] / sizes[0]).toBeCloseTo(0.5, 6);
  });

  it("never take one chosen file for two steps", async () => {
    const model = await openFiles(
      [{ name: "a.pvd", content: series("0/c.vtu", "1/c.vtu") }, await ring("c.vtu", 2)],
      quiet,
    );
    await expect(model.read(1)).rejects.toThrow('a.pvd refers to "1/c.vtu", which is missing');
  });

  it("come from a Gmsh file's steps, where a field with one step shows throughout", async () => {
    const steps = [0, 0.5].map((time) => ({
      time,
      pointData: { u: () => 1 + time, ...(time === 0 && { k: () => 7 }) },
    }));
    const model = await readModel((await encodeGmsh(circle(1, 2), { steps })).bytes, { name: "a.msh" });
    const viewing = await Viewing.of(model, quiet);
    expect(model.times).toEqual([0, 0.5]);
    for (const [step, field, value] of [
      [0, "u", 1],
      [1, "u", 1.5],
      [1, "k", 7],
    ]) {
      expect((await viewing.draw({ ...plain, step, colouring: `field:${field}` })).colours.legend.low).toBe(value);
    }
  });
});
