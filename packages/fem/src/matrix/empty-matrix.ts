import { BlockSparseMatrix } from "@curved/linalg";
import { library } from "../generated/kernels.js";
import { cliquesOf } from "../space/cliques.js";
import { componentLabels, type Layout } from "../space/layout.js";

/** The pattern of a space. `elements` gives them in an order in which each run is compact. */
export function emptyMatrix(layout: Layout, acrossFaces: boolean, elements: () => Int32Array): BlockSparseMatrix {
  const { grid, size, blockSize, isMixed } = layout;
  const cliques = cliquesOf(layout, acrossFaces);
  const slots = (): Int32Array => {
    const [order, { stride }] = [elements(), grid.topology.entities(1)];
    return new Int32Array(order.length * stride).map((_, k) => order[Math.floor(k / stride)] * stride + (k % stride));
  };
  return new BlockSparseMatrix({
    blockSize,
    nodeCount: size / blockSize,
    cliques,
    sequence: acrossFaces ? slots : elements,
    entries: (cliques.items.length * blockSize) ** 2 / (cliques.offsets.length - 1),
    labels: isMixed ? componentLabels(layout) : undefined,
    libraries: [library],
  });
}
