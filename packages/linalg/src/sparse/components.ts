import type { Vector } from "../runtime/vector.js";
import { groupBy, type Lists, range } from "./lists.js";

/**
 * Which rows have one unit, as those of the pressure do, or of one component of the velocity. Errors are measured, and
 * constants are open, component by component. Without labels, a component is a position within the blocks.
 */
export class Components {
  readonly count: number;
  readonly #size: number;
  readonly #labels: Int32Array | undefined;
  #rows: Lists | undefined;

  /** `labels` has the component of each row. */
  constructor(size: number, blockSize: number, labels?: Int32Array) {
    this.count = labels ? labels.reduce((most, label) => Math.max(most, label), 0) + 1 : blockSize;
    this.#size = size;
    this.#labels = labels;
  }

  get isLabelled(): boolean {
    return this.#labels !== undefined;
  }

  rows(component: number): Int32Array {
    this.#rows ??= groupBy(this.#labels ?? range(this.#size).map((k) => k % this.count), this.count);
    return this.#rows.items.subarray(this.#rows.offsets[component], this.#rows.offsets[component + 1]);
  }

  /** The largest magnitude in each component. */
  largest(x: Vector): number[] {
    const [labels, { count }, { values }] = [this.#labels, this, x];
    if (!labels) return Array.from({ length: count }, (_, c) => x.largest(c, count));
    const most = new Float64Array(count);
    for (let k = 0; k < values.length; k++) most[labels[k]] = Math.max(most[labels[k]], Math.abs(values[k]));
    return Array.from(most);
  }

  /** Sets each row to the number of its component. */
  spread(numbers: readonly number[], x: Vector): Vector {
    const [labels, { values }] = [this.#labels, x];
    if (labels) for (let k = 0; k < values.length; k++) values[k] = numbers[labels[k]];
    else {
      values.set(numbers);
      for (let filled = numbers.length; filled < values.length; filled *= 2) values.copyWithin(filled, 0, filled);
    }
    return x;
  }
}
