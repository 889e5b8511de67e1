import type { Topology } from "@curved/grid";
import type { Lists } from "@curved/linalg/internal";
import type { Layout } from "./layout.js";

/** Lists that `visit` gives item by item. It runs twice: to count, and to fill. */
function listsOf(count: number, visit: (list: number, add: (item: number) => void) => void): Lists {
  const offsets = new Int32Array(count + 1);
  let size = 0;
  const tally = (): void => void size++;
  for (let list = 0; list < count; offsets[++list] = size) visit(list, tally);
  const items = new Int32Array(size);
  size = 0;
  const store = (item: number): void => {
    items[size++] = item;
  };
  for (let list = 0; list < count; list++) visit(list, store);
  return { offsets, items };
}

/** The rows of blocks that each element has, with those of fields on its faces. */
export function elementCliques({ fields, isMixed, grid }: Layout): Lists {
  if (!isMixed) return { offsets: fields[0].space.offsets, items: fields[0].space.nodes };
  return listsOf(grid.size(), (e, add) => {
    for (const { space, offset, faces } of fields) {
      const { nodes, offsets, components } = space;
      const addNode = (node: number): void => {
        for (let c = 0; c < components; c++) add(offset + node * components + c);
      };
      if (faces) faces.forNodes(e, addNode);
      else for (let k = offsets[e]; k < offsets[e + 1]; k++) addNode(nodes[k]);
    }
  });
}

/**
 * The cliques of two elements together for each face, in the place of its first slot. A boundary face has that of its
 * element alone, and other slots have none.
 */
export function faceCliques({ offsets, items }: Lists, topology: Topology): Lists {
  const { nextOnFace } = topology;
  const { stride } = topology.entities(1);
  return listsOf(nextOnFace.length, (slot, add) => {
    const next = nextOnFace[slot];
    if (next < slot) return;
    for (const own of next === slot ? [slot] : [slot, next]) {
      const e = Math.floor(own / stride);
      for (let k = offsets[e]; k < offsets[e + 1]; k++) add(items[k]);
    }
  });
}

/** The rows that a matrix couples. */
export function cliquesOf(layout: Layout, acrossFaces: boolean): Lists {
  return acrossFaces ? faceCliques(elementCliques(layout), layout.grid.topology) : elementCliques(layout);
}
