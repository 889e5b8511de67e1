/** The table has 2^BITS slots of 32 bytes: 2 MiB. */
const BITS = 16;

/** Remembers a number for recent points. Each point has one slot and evicts the last owner, so the size is fixed. */
export class PointCache {
  readonly #slots = new Float64Array(4 << BITS).fill(Number.NaN);
  readonly #key = new Float64Array(3);
  readonly #words = new Int32Array(this.#key.buffer);

  /** The number for a point of three coordinates, from `compute` if it is not known. */
  lookUp(point: Float64Array, compute: (point: Float64Array) => number): number {
    const slots = this.#slots;
    for (let c = 0; c < 3; c++) this.#key[c] = point[c];
    let hash = 0;
    for (let i = 0; i < 6; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ this.#words[i], 0x9e3779b1);
    const at = 4 * (hash >>> (32 - BITS));
    if (slots[at] !== point[0] || slots[at + 1] !== point[1] || slots[at + 2] !== point[2]) {
      slots[at + 3] = compute(point);
      for (let c = 0; c < 3; c++) slots[at + c] = point[c];
    }
    return slots[at + 3] | 0;
  }
}
