import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import { functionBasis, type Geometry, type LagrangeBasis } from "@curved/geometry";
import type { Grid, GroupSelector } from "@curved/grid";
import { type Numbering, nodesOn, numberNodes } from "./node-numbering.js";

export interface LagrangeSpaceOptions {
  /** The polynomial order; 0 for a constant on each element. Default: the grid's. */
  order?: number;
  /** The number of values at each node. Default 1. */
  components?: number;
  /** False gives each element its own nodes. Default: true, but for order 0. */
  continuous?: boolean;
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
  /** Held so that other spaces on the grid find it. */
  readonly #numbering: Numbering;

  constructor(grid: Grid, options: LagrangeSpaceOptions = {}) {
    if (typeof options !== "object") {
      throw new CurvedError("INVALID_ARGUMENT", `Give the order of a space as an option: { order: ${options} }`);
    }
    warnOfUnknownOptions("LagrangeSpace", options, ["order", "components", "continuous"]);
    const { order = grid.order, components = 1, continuous = order !== 0 } = options;
    if (order === undefined) throw new CurvedError("INVALID_ARGUMENT", "A space on an exact grid needs an order");
    if (order === 0 && continuous) {
      throw new CurvedError(
        "INVALID_ARGUMENT",
        "A space of order 0 is constant on each element, and cannot be continuous",
      );
    }
    requireInteger("The number of components", components, 1);
    this.grid = grid;
    this.order = order;
    this.components = components;
    this.continuous = continuous;
    this.#numbering = numberNodes(grid.topology, order, continuous);
    this.nodeCount = this.#numbering.nodeCount;
    this.offsets = this.#numbering.offsets;
    this.nodes = this.#numbering.nodes;
  }

  /** The number of coefficients. */
  get size(): number {
    return this.nodeCount * this.components;
  }

  basis(element: number): LagrangeBasis {
    return functionBasis(this.grid.topology.elementType(element), this.order);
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
}
