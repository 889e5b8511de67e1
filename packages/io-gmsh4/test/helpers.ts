import { readFileSync } from "node:fs";
import { distance } from "@curved/geometry";
import { localFunction } from "@curved/grid";
import { expect } from "vitest";

export const bytesOf = (text) => new TextEncoder().encode(text);

/** A file that `interop/gmsh-peer.py fixtures` had Gmsh write. */
export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

/** The largest difference, with zeros for what Gmsh pads. */
const gap = (ours, theirs) => Math.max(...theirs.map((x, i) => Math.abs(x - (ours[i] ?? 0))));

/** Compares a grid, its groups and its fields with what Gmsh finds in a file. */
export async function expectAsInGmsh(
  { grid, steps: given = [] },
  { samples, positions, fields, groups },
  tolerance = 1e-11,
) {
  const steps = await Promise.all(given.map(async (step) => ({ ...step, ...(await step.read?.()) })));
  expect(grid.size()).toBe(positions.length);
  const locals = samples.map((x) => x.slice(0, grid.dimension));
  const worst = { position: 0 };
  for (const element of grid.elements()) {
    const ours = locals.map((x) => element.geometry().global(x));
    const distances = positions.map(([x]) => distance(ours[0], x.slice(0, grid.worldDimension)));
    const cell = distances.indexOf(Math.min(...distances));
    worst.position = Math.max(worst.position, ...ours.map((x, q) => gap(x, positions[cell][q])));
    for (const { name, time, kind, values } of fields) {
      const step = steps.find((s) => s.time === time) ?? steps[0];
      const f = localFunction(step[kind === "ElementData" ? "cellData" : "pointData"][name], element);
      worst[name] = Math.max(worst[name] ?? 0, ...locals.map((x, q) => gap(f.evaluate(x), values[cell][q])));
    }
  }
  for (const [name, error] of Object.entries(worst)) expect(error, name).toBeLessThan(tolerance);
  expect(new Set(steps.flatMap((s) => Object.values({ ...s.pointData, ...s.cellData }))).size).toBe(fields.length);
  expect(groupSizes(grid)).toEqual(groups);
}

export function groupSizes({ groups }) {
  return groups.map(({ dimension, tag, name = "", entities }) => ({ dimension, tag, name, size: entities.length }));
}

/** A file of version 2.2 from lines of nodes and elements. */
export function msh2(nodes, elements, more = "") {
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("Nodes", nodes)}${section("Elements", elements)}${more}`;
}

export function data(kind, name, components, lines, { step = 0, time = 0 } = {}) {
  return `$${kind}\n1\n"${name}"\n1\n${time}\n3\n${step}\n${components}\n${lines.length}\n${lines.join("\n")}\n$End${kind}\n`;
}
