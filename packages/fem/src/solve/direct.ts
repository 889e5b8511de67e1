import { Kernel } from "../runtime/protocol.js";
import type { Blocks } from "../sparse/blocks.js";
import { type Lists, transpose } from "../sparse/lists.js";

/** Reverse Cuthill-McKee: the place of each row in a numbering with a narrow envelope. */
function narrowOrder(pattern: Lists, rows: number): Int32Array {
  const halves = [pattern, transpose(pattern, rows)];
  const searchFrom = (start: number): Set<number> => {
    const found = new Set([start]);
    for (const i of found)
      for (const { offsets, items } of halves) for (let k = offsets[i]; k < offsets[i + 1]; k++) found.add(items[k]);
    return found;
  };
  const places = new Int32Array(rows).fill(-1);
  for (let i = 0, next = rows; i < rows; i++) {
    if (places[i] < 0) for (const row of searchFrom([...searchFrom(i)].at(-1) as number)) places[row] = --next;
  }
  return places;
}

/** Gaussian elimination in an envelope, for the coarsest level. It skips fixed and dependent unknowns. */
export class DirectSolver {
  readonly #blocks: Blocks;
  /** The place of each unknown in the factorization. */
  readonly #places: Int32Array;
  readonly #offsets: Int32Array;
  /** The addresses of the offsets, L, U and the pivots. */
  readonly #arrays: number[];
  readonly #x: number;

  constructor(blocks: Blocks) {
    const { engine, rows, components: n } = blocks;
    const size = rows * n;
    const order = narrowOrder(blocks.pattern, rows);
    const places = new Int32Array(size).map((_, k) => order[Math.floor(k / n)] * n + (k % n));
    const offsets = new Int32Array(size + 1);
    blocks.forEach((row, column) => {
      offsets[places[row] + 1] = Math.max(offsets[places[row] + 1], places[row] - places[column]);
    });
    for (let i = 0; i < size; i++) offsets[i + 1] += offsets[i];
    const lower = engine.allocate(8 * offsets[size]);
    const upper = blocks.symmetric ? lower : engine.allocate(8 * offsets[size]);
    this.#blocks = blocks;
    this.#places = places;
    this.#offsets = offsets;
    this.#arrays = [engine.putWords(offsets), lower, upper, engine.allocate(8 * size)];
    this.#x = engine.allocate(8 * size);
  }

  /** `fixed` marks unknowns, and `trace` is that of the finest matrix. */
  factorize(fixed: Uint8Array | undefined, trace: number): void {
    const { engine } = this.#blocks;
    const [places, offsets] = [this.#places, this.#offsets];
    const [lower, upper] = this.#arrays
      .slice(1, 3)
      .map((address) => engine.reals(address, offsets[places.length]).fill(0));
    const pivots = engine.reals(this.#arrays[3], places.length).fill(0);
    this.#blocks.forEach((row, column, value) => {
      if (fixed && (fixed[row] || fixed[column])) return;
      const i = places[row];
      const j = places[column];
      if (i === j) pivots[i] = value;
      else if (j < i) lower[offsets[i + 1] - (i - j)] = value;
      else upper[offsets[j + 1] - (j - i)] = value;
    });
    // The pivot of a singular matrix is the energy of a null vector, in which the finest matrix's rounding adds up.
    const rounding = (16 * Number.EPSILON * trace) / this.#blocks.sampleDiagonal().mean;
    engine.setFactors(Math.min(Math.max(rounding || 0, 1e-11), 1e-6));
    engine.run(Kernel.factorize, 0, places.length, this.#arrays);
  }

  /** x = (scale · A)⁻¹b, for single-precision vectors with `stride` numbers at a node. */
  solve(b: Float32Array, x: Float32Array, stride: number, scale: number): void {
    const { engine, components: n, rows } = this.#blocks;
    const places = this.#places;
    const values = engine.reals(this.#x, places.length);
    for (let i = 0; i < rows; i++) for (let c = 0; c < n; c++) values[places[i * n + c]] = b[i * stride + c];
    engine.run(Kernel.substitute, 0, places.length, [...this.#arrays, this.#x]);
    for (let i = 0; i < rows; i++) for (let c = 0; c < n; c++) x[i * stride + c] = values[places[i * n + c]] / scale;
  }
}
