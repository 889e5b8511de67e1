/** Keeps the last value that was made, for as long as the things that it depends on stay the same. */
export class Memo<Value> {
  #last?: { inputs: unknown[]; value: Value };

  get(inputs: unknown[], make: () => Value): Value {
    const last = this.#last;
    if (last && inputs.every((input, i) => Object.is(input, last.inputs[i]))) return last.value;
    this.#last = { inputs, value: make() };
    return this.#last.value;
  }
}
