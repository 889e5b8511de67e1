import { elementTypes, functionBasis, type Geometry, subEntityGeometry } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { groupBy, lookUp, type Workspace } from "@curved/linalg/internal";
import type { TracedIntegral } from "../form/form.js";
import type { Layout } from "../space/layout.js";
import { EntityCursor } from "./entity-cursor.js";
import { LocalQuadrature } from "./local-quadrature.js";
import { LocalSpace } from "./local-space.js";
import { type Collector, type MatrixSink, Pipeline } from "./pipeline.js";
import { compileProgram, type Product } from "./program.js";

export interface Traversal {
  product: Product;
  sink: MatrixSink | Collector;
  /** The space of the test function, or for samples the one whose nodes are sampled too. */
  layout?: Layout;
  /** The order in which to visit all elements. */
  sequence?: Int32Array;
}

/** Inner faces by how they lie in their two elements. Tetrahedra have up to 96 ways, too many to keep in flight at once. */
function alikeFaces({ topology }: Grid, slots: Int32Array): Int32Array[] {
  const { stride } = topology.entities(1);
  const { nextOnFace, types } = topology;
  const [embeddings, kinds, ways] = [[] as Geometry[], new Int32Array(slots.length), elementTypes.length * stride];
  for (let k = 0; k < slots.length; k++) {
    const other = nextOnFace[slots[k]];
    const embedding = topology.localGeometry(Math.floor(other / stride), 1, other % stride);
    const known = embeddings.indexOf(embedding);
    const outside = known < 0 ? embeddings.push(embedding) - 1 : known;
    kinds[k] = outside * ways + types[Math.floor(slots[k] / stride)] * stride + (slots[k] % stride);
  }
  const { offsets, items } = groupBy(kinds, embeddings.length * ways);
  lookUp(slots, items, items);
  const runs = Array.from(offsets.subarray(1), (end, kind) => items.subarray(offsets[kind], end));
  return runs.filter((run) => run.length > 0);
}

function openPipeline(
  workspace: Workspace,
  integral: TracedIntegral,
  traversal: Traversal,
  cursors: EntityCursor[],
): Pipeline {
  const { product, sink, layout } = traversal;
  const { grid, codim, interior } = integral;
  const sides = cursors.map(({ element, part, affine }) => {
    const type = grid.topology.elementType(element);
    // Both elements of a face must agree on its points.
    const embedding = interior ? grid.topology.localGeometry(element, 1, part) : subEntityGeometry(type, codim, part);
    return { type, part, embedding, affine };
  });
  const extra = product === "samples" && layout ? functionBasis(sides[0].type, layout.order).nodes : [];
  const quadrature = new LocalQuadrature(integral, sides, extra);
  const space = layout && product !== "samples" ? new LocalSpace(layout, quadrature, cursors[0]) : undefined;
  return new Pipeline(workspace, quadrature, compileProgram(workspace, quadrature, product, space), space, sink);
}

/** Integrates over each entity of an integral, with a program for each local quadrature that occurs. */
export function traverse(workspace: Workspace, integral: TracedIntegral, traversal: Traversal): void {
  const { grid, geometry, codim, interior } = integral;
  const { topology } = grid;
  const { types } = topology;
  const stride = codim === 0 ? 1 : topology.entities(codim).stride;
  const inside = new EntityCursor(geometry, codim);
  const outside = interior ? new EntityCursor(geometry, codim) : undefined;
  const cursors = outside ? [inside, outside] : [inside];

  const visit = (slots: Int32Array | undefined): void => {
    const pipelines: (Pipeline | undefined)[] = Array.from({ length: 4 * stride * elementTypes.length });
    try {
      for (let k = 0, count = slots?.length ?? grid.size(); k < count; k++) {
        inside.moveTo(slots ? slots[k] : k);
        outside?.moveTo(topology.nextOnFace[inside.slot]);
        const key =
          4 * (types[inside.element] * stride + inside.part) + (inside.affine ? 2 : 0) + (outside?.affine ? 1 : 0);
        pipelines[key] ??= openPipeline(workspace, integral, traversal, cursors);
        pipelines[key].add(cursors);
      }
      for (const pipeline of pipelines) pipeline?.flush();
    } finally {
      for (const pipeline of pipelines) pipeline?.settle();
    }
  };
  if (integral.monomials.length === 0) return;
  for (const slots of interior && integral.slots
    ? alikeFaces(grid, integral.slots)
    : [integral.slots ?? traversal.sequence])
    workspace.scoped(() => visit(slots));
}
