import { type ElementType, type LagrangeBasis, lagrangeBasis, referenceElement } from "@curved/geometry";

/** A vertex, edge or face of a shape, or the shape itself. */
export interface Part {
  type: ElementType;
  corners: readonly number[];
  /** The shape's nodes on it, in the order of its own basis. */
  nodes: number[];
}

/** Where the nodes of a Lagrange basis lie on its shape. */
export class Layout {
  readonly basis: LagrangeBasis;
  /** The node at each corner. */
  readonly corners: number[];
  /** The nodes that lie on no edge or face; of a vertex, its one node. */
  readonly inner: number[];
  /** The corners' shape functions at the nodes, node after node. */
  readonly cornerWeights: Float64Array;
  /** For each corner, those that an edge joins it to. */
  readonly neighbours: number[][];
  readonly #parts: Part[][] = [];
  readonly #placed = new Map<number, number[]>();

  constructor(basis: LagrangeBasis) {
    const reference = referenceElement(basis.type);
    const edges = basis.dimension > 0 ? reference.subEntities(basis.dimension - 1) : [];
    this.basis = basis;
    this.corners = reference.corners.map((x) => this.#nodeAt(x));
    this.inner = [...basis.nodes.keys()].filter((n) => edges.length === 0 || reference.contains(basis.nodes[n], -1e-9));
    const { values } = lagrangeBasis(basis.type, 1).tabulate(basis.nodes);
    this.cornerWeights = values.map((weight) => (Math.abs(weight) < 1e-12 ? 0 : weight));
    this.neighbours = this.corners.map((_, j) =>
      edges.flatMap(({ corners }) => (corners.includes(j) ? corners.filter((other) => other !== j) : [])),
    );
  }

  parts(dimension: number): Part[] {
    this.#parts[dimension] ??= referenceElement(this.basis.type)
      .subEntities(this.basis.dimension - dimension)
      .map(({ type, corners }) => ({ type, corners, nodes: this.nodesOn(type, corners) }));
    return this.#parts[dimension];
  }

  /** The nodes of the part with these corners, which may come in the order of any of its symmetries. */
  nodesOn(type: ElementType, corners: readonly number[]): number[] {
    const key = corners.reduce((packed, j) => 8 * packed + j, 1);
    let nodes = this.#placed.get(key);
    if (!nodes) {
      const { basis, cornerWeights } = layoutOf(type, this.basis.order);
      const places = corners.map((j) => referenceElement(this.basis.type).corners[j]);
      nodes = basis.nodes.map((_, n) =>
        this.#nodeAt(
          places[0].map((_, c) => places.reduce((sum, x, j) => sum + cornerWeights[n * places.length + j] * x[c], 0)),
        ),
      );
      this.#placed.set(key, nodes);
    }
    return nodes;
  }

  #nodeAt(local: readonly number[]): number {
    return this.basis.indexOf(local.map((c) => Math.round(c * this.basis.order) + 0));
  }
}

const layouts = new Map<ElementType, Layout[]>();

export function layoutOf(type: ElementType, order: number): Layout {
  let known = layouts.get(type);
  if (!known) {
    known = [];
    layouts.set(type, known);
  }
  known[order] ??= new Layout(lagrangeBasis(type, order));
  return known[order];
}
