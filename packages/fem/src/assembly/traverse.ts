import { elementTypes, type LagrangeBasis, lagrangeBasis } from "@curved/geometry";
import type { Workspace } from "@curved/linalg/internal";
import type { TracedIntegral } from "../form/form.js";
import { LocalQuadrature } from "./local-quadrature.js";
import { type Collector, type MatrixSink, Pipeline } from "./pipeline.js";
import { compileProgram, type Product } from "./program.js";
import type { Space } from "./space.js";

/** A function that tells whether an element's nodes are, to rounding, those of an affine map. */
function affinityTest(basis: LagrangeBasis, world: number): (nodes: Float64Array) => boolean {
  const { size, dimension, lattice, order } = basis;
  if (size === dimension + 1) return () => true;
  const axes = Int32Array.from(lattice[0], (_, i) => world * basis.indexOf(lattice[0].with(i, order)));
  const local = Float64Array.from(basis.nodes.flat());
  return (nodes) => {
    let tolerance = 0;
    for (let k = 0; k < size * world; k++) tolerance = Math.max(tolerance, 8 * Number.EPSILON * Math.abs(nodes[k]));
    for (let k = world; k < size * world; k++) {
      const c = k % world;
      const first = ((k - c) / world) * dimension;
      let gap = nodes[k] - nodes[c];
      for (let i = 0; i < dimension; i++) gap -= local[first + i] * (nodes[axes[i] + c] - nodes[c]);
      if (Math.abs(gap) > tolerance) return false;
    }
    return true;
  };
}

export interface Traversal {
  product: Product;
  sink: MatrixSink | Collector;
  /** The space of the test function, or for samples the one whose nodes are sampled too. */
  space?: Space;
  /** The order in which to visit all elements. */
  sequence?: Int32Array;
}

/** Integrates over each entity of an integral, with a program for each local quadrature that occurs. */
export function traverse(
  workspace: Workspace,
  integral: TracedIntegral,
  { product, sink, space, sequence }: Traversal,
): void {
  const { grid, geometry, codim } = integral;
  const { types, shapes } = grid.topology;
  const slots = integral.slots ?? sequence;
  const stride = codim === 0 ? 1 : grid.topology.entities(codim).stride;
  const shapeData = elementTypes.map((type) => {
    if (!shapes.includes(type) || geometry.order === undefined) return undefined;
    const basis = lagrangeBasis(type, geometry.order);
    return { basis, isAffine: affinityTest(basis, grid.worldDimension) };
  });
  const nodes = new Float64Array(grid.worldDimension * Math.max(...shapeData.map((data) => data?.basis.size ?? 0)));
  const pipelines: (Pipeline | undefined)[] = Array.from({ length: 2 * stride * elementTypes.length });

  const open = (element: number, part: number, affine: boolean): Pipeline => {
    const basis = space?.basis(element);
    const samples = product === "samples";
    const quadrature = new LocalQuadrature(
      integral,
      elementTypes[types[element]],
      part,
      affine,
      (samples && basis?.nodes) || [],
    );
    const program = compileProgram(
      workspace,
      integral,
      quadrature,
      product,
      basis,
      samples ? 1 : (space?.components ?? 1),
    );
    return new Pipeline(workspace, integral, quadrature, program, basis?.size ?? 1, sink);
  };

  workspace.scoped(() => {
    try {
      for (let k = 0, count = slots?.length ?? grid.size(); k < count; k++) {
        const slot = slots ? slots[k] : k;
        const element = Math.floor(slot / stride);
        const data = shapeData[types[element]];
        if (data) geometry.nodes(element, data.basis, nodes);
        const affine = data?.isAffine(nodes) ?? false;
        const key = 2 * (types[element] * stride + (slot % stride)) + Number(affine);
        pipelines[key] ??= open(element, slot % stride, affine);
        pipelines[key].add(element, nodes);
      }
      for (const pipeline of pipelines) pipeline?.flush();
    } finally {
      for (const pipeline of pipelines) pipeline?.settle();
    }
  });
}
