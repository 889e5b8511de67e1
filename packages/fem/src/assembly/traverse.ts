import { elementTypes, type Geometry, subEntityGeometry } from "@curved/geometry";
import type { Workspace } from "@curved/linalg/internal";
import type { TracedIntegral } from "../form/form.js";
import { basisOf, type Layout } from "../space/layout.js";
import { LocalQuadrature } from "./local-quadrature.js";
import { LocalSpace } from "./local-space.js";
import { type Collector, type MatrixSink, Pipeline } from "./pipeline.js";
import { compileProgram, type Product } from "./program.js";
import { Site } from "./site.js";

export interface Traversal {
  product: Product;
  sink: MatrixSink | Collector;
  /** The space of the test function, or for samples the one whose nodes are sampled too. */
  layout?: Layout;
  /** The order in which to visit all elements. */
  sequence?: Int32Array;
}

/** Inner faces by how they lie in their two elements. Tetrahedra have up to 96 ways, too many to keep in flight at once. */
function alikeFaces({ grid: { topology }, slots }: TracedIntegral): number[][] {
  const { stride } = topology.entities(1);
  const { nextOnFace, types } = topology;
  const runs = new Map<Geometry, number[][]>();
  for (const slot of slots ?? []) {
    const other = nextOnFace[slot];
    const embedding = topology.localGeometry(Math.floor(other / stride), 1, other % stride);
    if (!runs.has(embedding)) runs.set(embedding, []);
    const byInside = runs.get(embedding) as number[][];
    const inside = types[Math.floor(slot / stride)] * stride + (slot % stride);
    byInside[inside] ??= [];
    byInside[inside].push(slot);
  }
  return [...runs.values()].flat();
}

function openPipeline(workspace: Workspace, integral: TracedIntegral, traversal: Traversal, sites: Site[]): Pipeline {
  const { product, sink, layout } = traversal;
  const { grid, codim, interior } = integral;
  const sides = sites.map(({ element, part, affine }) => {
    const type = grid.topology.elementType(element);
    // Both elements of a face must agree on its points.
    const embedding = interior ? grid.topology.localGeometry(element, 1, part) : subEntityGeometry(type, codim, part);
    return { type, part, embedding, affine };
  });
  const extra = product === "samples" && layout ? basisOf(sides[0].type, layout.order).nodes : [];
  const quadrature = new LocalQuadrature(integral, sides, extra);
  const space = layout && product !== "samples" ? new LocalSpace(layout, quadrature, sites[0]) : undefined;
  return new Pipeline(workspace, quadrature, compileProgram(workspace, quadrature, product, space), space, sink);
}

/** Integrates over each entity of an integral, with a program for each local quadrature that occurs. */
export function traverse(workspace: Workspace, integral: TracedIntegral, traversal: Traversal): void {
  const { grid, geometry, codim, interior } = integral;
  const { topology } = grid;
  const { types } = topology;
  const stride = codim === 0 ? 1 : topology.entities(codim).stride;
  const inside = new Site(geometry, codim);
  const outside = interior ? new Site(geometry, codim) : undefined;
  const sites = outside ? [inside, outside] : [inside];

  const visit = (slots: ArrayLike<number> | undefined): void => {
    const pipelines: (Pipeline | undefined)[] = Array.from({ length: 4 * stride * elementTypes.length });
    try {
      for (let k = 0, count = slots?.length ?? grid.size(); k < count; k++) {
        inside.moveTo(slots ? slots[k] : k);
        outside?.moveTo(topology.nextOnFace[inside.slot]);
        const key =
          4 * (types[inside.element] * stride + inside.part) + (inside.affine ? 2 : 0) + (outside?.affine ? 1 : 0);
        pipelines[key] ??= openPipeline(workspace, integral, traversal, sites);
        pipelines[key].add(sites);
      }
      for (const pipeline of pipelines) pipeline?.flush();
    } finally {
      for (const pipeline of pipelines) pipeline?.settle();
    }
  };
  if (integral.monomials.length === 0) return;
  for (const slots of interior ? alikeFaces(integral) : [integral.slots ?? traversal.sequence])
    workspace.scoped(() => visit(slots));
}
