import { crossProduct, dot, type LagrangeBasis, lagrangeBasis, type Point } from "@curved/geometry";
import type { Grid, ParentLink } from "@curved/grid";
import type { PlacedBlock } from "./cell-mesh.js";
import type { Source } from "./source.js";

/** A place in a cell, as the nodes whose basis functions are not zero there, and the values of these. */
export interface Support {
  nodes: number[];
  weights: number[];
}

/** A basis function below this is zero but for rounding. */
const ZERO = 1e-9;

export function supportAt(basis: LagrangeBasis, local: Point): Support {
  const values = basis.values(local);
  const nodes = [...values.keys()].filter((n) => Math.abs(values[n]) > ZERO);
  return { nodes, weights: nodes.length === 1 ? [1] : nodes.map((n) => values[n]) };
}

type LocalMap = (local: Point) => Point;

/** Where the elements of a grid lie in the cells of its source. */
export class Lineage {
  readonly source: Source;
  /** For each element, the source's element. */
  readonly elements: Int32Array;
  /** For each element of the source, its cell in the source's mesh. */
  readonly cells: Int32Array;
  /** How often all edges were halved. */
  readonly refinements: number = 0;
  /** False if the grid is only a part of the source's. */
  readonly isWhole: boolean = true;
  readonly #blockOf: Int32Array;
  /** For each element, its place in `#maps`. */
  readonly #places: Int32Array;
  #maps: LocalMap[] = [(local) => local];
  readonly #supports = new Map<LagrangeBasis, Map<LagrangeBasis, Support[][]>>();

  constructor(grid: Grid, source: Source) {
    this.source = source;
    const links: ParentLink[] = [];
    for (let own = grid.referenceGrid; own.topology !== source.grid.topology; own = links[0].grid) {
      links.unshift(own.parentLink as ParentLink);
    }
    const count = source.grid.size();
    [this.cells, this.#blockOf] = [new Int32Array(count), new Int32Array(count)];
    let element = 0;
    source.blocks.forEach(({ dimension, count, firstCell }, b) => {
      for (let i = 0; dimension === grid.dimension && i < count; i++, element++) {
        this.cells[element] = firstCell + i;
        this.#blockOf[element] = b;
      }
    });
    let [elements, places] = [this.cells.map((_, e) => e), new Int32Array(count)];
    for (const link of links) {
      const coarse = elements;
      places = this.#descend(link, places);
      elements = link.elements.map((parent) => coarse[parent]);
      if (link.refinement && elements.length >= coarse.length * 2 ** grid.dimension) this.refinements++;
      if (!link.refinement && elements.length < coarse.length) this.isWhole = false;
    }
    [this.elements, this.#places] = [elements, places];
  }

  #descend({ elements, placements, localGeometries }: ParentLink, places: Int32Array): Int32Array<ArrayBuffer> {
    const [coarse, known] = [this.#maps, new Map<number, number>()];
    this.#maps = [];
    return elements.map((parent, e) => {
      const key = places[parent] * localGeometries.length + placements[e];
      if (!known.has(key)) {
        const [outer, inner] = [coarse[places[parent]], localGeometries[placements[e]]];
        known.set(key, this.#maps.push((local) => outer(inner.global(local))) - 1);
      }
      return known.get(key) as number;
    });
  }

  /** The block of an element's source cell. */
  blockOf(element: number): PlacedBlock {
    return this.source.blocks[this.#blockOf[this.elements[element]]];
  }

  /** Where the points of an element's source cell start in the `nodes` of its block. */
  startOf(element: number): number {
    const { firstCell, size } = this.blockOf(element);
    return (this.cells[this.elements[element]] - firstCell) * size;
  }

  /** Whether an element faces the other way than its source cell. */
  isMirrored(element: number): boolean {
    const [map, { dimension }] = [this.#maps[this.#places[element]], this.source.grid];
    const unit = (axis: number): number[] => Array.from({ length: dimension }, (_, c) => Number(c === axis));
    const origin = map(unit(-1));
    // The Jacobian, padded with the identity to three dimensions.
    const [a, ...others] = [0, 1, 2].map((axis) => {
      const end = map(unit(axis));
      return [0, 1, 2].map((c) => (Math.max(axis, c) < dimension ? end[c] - origin[c] : Number(c === axis)));
    });
    return dot(a, crossProduct(others)) < 0;
  }

  /** For each node of `basis` on an element, its support among the nodes of an order on the source cell. */
  supports(element: number, basis: LagrangeBasis, order: number): Support[] {
    const outer = lagrangeBasis(this.blockOf(element).type, order);
    if (!this.#supports.has(basis)) this.#supports.set(basis, new Map());
    const byOuter = this.#supports.get(basis) as Map<LagrangeBasis, Support[][]>;
    if (!byOuter.has(outer)) byOuter.set(outer, []);
    const [byPlace, place] = [byOuter.get(outer) as Support[][], this.#places[element]];
    byPlace[place] ??=
      outer === basis &&
      this.elements.length === this.cells.length &&
      this.#maps.length === 1 &&
      this.#keepsCorners(basis)
        ? basis.nodes.map((_, n) => ({ nodes: [n], weights: [1] }))
        : basis.nodes.map((x) => supportAt(outer, this.#maps[place](x)));
    return byPlace[place];
  }

  #keepsCorners({ type }: LagrangeBasis): boolean {
    return lagrangeBasis(type, 1).nodes.every((x) => Array.from(this.#maps[0](x)).every((c, i) => c === x[i]));
  }
}
