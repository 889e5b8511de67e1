import { CurvedError } from "@curved/core";
import { limits } from "./limits.js";

/** A typed array that grows, for what a file does not count in advance. */
export class NumberList<Data extends Float64Array | Int32Array> {
  /** The storage, which `extend` and `push` may replace. */
  data: Data;
  length = 0;
  readonly #type: new (
    length: number,
  ) => Data;

  constructor(type: new (length: number) => Data) {
    this.#type = type;
    this.data = new type(0);
  }

  /** Makes room for `count` more entries. */
  reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.data.length) return;
    if (needed > limits.arrayLength) {
      throw new CurvedError(
        "LIMIT_EXCEEDED",
        `The mesh needs an array of ${needed} numbers; the limit is ${limits.arrayLength}.`,
      );
    }
    const grown = new this.#type(Math.min(Math.max(needed, 2 * this.data.length, 16), limits.arrayLength));
    grown.set(this.values());
    this.data = grown;
  }

  /** Appends `count` entries for the caller to fill, and returns the index of the first. */
  extend(count: number): number {
    if (this.length + count > this.data.length) this.reserve(count);
    this.length += count;
    return this.length - count;
  }

  push(value: number): void {
    const at = this.extend(1);
    this.data[at] = value;
  }

  /** A view of the entries. */
  values(): Data {
    return this.data.subarray(0, this.length) as Data;
  }
}
