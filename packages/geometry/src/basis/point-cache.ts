import type { Point } from "../mapping.js";
import type { BasisEvaluator } from "./facet-product.js";

/** A cache takes at most this many numbers, and at most this many points. */
const CAPACITY = 2 ** 18;
const MAX_SLOTS = 1024;

const SPREAD = [1_000_003.7, 7_654_321.3, 3_141_592.1];

/**
 * Remembers a basis at recent points, each in the slot that its coordinates hash to. Loops over a grid ask for
 * the same quadrature points on every element, and a curvature asks for one point several times.
 */
export class PointCache {
  readonly #evaluator: BasisEvaluator;
  readonly #width: number;
  readonly #mask: number;
  /** For each slot: three coordinates, and the number of derivatives held plus 1. */
  readonly #keys: Float64Array;
  readonly #rows: (Float64Array | undefined)[];

  constructor(evaluator: BasisEvaluator, width: number) {
    const slots = Math.min(MAX_SLOTS, 2 ** Math.max(0, Math.floor(Math.log2(CAPACITY / width))));
    this.#evaluator = evaluator;
    this.#width = width;
    this.#mask = slots - 1;
    this.#keys = new Float64Array(4 * slots);
    this.#rows = Array.from({ length: slots });
  }

  /** The evaluator's rows at `x`, valid until the next call. */
  at(x: Point, derivatives: number): Float64Array {
    const keys = this.#keys;
    let hash = 0;
    for (let i = 0; i < x.length; i++) hash += x[i] * SPREAD[i];
    const slot = (hash | 0) & this.#mask;
    let rows = this.#rows[slot];
    let known = keys[4 * slot + 3] > derivatives;
    for (let i = 0; i < x.length; i++) known &&= keys[4 * slot + i] === x[i];
    if (known && rows) return rows;
    if (!rows) {
      rows = new Float64Array(this.#width);
      this.#rows[slot] = rows;
    }
    this.#evaluator(x, derivatives, rows);
    for (let i = 0; i < x.length; i++) keys[4 * slot + i] = x[i];
    keys[4 * slot + 3] = derivatives + 1;
    return rows;
  }
}
