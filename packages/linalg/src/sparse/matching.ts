import type { Lists } from "./lists.js";

/** The entries of a matrix that are not zero, each with the cost -log₂|a|, rounded. Whole costs tie often, which is fast. */
export interface Costs extends Lists {
  readonly costs: Int16Array;
}

/** Scaled by 2 to these powers, no entry is much above 1. */
export interface Powers {
  readonly rowPowers: Int32Array;
  readonly columnPowers: Int32Array;
}

/** A matching of rows to columns with the greatest product. Its dual variables scale its entries to about 1. */
export interface Matching extends Powers {
  /** The row of each column, or -1 if the matrix is singular by its pattern. */
  readonly rowOf: Int32Array;
}

interface State extends Matching {
  readonly columnOf: Int32Array;
}

const UNREACHED = 2 ** 30;

export function costOf(value: number): number {
  return -Math.round(Math.log2(Math.abs(value)));
}

/** The powers that make the largest entry of each row, and then of each column, 1. */
export function equilibrate({ offsets, items, costs }: Costs): Powers {
  const [rowPowers, columnPowers] = [0, UNREACHED].map((value) => new Int32Array(offsets.length - 1).fill(value));
  for (let i = 0; i < rowPowers.length; i++) {
    let least = offsets[i] < offsets[i + 1] ? UNREACHED : 0;
    for (let k = offsets[i]; k < offsets[i + 1]; k++) least = Math.min(least, costs[k]);
    for (let k = offsets[i]; k < offsets[i + 1]; k++)
      columnPowers[items[k]] = Math.min(columnPowers[items[k]], costs[k] - least);
    rowPowers[i] = least;
  }
  for (let j = 0; j < columnPowers.length; j++) if (columnPowers[j] === UNREACHED) columnPowers[j] = 0;
  return { rowPowers, columnPowers };
}

/**
 * A phase of Hopcroft and Karp's kind, by Pothen and Fan: disjoint augmenting paths from the free rows, depth first, along
 * the entries that are scaled to 1. Rows are scanned backwards in every other phase. Returns the rows that stay free.
 */
function augment({ offsets, items, costs }: Costs, state: State, free: number[], backwards: boolean): number[] {
  const { rowOf, columnOf, rowPowers, columnPowers } = state;
  const visited = new Uint8Array(rowOf.length);
  const [path, tried] = [0, 1].map(() => new Int32Array(rowOf.length + 1));
  const isTight = (i: number, k: number): boolean => costs[k] === rowPowers[i] + columnPowers[items[k]];
  const freeColumn = (i: number): number => {
    let found = -1;
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      if (rowOf[items[k]] < 0 && (found < 0 || items[k] === i) && isTight(i, k)) found = items[k];
    }
    return found;
  };
  return free.filter((start) => {
    path[0] = start;
    tried[0] = 0;
    for (let depth = 0; depth >= 0; ) {
      const i = path[depth];
      let column = tried[depth] === 0 ? freeColumn(i) : -1;
      if (column >= 0) {
        for (; depth >= 0; depth--) {
          const released = columnOf[path[depth]];
          rowOf[column] = path[depth];
          columnOf[path[depth]] = column;
          column = released;
        }
        return false;
      }
      while (column < 0 && tried[depth] < offsets[i + 1] - offsets[i]) {
        const k = backwards ? offsets[i + 1] - ++tried[depth] : offsets[i] + tried[depth]++;
        if (!visited[items[k]] && isTight(i, k)) column = items[k];
      }
      if (column < 0) depth--;
      else {
        visited[column] = 1;
        path[++depth] = rowOf[column];
        tried[depth] = 0;
      }
    }
    return true;
  });
}

/**
 * Dijkstra's method with buckets, from all free rows at once, until half the free columns are reached. The powers change
 * by the distances, which scales the shortest paths to 1. Returns false if no free column can be reached.
 */
function openPaths(
  { offsets, items, costs }: Costs,
  { rowOf, rowPowers, columnPowers }: State,
  free: number[],
): boolean {
  const distances = new Int32Array(rowOf.length).fill(UNREACHED);
  const buckets: number[][] = [];
  const settled: number[] = [];
  const scan = (i: number, start: number): void => {
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      const distance = start + costs[k] - rowPowers[i] - columnPowers[items[k]];
      if (distance >= distances[items[k]]) continue;
      distances[items[k]] = distance;
      buckets[distance] ??= [];
      buckets[distance].push(items[k]);
    }
  };
  for (const i of free) scan(i, 0);
  let [reached, radius] = [0, 0];
  for (let distance = 0; distance < buckets.length && 2 * reached < free.length; distance++) {
    for (const j of buckets[distance] ?? []) {
      if (distances[j] !== distance) continue;
      settled.push(j);
      if (rowOf[j] >= 0) scan(rowOf[j], distance);
      else [reached, radius] = [reached + 1, distance];
    }
  }
  for (const i of free) rowPowers[i] += radius;
  for (const j of settled) {
    const change = Math.max(radius - distances[j], 0);
    columnPowers[j] -= change;
    if (rowOf[j] >= 0) rowPowers[rowOf[j]] += change;
  }
  return reached > 0;
}

/** The matching and scaling of Olschowka and Neumaier, and of Duff and Koster, by the primal-dual (Hungarian) method. */
export function maximumProductMatching(matrix: Costs): Matching {
  const size = matrix.offsets.length - 1;
  const [rowOf, columnOf] = [0, 1].map(() => new Int32Array(size).fill(-1));
  const state = { rowOf, columnOf, ...equilibrate(matrix) };
  let free = Array.from(rowOf.keys());
  for (let phase = 0; free.length > 0; phase++) {
    const before = free.length;
    free = augment(matrix, state, free, phase % 2 === 1);
    // Searching on among the same entries finds less and less.
    if (2 * free.length > before && !openPaths(matrix, state, free)) break;
  }
  return state;
}
