import { CurvedError } from "@curved/core";
import {
  type ElementType,
  elementTypes,
  functionBasis,
  type Geometry,
  type LagrangeBasis,
  lagrangeBasis,
  referenceElement,
} from "@curved/geometry";
import type { Topology } from "@curved/grid";

export interface Numbering {
  nodeCount: number;
  offsets: Int32Array;
  nodes: Int32Array;
}

/** The element's nodes that lie on a sub-entity, in the order of the sub-entity's own basis. */
export function nodesOn(basis: LagrangeBasis, localGeometry: Geometry, interiorOnly: boolean): Int32Array {
  if (basis.order === 0) return Int32Array.of(0);
  const { type } = localGeometry;
  const nodes = lagrangeBasis(type, basis.order).nodes.filter((x) => !interiorOnly || isInterior(type, x));
  return Int32Array.from(nodes, (x) =>
    basis.indexOf(localGeometry.global(x).map((c) => Math.round(c * basis.order) + 0)),
  );
}

function isInterior(type: ElementType, local: readonly number[]): boolean {
  return referenceElement(type).contains(local, -1e-9);
}

/** The inner nodes of sub-entities: list k has the element's nodes from `offsets[k]` to `offsets[k + 1]`. */
class InnerNodes {
  readonly offsets: number[] = [0];
  readonly nodes: number[] = [];
  readonly #topology: Topology;
  readonly #order: number;
  readonly #known = new Map<Geometry, number>();

  constructor(topology: Topology, order: number) {
    this.#topology = topology;
    this.#order = order;
  }

  /** The list for an element's i-th sub-entity, in the order that its twist-free local geometry gives. */
  find(element: number, codim: number, i: number): number {
    const localGeometry = this.#topology.localGeometry(element, codim, i);
    return this.#known.get(localGeometry) ?? this.#add(element, localGeometry);
  }

  #add(element: number, localGeometry: Geometry): number {
    const basis = lagrangeBasis(this.#topology.elementType(element), this.#order);
    for (const node of nodesOn(basis, localGeometry, true)) this.nodes.push(node);
    const list = this.offsets.push(this.nodes.length) - 2;
    this.#known.set(localGeometry, list);
    return list;
  }
}

/** The most sub-entities of one codimension that a shape has. */
const MOST_PARTS = 12;

/**
 * Writes the list of each slot of a codimension to `lists`. `ways` is how often the order of a part's inner nodes can
 * differ: 1, 2 for edges, whose first points tell the two apart, or more, in which case each slot is looked up.
 */
function findLists(topology: Topology, codim: number, ways: number, inner: InnerNodes, lists: Int32Array): void {
  const { types, corners, cornerStride } = topology;
  const { indices, owners, stride } = topology.entities(codim);
  const ends = new Uint8Array(elementTypes.length * MOST_PARTS);
  for (const type of ways === 2 ? topology.shapes : []) {
    const edges = referenceElement(type).subEntities(codim);
    ends.set(
      edges.map((edge) => edge.corners[0]),
      elementTypes.indexOf(type) * MOST_PARTS,
    );
  }
  const known = new Int32Array(2 * ends.length).fill(-1);
  const starts = new Int32Array(ways === 2 ? owners.length : 0);
  for (let e = 0, slot = 0; e < types.length; e++) {
    for (let i = 0; i < stride; i++, slot++) {
      const entity = indices[slot];
      if (entity < 0) continue;
      const part = types[e] * MOST_PARTS + i;
      let key = 2 * part;
      if (ways === 2) {
        const point = corners[e * cornerStride + ends[part]];
        if (owners[entity] === slot) starts[entity] = point;
        if (starts[entity] !== point) key++;
      }
      if (ways > 2 || known[key] < 0) known[key] = inner.find(e, codim, i);
      lists[slot] = known[key];
    }
  }
}

/** The slots of a codimension: their entities, their lists, and the first number of each entity, or -1. */
interface Slots {
  stride: number;
  indices: Int32Array;
  lists: Int32Array;
  starts: Int32Array;
}

/** Each entity gets a run of numbers for its inner nodes, where it is first met. Returns how many there are. */
function numberByFirstUse(
  all: Slots[],
  firsts: Int32Array,
  local: Int32Array,
  offsets: Int32Array,
  nodes: Int32Array,
): number {
  let count = 0;
  for (let e = 0; e + 1 < offsets.length; e++) {
    for (let c = 0; c < all.length; c++) {
      const { stride, indices, lists, starts } = all[c];
      for (let slot = e * stride; slot < (e + 1) * stride && indices[slot] >= 0; slot++) {
        const first = firsts[lists[slot]];
        const length = firsts[lists[slot] + 1] - first;
        if (starts[indices[slot]] < 0) {
          starts[indices[slot]] = count;
          count += length;
        }
        for (let n = 0; n < length; n++) nodes[offsets[e] + local[first + n]] = starts[indices[slot]] + n;
      }
    }
  }
  return count;
}

function shareNodes(topology: Topology, order: number, offsets: Int32Array, nodes: Int32Array): number {
  const { dimension } = topology;
  if (order === 1) {
    const { indices, size } = topology.entities(dimension);
    nodes.set(indices.length === nodes.length ? indices : indices.filter((index) => index >= 0));
    return size;
  }
  const inner = new InnerNodes(topology, order);
  const all = Array.from({ length: dimension + 1 }, (_, partDimension): Slots => {
    const codim = dimension - partDimension;
    const { stride, indices, size } = topology.entities(codim);
    const lists = new Int32Array(indices.length);
    const isPlainEdge = partDimension === 1 && topology.periodicity.length === 0;
    const ways = codim === 0 || partDimension === 0 || order === 2 ? 1 : isPlainEdge ? 2 : 3;
    findLists(topology, codim, ways, inner, lists);
    return { stride, indices, lists, starts: new Int32Array(size).fill(-1) };
  });
  return numberByFirstUse(all, Int32Array.from(inner.offsets), Int32Array.from(inner.nodes), offsets, nodes);
}

/** Writes where each element's nodes end, and returns their total. */
function sumSizes(types: Uint8Array, sizes: Int32Array, ends: Int32Array): number {
  let total = 0;
  for (let e = 0; e < types.length; e++) {
    total += sizes[types[e]];
    ends[e] = total;
  }
  return total;
}

/** Spaces of one order on one topology share their numbering, for as long as any of them lives. */
const numberings = new WeakMap<Topology, WeakRef<Numbering>[]>();

export function numberNodes(topology: Topology, order: number, continuous: boolean): Numbering {
  const known = numberings.get(topology) ?? [];
  const shared = continuous ? known[order]?.deref() : undefined;
  if (shared) return shared;
  const sizes = elementTypes.map((type) => (topology.shapes.includes(type) ? functionBasis(type, order).size : 0));
  const offsets = new Int32Array(topology.elementCount + 1);
  const total = sumSizes(topology.types, Int32Array.from(sizes), offsets.subarray(1));
  if (total >= 2 ** 31) {
    throw new CurvedError("LIMIT_EXCEEDED", `Order ${order} gives the elements ${total} nodes; the limit is 2^31`);
  }
  const nodes = new Int32Array(total);
  if (!continuous) {
    for (let n = 0; n < total; n++) nodes[n] = n;
    return { nodeCount: total, offsets, nodes };
  }
  const numbering = { nodeCount: shareNodes(topology, order, offsets, nodes), offsets, nodes };
  known[order] = new WeakRef(numbering);
  numberings.set(topology, known);
  return numbering;
}
