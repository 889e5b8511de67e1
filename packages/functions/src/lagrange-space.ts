import {
  CurvedError,
  type ElementType,
  type Geometry,
  type LagrangeBasis,
  lagrangeBasis,
  referenceElement,
  requireInteger,
} from "@curved/geometry";
import type { Grid, GroupSelector } from "@curved/grid";

export interface LagrangeSpaceOptions {
  /** The polynomial order. Default: the grid's. */
  order?: number;
  /** The number of values at each node. Default 1. */
  components?: number;
  /** False gives each element its own nodes. Default true. */
  continuous?: boolean;
}

/** The element's nodes that lie on a sub-entity, in the order of the sub-entity's own basis. */
function nodesOn(basis: LagrangeBasis, localGeometry: Geometry, interiorOnly: boolean): Int32Array {
  const { type } = localGeometry;
  const nodes = lagrangeBasis(type, basis.order).nodes.filter((x) => !interiorOnly || isInterior(type, x));
  return Int32Array.from(nodes, (x) =>
    basis.indexOf(localGeometry.global(x).map((c) => Math.round(c * basis.order) + 0)),
  );
}

function isInterior(type: ElementType, local: readonly number[]): boolean {
  return referenceElement(type).contains(local, -1e-9);
}

/**
 * Piecewise Lagrange polynomials on a grid, with one number for each node that neighbours share. The value of
 * component c at node n is coefficient `n * components + c`. For order 1 the nodes are the vertices; otherwise
 * they are numbered as the elements meet them, which keeps neighbours close in memory.
 */
export class LagrangeSpace {
  readonly grid: Grid;
  readonly order: number;
  readonly components: number;
  readonly continuous: boolean;
  readonly nodeCount: number;
  /** The nodes of element e are `nodes[offsets[e]]` up to `nodes[offsets[e + 1]]`, in the order of its basis. */
  readonly offsets: Int32Array;
  readonly nodes: Int32Array;

  constructor(grid: Grid, options: LagrangeSpaceOptions = {}) {
    if (typeof options !== "object") {
      throw new CurvedError("INVALID_ARGUMENT", `Give the order of a space as an option: { order: ${options} }`);
    }
    const { order = grid.order, components = 1, continuous = true } = options;
    if (order === undefined) throw new CurvedError("INVALID_ARGUMENT", "A space on an exact grid needs an order");
    requireInteger("The number of components", components, 1);
    this.grid = grid;
    this.order = order;
    this.components = components;
    this.continuous = continuous;
    this.offsets = new Int32Array(grid.size() + 1);
    let total = 0;
    for (let e = 0; e < grid.size(); e++) {
      total += this.basis(e).size;
      this.offsets[e + 1] = total;
    }
    if (total >= 2 ** 31) {
      throw new CurvedError("LIMIT_EXCEEDED", `Order ${order} gives the elements ${total} nodes; the limit is 2^31`);
    }
    this.nodes = new Int32Array(total);
    if (continuous) this.nodeCount = this.#number();
    else {
      for (let n = 0; n < total; n++) this.nodes[n] = n;
      this.nodeCount = total;
    }
  }

  /** The number of coefficients. */
  get size(): number {
    return this.nodeCount * this.components;
  }

  basis(element: number): LagrangeBasis {
    return lagrangeBasis(this.grid.topology.elementType(element), this.order);
  }

  elementNodes(element: number): Int32Array {
    return this.nodes.subarray(this.offsets[element], this.offsets[element + 1]);
  }

  /** The nodes on the boundary, or on the entities of a group, ascending. */
  boundaryNodes(group?: GroupSelector): Int32Array {
    const { grid } = this;
    const { topology } = grid;
    const chosen = group === undefined ? undefined : grid.group(group);
    const codim = chosen ? grid.dimension - chosen.dimension : 1;
    const { indices, stride, size } = topology.entities(codim);
    const members = new Uint8Array(size);
    for (const entity of chosen?.entities ?? []) members[entity] = 1;
    const marked = new Uint8Array(this.nodeCount);
    const known = new Map<Geometry, Int32Array>();
    for (let slot = 0; slot < indices.length; slot++) {
      if (!(chosen ? indices[slot] >= 0 && members[indices[slot]] : topology.nextOnFace[slot] === slot)) continue;
      const e = Math.floor(slot / stride);
      const localGeometry = topology.localGeometry(e, codim, slot % stride);
      const local = known.get(localGeometry) ?? nodesOn(this.basis(e), localGeometry, false);
      known.set(localGeometry, local);
      for (const n of local) marked[this.nodes[this.offsets[e] + n]] = 1;
    }
    return new Int32Array(this.nodeCount).map((_, n) => n).filter((n) => marked[n]);
  }

  /** Each entity gets a run of numbers for its inner nodes, which the twist-free local geometries hand out. */
  #number(): number {
    const { nodes, offsets, order } = this;
    const { topology, dimension } = this.grid;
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
              local = nodesOn(this.basis(e), localGeometry, true);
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
}
