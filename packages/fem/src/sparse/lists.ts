/** List i is `items[offsets[i]]` up to `items[offsets[i + 1]]`. With weights it is a sparse matrix. */
export interface Lists {
  readonly offsets: Int32Array;
  readonly items: Int32Array;
  readonly weights?: Float64Array;
}

/** For each of `count` items, the lists that it is in, ascending. */
export function transpose({ offsets, items, weights }: Lists, count: number): Lists {
  const starts = new Int32Array(count + 2);
  for (let k = 0; k < items.length; k++) starts[items[k] + 2]++;
  for (let i = 2; i <= count; i++) starts[i] += starts[i - 1];
  const lists = new Int32Array(items.length);
  const moved = weights && new Float64Array(items.length);
  for (let list = 0; list + 1 < offsets.length; list++) {
    for (let k = offsets[list]; k < offsets[list + 1]; k++) {
      const at = starts[items[k] + 1]++;
      lists[at] = list;
      if (moved) moved[at] = (weights as Float64Array)[k];
    }
  }
  return { offsets: starts.subarray(0, count + 1), items: lists, weights: moved };
}

export function renumbered(lists: Lists, numbers: Int32Array): Lists {
  const items = new Int32Array(lists.items.length);
  for (let k = 0; k < items.length; k++) items[k] = numbers[lists.items[k]];
  return { ...lists, items };
}

/** The chosen lists, one after the other. */
export function pick(lists: Required<Lists>, chosen: Int32Array): Required<Lists> {
  const offsets = new Int32Array(chosen.length + 1);
  for (let i = 0; i < chosen.length; i++)
    offsets[i + 1] = offsets[i] + lists.offsets[chosen[i] + 1] - lists.offsets[chosen[i]];
  const items = new Int32Array(offsets[chosen.length]);
  const weights = new Float64Array(items.length);
  for (let i = 0; i < chosen.length; i++) {
    for (let k = offsets[i], from = lists.offsets[chosen[i]]; k < offsets[i + 1]; k++, from++) {
      items[k] = lists.items[from];
      weights[k] = lists.weights[from];
    }
  }
  return { offsets, items, weights };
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
