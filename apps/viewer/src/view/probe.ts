import { CurvedError } from "@curved/core";
import { type Geometry, norm, referenceElement } from "@curved/geometry";
import { type GridCertificate, localFunction } from "@curved/grid";
import { placeInCell } from "../drawing/place.js";
import { type Layout, layOut } from "../drawing/tessellate.js";
import { formatNumber } from "../format-number.js";
import type { Facts, Hit, Probe } from "../protocol.js";
import { groupName } from "./groups.js";
import type { Step } from "./step.js";

function formatValue(value: number[], digits: number = 5): string {
  // A component below the rounding error of the others is 0.
  const text = value.map((x) => formatNumber(Math.abs(x) < 1e-14 * norm(value) ? 0 : x, digits)).join(", ");
  return value.length === 1 ? text : `(${text})`;
}

function qualityFacts({ invalid, undecided, scaledJacobians }: GridCertificate, index: number): Facts {
  const fault = invalid.find(({ element }) => element === index);
  return [
    ["Validity", fault ? `invalid (${fault.reason})` : undecided.includes(index) ? "undecided" : "valid"],
    ["Scaled Jacobian", formatNumber(scaledJacobians[index], 3)],
  ];
}

function curvatureFacts(geometry: Geometry, local: number[]): Facts {
  try {
    if (geometry.dimension === 1) return [["Curvature", formatValue([norm(geometry.curvatureVector(local))])]];
    return [
      ["Mean curvature", formatValue([geometry.meanCurvature(local)])],
      ["Gaussian curvature", formatValue([geometry.gaussianCurvature(local)])],
    ];
  } catch (error) {
    if (error instanceof CurvedError && error.code === "DEGENERATE_ELEMENT") return [];
    throw error;
  }
}

/** The element under a click: its quality, its groups, and the exact values at that point. */
export function probe(step: Step, layout: Layout, { cell, weights }: Hit): Probe {
  const { grid } = step;
  const { part, element: index, local } = placeInCell(layout, cell, weights);
  const element = grid.element(index);
  const geometry = element.geometry();
  const groups = [...element.groups, ...(part.codim > 0 ? element.subEntity(part.codim, part.index).groups : [])];
  // Far from the origin, a position needs more digits to tell places in the mesh apart.
  const digits = Math.min(16, 4 + Math.floor(Math.log10(1 + norm(layout.buffers.center) / layout.buffers.radius)));
  const facts: Facts = [
    ...(grid.dimension > 0 ? qualityFacts(step.certificate, index) : []),
    ...(groups.length > 0 ? ([["Groups", groups.map(groupName).join(", ")]] satisfies Facts) : []),
    ["Position", formatValue(geometry.global(local), digits)],
    ...(step.hasCurvature && grid.dimension < 3 ? curvatureFacts(geometry, local) : []),
  ];
  for (const [name, field] of step.fields)
    facts.push([name, formatValue(localFunction(field, element).evaluate(local))]);

  const codim = Math.max(0, grid.dimension - 1);
  const edges = referenceElement(element.type)
    .subEntities(codim)
    .map(({ type }, i) => ({ type: element.type, codim, index: i, shape: type, elements: Int32Array.of(index) }));
  const outline = layOut(grid, edges, layout.buffers).buffers;
  return { title: `Element ${index} (${element.type})`, facts, outline };
}
