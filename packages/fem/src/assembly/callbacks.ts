import { CurvedError, formatPoint } from "@curved/geometry";
import type { Callback } from "../form/scalar.js";
import { LANES } from "./tape.js";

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
  const lengths = callback.args.map((arg) => (Array.isArray(arg) ? arg.length : 0));
  const args = lengths.map<number | number[]>((length) => (length === 0 ? 0.5 : Array.from({ length }, () => 0.5)));
  for (let point = 0; point < stride; point += LANES) {
    for (let at = point; at < point + lanes; at++) {
      for (let i = 0, next = from + at; i < lengths.length; i++) {
        const arg = args[i];
        if (typeof arg === "number") {
          args[i] = heap[next];
          next += stride;
        } else for (let c = 0; c < lengths[i]; c++, next += stride) arg[c] = heap[next];
      }
      const value = args.length === 1 ? f(args[0]) : f(...args);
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
