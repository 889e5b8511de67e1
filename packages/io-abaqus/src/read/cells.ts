import { NumberList } from "@curved/bytes";
import type { CellBlock } from "@curved/functions";
import { type ElementType, lagrangeBasis } from "@curved/geometry";
import type { DeckType } from "../element-types.js";
import { type Side, sidesOf } from "../shapes.js";

/** A deck's complete elements, and the cells that are added for the faces of surfaces and the nodes of sets. */
export class Cells {
  readonly elementCount: number;
  /** For each element, its block. */
  readonly blockOf: Int32Array;
  readonly #blocks: CellBlock[];
  readonly #types: DeckType[];
  readonly #firstCells: number[] = [];
  readonly #added: { type: ElementType; order: number; nodes: NumberList<Int32Array> }[] = [];
  /** For each added cell. */
  readonly #dimensions: number[] = [];
  readonly #sideCells = new Map<number, number>();
  readonly #vertexCells: Int32Array;
  /** The points of the cells that are the ends of beams. */
  readonly #endPoints = new Map<number, number>();

  constructor(blocks: CellBlock[], types: DeckType[], pointCount: number) {
    this.#blocks = blocks;
    this.#types = types;
    this.elementCount = blocks.reduce((first, { type, order, nodes }) => {
      this.#firstCells.push(first);
      return first + nodes.length / lagrangeBasis(type, order).size;
    }, 0);
    this.blockOf = new Int32Array(this.elementCount);
    this.#firstCells.forEach((first, b) => void this.blockOf.fill(b, first, this.#firstCells[b + 1]));
    this.#vertexCells = new Int32Array(pointCount).fill(-1);
  }

  typeOf(element: number): DeckType {
    return this.#types[this.blockOf[element]];
  }

  dimensionOf(cell: number): number {
    if (cell >= this.elementCount) return this.#dimensions[cell - this.elementCount];
    const { family } = this.typeOf(cell);
    return family === "solid" ? 3 : family === "beam" ? 1 : 2;
  }

  #nodesOf(element: number): Int32Array {
    const b = this.blockOf[element];
    const { type, order, nodes } = this.#blocks[b];
    const { size } = lagrangeBasis(type, order);
    return nodes.subarray((element - this.#firstCells[b]) * size, (element - this.#firstCells[b] + 1) * size);
  }

  /** The points that the deck lists for an element. */
  ownNodes(element: number): Int32Array {
    const nodes = this.#nodesOf(element);
    return this.typeOf(element).layout.positions.map((n) => nodes[n]);
  }

  sidesOf(element: number): Side[] {
    const { type, order } = this.typeOf(element).layout;
    return sidesOf(type, order);
  }

  /** The same for both elements at a side. */
  sideKey(element: number, side: number): string {
    const nodes = this.#nodesOf(element);
    return this.sidesOf(element)
      [side].cycle.map((n) => nodes[n])
      .sort((a, b) => a - b)
      .join();
  }

  #add(type: ElementType, order: number, points: number[]): number {
    const last = this.#added.at(-1);
    if (last?.type !== type || last.order !== order)
      this.#added.push({ type, order, nodes: new NumberList(Int32Array) });
    for (const point of points) this.#added[this.#added.length - 1].nodes.push(point);
    return this.elementCount + this.#dimensions.push(lagrangeBasis(type, order).dimension) - 1;
  }

  vertex(point: number): number {
    if (this.#vertexCells[point] < 0) this.#vertexCells[point] = this.#add("vertex", 1, [point]);
    return this.#vertexCells[point];
  }

  side(element: number, side: number): number {
    const key = 8 * element + side;
    if (!this.#sideCells.has(key)) {
      const [{ type, nodes }, own] = [this.sidesOf(element)[side], this.#nodesOf(element)];
      const points = nodes.map((n) => own[n]);
      this.#sideCells.set(
        key,
        type === "vertex" ? this.vertex(points[0]) : this.#add(type, this.typeOf(element).layout.order, points),
      );
      if (type === "vertex") this.#endPoints.set(this.vertex(points[0]), points[0]);
    }
    return this.#sideCells.get(key) as number;
  }

  /** The point of a cell that is the side of a beam. */
  pointOf(end: number): number {
    return this.#endPoints.get(end) as number;
  }

  blocks(): CellBlock[] {
    return [...this.#blocks, ...this.#added.map(({ type, order, nodes }) => ({ type, order, nodes: nodes.values() }))];
  }
}
