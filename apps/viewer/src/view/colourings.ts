import type { GridCertificate } from "@curved/grid";
import { curvatureValues } from "../drawing/curvature.js";
import type { Layout, Tessellation } from "../drawing/tessellate.js";
import { fieldValues, patchValues } from "../drawing/values.js";
import { componentNames } from "../model/fields.js";
import type { Category, Colouring } from "../protocol.js";
import { paintGroups } from "./groups.js";
import type { Step } from "./step.js";

/** A number for each vertex: a value, or with `categories` an index into those. */
export interface Painting {
  raw: Float64Array;
  categories?: Category[];
  /** The share of the values at each end that the scale leaves out. */
  trim?: number;
  carrier?: Tessellation;
}

export interface Painter extends Colouring {
  paint(layout: Layout, component?: number): Painting;
}

/** Second derivatives are noisy at corners, and a few spikes would take the whole scale. */
const CURVATURE_TRIM = 0.01;

function paintValidity(layout: Layout, { invalid, undecided }: GridCertificate): Painting {
  const states = new Uint8Array(layout.grid.size());
  for (const element of undecided) states[element] = 1;
  for (const { element, reason } of invalid) states[element] = reason === "singular" ? 3 : 2;
  const singular = invalid.filter(({ reason }) => reason === "singular").length;
  const categories = [
    { label: `${states.length - undecided.length - invalid.length} valid`, colour: "#9cc9de" },
    { label: `${undecided.length} undecided`, colour: "#f2c230" },
    { label: `${invalid.length - singular} invalid`, colour: "#d8352a" },
    ...(singular > 0 ? [{ label: `${singular} singular`, colour: "#8a56c2" }] : []),
  ];
  return { raw: patchValues(layout, (element) => states[element]), categories };
}

/** All the ways to colour a step. */
export function paintersOf(step: Step): Painter[] {
  const { grid, fields } = step;
  const painters = Array.from(fields, ([label, field]): Painter => {
    const only = field.components === 1 ? 0 : undefined;
    const paint: Painter["paint"] = (layout, component = only) => ({
      raw: fieldValues(layout, field, field.components, component),
    });
    return { key: `field:${label}`, label, section: "Fields", components: componentNames(field), paint };
  });
  const add = (section: Colouring["section"], label: string, paint: Painter["paint"]): unknown =>
    painters.push({ key: label, label, section, components: [], paint });
  const curvatures = grid.dimension === 1 ? ["Curvature"] : ["Mean curvature", "Gaussian curvature"];
  for (const [i, label] of step.hasCurvature ? curvatures.entries() : []) {
    add("Geometry", label, (layout) => ({ raw: curvatureValues(layout, i === 1), trim: CURVATURE_TRIM }));
  }
  if (grid.dimension > 0) {
    add("Geometry", "Validity", (layout) => paintValidity(layout, step.certificate));
    add("Geometry", "Scaled Jacobian", (layout) => ({
      raw: patchValues(layout, (e) => step.certificate.scaledJacobians[e]),
    }));
  }
  for (let dimension = grid.dimension; dimension >= 0; dimension--) {
    if (!grid.groups.some((group) => group.dimension === dimension)) continue;
    const kind = dimension === grid.dimension ? "Element" : ["Point", "Edge", "Face"][dimension];
    add("Groups", `${kind} groups`, (layout) => paintGroups(layout, dimension));
  }
  return painters;
}
