/**
 * Numbers sets of up to four points in the order in which they are first seen. A set is chained to its point of
 * lowest valence, so look-ups stay local in memory, and short even at the centre of a fan.
 */
export class TupleIndex {
  size = 0;
  readonly #valence: Int32Array;
  readonly #heads: Int32Array;
  readonly #key = new Int32Array(4);
  #anchor = 0;
  /** For each set: its sorted points, padded with -1, and the next set of its chain. */
  #records: Int32Array;
  readonly #width: number;

  /** `corners` are all the elements' corners, and `width` is the size of the largest set. */
  constructor(pointCount: number, corners: Int32Array, width: number) {
    this.#valence = new Int32Array(pointCount);
    for (let i = 0; i < corners.length; i++) if (corners[i] >= 0) this.#valence[corners[i]]++;
    this.#heads = new Int32Array(pointCount).fill(-1);
    this.#width = width;
    this.#records = new Int32Array((width + 1) * (3 * pointCount + 16));
  }

  /** The number of the set of the first `count` points, or -1. */
  find(points: ArrayLike<number>, count: number): number {
    const key = this.#key;
    const width = this.#width;
    const valence = this.#valence;
    const records = this.#records;
    for (let i = 0; i < count; i++) {
      let j = i;
      for (; j > 0 && key[j - 1] > points[i]; j--) key[j] = key[j - 1];
      key[j] = points[i];
    }
    for (let i = count; i < width; i++) key[i] = -1;
    let anchor = key[0];
    for (let i = 1; i < count; i++) if (valence[key[i]] <= valence[anchor]) anchor = key[i];
    this.#anchor = anchor;
    for (let n = this.#heads[anchor]; n >= 0; n = records[n * (width + 1) + width]) {
      let i = 0;
      while (i < width && records[n * (width + 1) + i] === key[i]) i++;
      if (i === width) return n;
    }
    return -1;
  }

  /** Like `find`, but an unknown set gets the next number. */
  insert(points: ArrayLike<number>, count: number): number {
    const found = this.find(points, count);
    if (found >= 0) return found;
    const at = this.size * (this.#width + 1);
    if (at === this.#records.length) {
      const larger = new Int32Array(2 * at);
      larger.set(this.#records);
      this.#records = larger;
    }
    for (let i = 0; i < this.#width; i++) this.#records[at + i] = this.#key[i];
    this.#records[at + this.#width] = this.#heads[this.#anchor];
    this.#heads[this.#anchor] = this.size;
    return this.size++;
  }
}
