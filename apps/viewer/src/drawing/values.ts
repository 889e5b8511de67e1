import { lagrangeBasis, norm } from "@curved/geometry";
import { type GridFunction, sampleNodes } from "@curved/grid";
import { gatherNodes } from "./patches.js";
import type { Layout, Part } from "./tessellate.js";

/** One number for each vertex of a layout. `filler` gives the function that writes those of a part's p-th patch. */
export function vertexValues(
  layout: Layout,
  filler: (part: Part) => (p: number, out: Float64Array) => void,
): Float64Array {
  const result = new Float64Array(layout.vertexCount);
  for (const part of layout.parts) {
    const fill = filler(part);
    const out = new Float64Array(part.pattern.points.length);
    for (let p = 0; p < part.elements.length; p++) {
      fill(p, out);
      result.set(out, part.firstVertex + p * out.length);
    }
  }
  return result;
}

/** A value that is constant on each patch, at the vertices. */
export function patchValues(layout: Layout, value: (element: number, part: Part) => number): Float64Array {
  return vertexValues(layout, (part) => (p, out) => out.fill(value(part.elements[p], part)));
}

/** One component of a field at the vertices, or without `component` its magnitude. */
export function fieldValues(layout: Layout, f: GridFunction, components: number, component?: number): Float64Array {
  const order = f.order ?? 1;
  return vertexValues(layout, (part) => {
    const whole = lagrangeBasis(part.type, order);
    const basis = lagrangeBasis(part.shape, order);
    const nodes = gatherNodes(part, order, components, (element, out) =>
      sampleNodes(f, layout.grid, element, whole, components, out),
    );
    const { points } = part.pattern;
    const width = basis.size * components;
    const values = new Float64Array(points.length * components);
    const value = new Float64Array(components);
    return (p, out) => {
      basis.resample(nodes.subarray(p * width, (p + 1) * width), components, points, values);
      for (let q = 0; q < points.length; q++) {
        for (let c = 0; c < components; c++) value[c] = values[q * components + c];
        out[q] = component === undefined ? norm(value) : value[component];
      }
    };
  });
}
