function isConsecutive(tags: Float64Array): boolean {
  for (let i = 1; i < tags.length; i++) if (tags[i] !== tags[i - 1] + 1) return false;
  return true;
}

/** Finds where a tag first occurs in a list. Its memory follows the length of the list, not the size of the tags. */
export class TagMap {
  /** Whether a tag occurs more than once. */
  readonly repeats: boolean = false;
  readonly highest: number;
  readonly #lowest: number;
  readonly #span: number;
  /** One more than the position, for each slot. Absent if the tags count up one by one. */
  readonly #positions: Int32Array | undefined;
  /** The tag of each slot, if the tags are too sparse for a slot each. */
  readonly #sorted: Float64Array | undefined;

  constructor(tags: Float64Array) {
    const consecutive = isConsecutive(tags);
    this.highest = consecutive ? (tags.at(-1) ?? -1) : tags.reduce((most, tag) => Math.max(most, tag));
    this.#lowest = consecutive ? (tags[0] ?? 0) : tags.reduce((least, tag) => Math.min(least, tag));
    this.#span = this.highest - this.#lowest + 1;
    if (consecutive) return;
    if (this.#span > 4 * tags.length) this.#sorted = tags.slice().sort();
    const positions = new Int32Array(this.#sorted ? tags.length : this.#span);
    for (let i = 0; i < tags.length; i++) {
      const slot = this.#slot(tags[i]);
      if (positions[slot] > 0) this.repeats = true;
      else positions[slot] = i + 1;
    }
    this.#positions = positions;
  }

  #slot(tag: number): number {
    const offset = tag - this.#lowest;
    if (!(offset >= 0 && offset < this.#span)) return -1;
    const sorted = this.#sorted;
    if (!sorted) return offset | 0;
    let low = 0;
    for (let high = sorted.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < tag) low = middle + 1;
      else high = middle;
    }
    return sorted[low] === tag ? low : -1;
  }

  /** Writes the position of each of the first `count` tags, or -1, to `out`. */
  indicesOf(tags: Float64Array, count: number, out: Int32Array): void {
    if (this.#positions) {
      for (let i = 0; i < count; i++) out[i] = this.indexOf(tags[i]);
      return;
    }
    const lowest = this.#lowest;
    const span = this.#span;
    for (let i = 0; i < count; i++) {
      const offset = tags[i] - lowest;
      out[i] = offset >= 0 && offset < span ? offset | 0 : -1;
    }
  }

  /** The tag's position, or -1. */
  indexOf(tag: number): number {
    const slot = this.#slot(tag);
    return slot >= 0 && this.#positions ? this.#positions[slot] - 1 : slot;
  }
}
