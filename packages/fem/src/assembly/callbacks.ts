import { CurvedError, formatPoint } from "@curved/core";
import type { Callback } from "../form/scalar.js";
import { LANES } from "../generated/kernels.js";

/**
 * Calls a callback at each point of the first `lanes` elements of a pack. Argument and result number i start at
 * `heap[from + i * stride]` and `heap[to + i * stride]`.
 */
export function callPack(
  callback: Callback,
  heap: Float64Array,
  from: number,
  to: number,
  stride: number,
  lanes: number,
): void {
  const { components } = callback;
  const f = callback.f as (...args: (number | number[])[]) => number | ArrayLike<number>;
  const args = callback.args.map<number | number[]>((arg) => (Array.isArray(arg) ? Array.from(arg, () => 0.5) : 0));
  // Most callbacks are functions of the position.
  const only = args.length === 1 && typeof args[0] !== "number" ? args[0] : undefined;
  const length = only?.length ?? 0;
  for (let point = 0; point < stride; point += LANES) {
    for (let at = point; at < point + lanes; at++) {
      let value: number | ArrayLike<number>;
      if (only) {
        for (let c = 0; c < length; c++) only[c] = heap[from + at + c * stride];
        value = f(only);
      } else value = f(...fillArguments(callback, args, heap, from + at, stride));
      if (typeof value === "number" && components === 1) heap[to + at] = value;
      else if (typeof value === "object" && value?.length === components) {
        for (let c = 0; c < components; c++) heap[to + at + c * stride] = value[c];
      } else {
        const found = typeof value === "object" && value ? `${value.length} numbers` : String(value);
        const message = `A function in the form returns ${found} for ${formatPoint(args.flat())}, and needs ${components} numbers`;
        throw new CurvedError("DIMENSION_MISMATCH", message);
      }
    }
  }
}

function fillArguments(
  callback: Callback,
  args: (number | number[])[],
  heap: Float64Array,
  from: number,
  stride: number,
): (number | number[])[] {
  for (let i = 0, at = from; i < args.length; i++) {
    const scalars = callback.args[i];
    if (Array.isArray(scalars))
      for (let c = 0; c < scalars.length; c++, at += stride) (args[i] as number[])[c] = heap[at];
    else {
      args[i] = heap[at];
      at += stride;
    }
  }
  return args;
}
