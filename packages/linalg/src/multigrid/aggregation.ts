import type { Blocks } from "../sparse/blocks.js";
import { ListBuilder, type Lists, transpose } from "../sparse/lists.js";

/** A coupling is strong if it has this share of the row's strongest. */
const STRONG = 0.2;
/** The share of a row's weight that smoothing moves to its neighbours. */
const SMOOTHING = 2 / 3;

/** The strong couplings of each row: negative entries of a scalar matrix, and the norms of blocks. */
function strongCouplings(blocks: Blocks): Required<Lists> {
  const { pattern, lower, upper, rows } = blocks;
  const area = blocks.blockSize ** 2;
  const weights = new Float64Array(blocks.count);
  for (let k = 0; k < blocks.count; k++) {
    let squares = 0;
    for (let at = k * area; at < (k + 1) * area; at++) squares += lower[at] ** 2 + upper[at] ** 2;
    weights[k] = area === 1 ? -lower[k] - upper[k] : Math.sqrt(squares);
  }
  const halves = [{ ...pattern, weights }, transpose({ ...pattern, weights }, rows) as Required<Lists>];
  const builder = new ListBuilder(rows);
  for (let i = 0; i < rows; i++) {
    let strongest = 0;
    for (const { offsets, items, weights } of halves) {
      for (let k = offsets[i]; k < offsets[i + 1]; k++) if (items[k] !== i) strongest = Math.max(strongest, weights[k]);
    }
    for (const { offsets, items, weights } of halves) {
      for (let k = offsets[i]; k < offsets[i + 1]; k++) {
        if (items[k] !== i && weights[k] > STRONG * strongest) builder.add(items[k], weights[k]);
      }
    }
    builder.endList();
  }
  return builder.finish();
}

export interface Aggregates {
  count: number;
  /** That of each row; -1 for a row without neighbours, which smoothing alone serves. */
  aggregates: Int32Array;
  strong: Required<Lists>;
}

/** Whether a block has an entry off its diagonal. */
export function couplesComponents({ lower, blockSize: n }: Blocks): boolean {
  return n > 1 && lower.some((value, at) => value !== 0 && (at % (n * n)) % (n + 1) !== 0);
}

/**
 * The aggregation of Vaněk, Mandel and Brezina. A row whose neighbours are all free forms an aggregate with them, and
 * the other rows join their strongest neighbour.
 */
export function aggregate(blocks: Blocks): Aggregates {
  const { rows } = blocks;
  const strong = strongCouplings(blocks);
  const { offsets, items, weights } = strong;
  const cores = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    let k = offsets[i];
    while (k < offsets[i + 1] && cores[items[k]] < 0) k++;
    if (cores[i] >= 0 || k < offsets[i + 1] || k === offsets[i]) continue;
    for (k = offsets[i]; k < offsets[i + 1]; k++) cores[items[k]] = count;
    cores[i] = count++;
  }
  const aggregates = cores.map((core, i) => {
    let [best, strongest] = [core, 0];
    for (let k = offsets[i]; core < 0 && k < offsets[i + 1]; k++) {
      if (cores[items[k]] >= 0 && weights[k] > strongest) [best, strongest] = [cores[items[k]], weights[k]];
    }
    return best;
  });
  return { count, aggregates, strong };
}

/** The prolongation from aggregates, smoothed by a Jacobi step on the strong couplings: one weight for all components. */
export function smoothedWeights({ aggregates, strong: { offsets, items, weights } }: Aggregates): Required<Lists> {
  const rows = aggregates.length;
  const builder = new ListBuilder(rows);
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let k = offsets[i]; k < offsets[i + 1]; k++) if (aggregates[items[k]] >= 0) total += weights[k];
    if (aggregates[i] >= 0) builder.add(aggregates[i], total > 0 ? 1 - SMOOTHING : 1);
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      if (aggregates[items[k]] >= 0) builder.add(aggregates[items[k]], (SMOOTHING * weights[k]) / total);
    }
    builder.endList();
  }
  return builder.finish();
}
