import {
  CurvedError,
  type ElementType,
  elementTypes,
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
  const { type } = localGeometry;
  const nodes = lagrangeBasis(type, basis.order).nodes.filter((x) => !interiorOnly || isInterior(type, x));
  return Int32Array.from(nodes, (x) =>
    basis.indexOf(localGeometry.global(x).map((c) => Math.round(c * basis.order) + 0)),
  );
}

function isInterior(type: ElementType, local: readonly number[]): boolean {
  return referenceElement(type).contains(local, -1e-9);
}

/** Each entity gets a run of numbers for its inner nodes, which the twist-free local geometries hand out. */
function shareNodes(topology: Topology, order: number, offsets: Int32Array, nodes: Int32Array): number {
  const { dimension } = topology;
  if (order === 1) {
    const { indices, stride, size } = topology.entities(dimension);
    for (let e = 0; e < topology.elementCount; e++) {
      for (let n = offsets[e]; n < offsets[e + 1]; n++) nodes[n] = indices[e * stride + n - offsets[e]];
    }
    return size;
  }
  const tables = Array.from({ length: dimension + 1 }, (_, codim) => topology.entities(codim));
  const starts = tables.map(({ size }) => new Int32Array(size).fill(-1));
  const known = new Map<Geometry, Int32Array>();
  /** Corners and the element itself lie in an element in one way only: by shape, codimension and number. */
  const fixed: Int32Array[] = [];
  let count = 0;
  for (let e = 0; e < topology.elementCount; e++) {
    for (let codim = dimension; codim >= 0; codim--) {
      const { indices, stride } = tables[codim];
      for (let i = 0; i < stride && indices[e * stride + i] >= 0; i++) {
        const key = codim === 0 || codim === dimension ? topology.types[e] * 9 + (codim === 0 ? 8 : i) : -1;
        let local: Int32Array | undefined = key < 0 ? undefined : fixed[key];
        if (!local) {
          const localGeometry = topology.localGeometry(e, codim, i);
          local = known.get(localGeometry);
          if (!local) {
            local = nodesOn(lagrangeBasis(topology.elementType(e), order), localGeometry, true);
            known.set(localGeometry, local);
          }
          if (key >= 0) fixed[key] = local;
        }
        const entity = indices[e * stride + i];
        if (starts[codim][entity] < 0) {
          starts[codim][entity] = count;
          count += local.length;
        }
        for (let n = 0; n < local.length; n++) nodes[offsets[e] + local[n]] = starts[codim][entity] + n;
      }
    }
  }
  return count;
}

/** Spaces of one order on one topology share their numbering, for as long as any of them lives. */
const numberings = new WeakMap<Topology, WeakRef<Numbering>[]>();

export function numberNodes(topology: Topology, order: number, continuous: boolean): Numbering {
  const known = numberings.get(topology) ?? [];
  const shared = continuous ? known[order]?.deref() : undefined;
  if (shared) return shared;
  const sizes = elementTypes.map((type) => (topology.shapes.includes(type) ? lagrangeBasis(type, order).size : 0));
  const offsets = new Int32Array(topology.elementCount + 1);
  let total = 0;
  for (let e = 0; e < topology.elementCount; e++) {
    total += sizes[topology.types[e]];
    offsets[e + 1] = total;
  }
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
