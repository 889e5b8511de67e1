/** List i is `items[offsets[i]]` up to `items[offsets[i + 1]]`. With weights it is a sparse matrix. */
export interface Lists {
  readonly offsets: Int32Array;
  readonly items: Int32Array;
  readonly weights?: Float64Array;
}

// These loops run a few times over millions of items. Each has a function of its own, since an engine that compiles
// a running loop throws that work away at the first later statement that it has not yet seen run.

/** Adds 1 to `counts[item + shift]` for each item. */
export function tally(items: Int32Array, counts: Int32Array, shift: number): void {
  for (let k = 0; k < items.length; k++) counts[items[k] + shift]++;
}

/** Replaces each number by the sum of those up to it. */
export function accumulate(numbers: Int32Array): void {
  for (let i = 1; i < numbers.length; i++) numbers[i] += numbers[i - 1];
}

const NO_WEIGHTS = new Float64Array(0);

/** Writes each list's number, and its weight, to the next place of each of its items. */
function scatter(
  offsets: Int32Array,
  items: Int32Array,
  weights: Float64Array,
  next: Int32Array,
  lists: Int32Array,
  moved: Float64Array,
): void {
  for (let list = 0, k = 0; list + 1 < offsets.length; list++) {
    for (const end = offsets[list + 1]; k < end; k++) {
      const at = next[items[k]]++;
      lists[at] = list;
      if (moved.length > 0) moved[at] = weights[k];
    }
  }
}

/** For each of `count` items, the lists that it is in, ascending. */
export function transpose({ offsets, items, weights }: Lists, count: number): Lists {
  const starts = new Int32Array(count + 2);
  tally(items, starts, 2);
  accumulate(starts);
  const lists = new Int32Array(items.length);
  const moved = weights && new Float64Array(items.length);
  scatter(offsets, items, weights ?? NO_WEIGHTS, starts.subarray(1), lists, moved ?? NO_WEIGHTS);
  return { offsets: starts.subarray(0, count + 1), items: lists, weights: moved };
}

/** `out[k] = table[indices[k]]`. */
export function lookUp(table: Int32Array, indices: Int32Array, out: Int32Array): Int32Array {
  for (let k = 0; k < indices.length; k++) out[k] = table[indices[k]];
  return out;
}

export function renumbered({ offsets, items, weights }: Lists, numbers: Int32Array): Lists {
  return { offsets, items: lookUp(numbers, items, new Int32Array(items.length)), weights };
}

/** 0, 1, ..., count - 1. */
export function range(count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

/** Collects weighted lists of unknown lengths. */
export class ListBuilder {
  readonly #offsets: Int32Array;
  #items: Int32Array;
  #weights: Float64Array;
  #list = 0;
  #size = 0;

  constructor(count: number) {
    this.#offsets = new Int32Array(count + 1);
    this.#items = new Int32Array(4 * count + 4);
    this.#weights = new Float64Array(4 * count + 4);
  }

  /** Adds to the weight of an item of the current list. */
  add(item: number, weight: number): void {
    let at = this.#offsets[this.#list];
    while (at < this.#size && this.#items[at] !== item) at++;
    if (at === this.#items.length) {
      const [items, weights] = [this.#items, this.#weights];
      this.#items = new Int32Array(2 * at);
      this.#weights = new Float64Array(2 * at);
      this.#items.set(items);
      this.#weights.set(weights);
    }
    if (at === this.#size) this.#items[this.#size++] = item;
    this.#weights[at] += weight;
  }

  endList(): void {
    this.#offsets[++this.#list] = this.#size;
  }

  finish(): Required<Lists> {
    return {
      offsets: this.#offsets,
      items: this.#items.subarray(0, this.#size),
      weights: this.#weights.subarray(0, this.#size),
    };
  }
}

/** The indices of the `keys`, in a list for each of `count` keys. */
export function groupBy(keys: Int32Array, count: number): Lists {
  return transpose({ offsets: range(keys.length + 1), items: keys }, count);
}

export function inverted(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let i = 0; i < permutation.length; i++) inverse[permutation[i]] = i;
  return inverse;
}

/** The pattern of a product with `count` columns: for each left list, the union of the right lists that it names. */
export function productOf(left: Lists, right: Lists, count: number): Lists {
  const offsets = new Int32Array(left.offsets.length);
  const lastRows = new Int32Array(count).fill(-1);
  const items: number[] = [];
  for (let i = 0; i + 1 < offsets.length; i++) {
    for (let k = left.offsets[i]; k < left.offsets[i + 1]; k++) {
      for (let m = right.offsets[left.items[k]]; m < right.offsets[left.items[k] + 1]; m++) {
        if (lastRows[right.items[m]] !== i) items.push(right.items[m]);
        lastRows[right.items[m]] = i;
      }
    }
    offsets[i + 1] = items.length;
  }
  return { offsets, items: Int32Array.from(items) };
}

export function areEqual(a: Int32Array, b: Int32Array): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return i === a.length && i === b.length;
}
