/** Moves the item of rank `middle` by its key to that place, with no greater key before and no smaller after it. */
function select(items: Int32Array, keys: Float64Array, first: number, last: number, middle: number): void {
  for (let low = first, high = last; low < high; ) {
    const pivot = keys[items[(low + high) >>> 1]];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[items[i]] < pivot) i++;
      while (keys[items[j]] > pivot) j--;
      if (i > j) break;
      const item = items[i];
      items[i++] = items[j];
      items[j--] = item;
    }
    if (middle <= j) high = j;
    else if (middle >= i) low = i;
    else return;
  }
}

/**
 * A balanced hierarchy of boxes in flat arrays. A node over n items has 2n - 1 nodes, its first child next to it,
 * so the tree needs no links.
 */
export class BoxTree {
  readonly #dimension: number;
  readonly #items: Int32Array;
  readonly #nodes: Float64Array;

  /** `boxes` has each item's lowest corner and then its highest. */
  constructor(boxes: Float64Array, dimension: number) {
    const count = boxes.length / (2 * dimension);
    this.#dimension = dimension;
    this.#items = new Int32Array(count).map((_, i) => i);
    this.#nodes = new Float64Array((2 * count - 1) * 2 * dimension);
    const centres = Array.from({ length: dimension }, (_, c) =>
      new Float64Array(count).map((_, i) => boxes[2 * dimension * i + c] + boxes[2 * dimension * i + dimension + c]),
    );
    this.#build(boxes, centres, 0, 0, count);
  }

  /**
   * Calls `visit` for each item whose box is within a squared distance of `x`, nearer branches first.
   * `visit` returns the squared distance for the rest of the search.
   */
  search(x: ArrayLike<number>, squared: number, visit: (item: number) => number): void {
    if (this.#gap(0, x) <= squared) this.#search(x, squared, visit, 0, 0, this.#items.length);
  }

  #search(
    x: ArrayLike<number>,
    squared: number,
    visit: (item: number) => number,
    node: number,
    start: number,
    end: number,
  ): number {
    if (end - start === 1) return visit(this.#items[start]);
    const middle = (start + end) >>> 1;
    const second = node + 2 * (middle - start);
    const toFirst = this.#gap(node + 1, x);
    const toSecond = this.#gap(second, x);
    let limit = squared;
    if (toSecond < toFirst && toSecond <= limit) limit = this.#search(x, limit, visit, second, middle, end);
    if (toFirst <= limit) limit = this.#search(x, limit, visit, node + 1, start, middle);
    if (toSecond >= toFirst && toSecond <= limit) limit = this.#search(x, limit, visit, second, middle, end);
    return limit;
  }

  #gap(node: number, x: ArrayLike<number>): number {
    const dimension = this.#dimension;
    const nodes = this.#nodes;
    let squared = 0;
    for (let c = 0, at = 2 * dimension * node; c < dimension; c++, at++) {
      const below = nodes[at] - x[c];
      const above = x[c] - nodes[at + dimension];
      if (below > 0) squared += below * below;
      else if (above > 0) squared += above * above;
    }
    return squared;
  }

  #build(boxes: Float64Array, centres: Float64Array[], node: number, start: number, end: number): void {
    const items = this.#items;
    const nodes = this.#nodes;
    const width = 2 * this.#dimension;
    if (end - start === 1) {
      for (let c = 0; c < width; c++) nodes[node * width + c] = boxes[items[start] * width + c];
      return;
    }
    let keys = centres[0];
    let widest = 0;
    for (const along of centres) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i++) {
        const key = along[items[i]];
        if (key < low) low = key;
        if (key > high) high = key;
      }
      if (high - low <= widest) continue;
      widest = high - low;
      keys = along;
    }
    const middle = (start + end) >>> 1;
    const second = node + 2 * (middle - start);
    select(items, keys, start, end - 1, middle);
    this.#build(boxes, centres, node + 1, start, middle);
    this.#build(boxes, centres, second, middle, end);
    for (let c = 0; c < width; c++) {
      const a = nodes[(node + 1) * width + c];
      const b = nodes[second * width + c];
      nodes[node * width + c] = 2 * c < width ? Math.min(a, b) : Math.max(a, b);
    }
  }
}
