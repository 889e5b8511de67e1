import { CurvedError } from "@curved/core";
import { add, multiply, type Scalar, subtract } from "./scalar.js";

/**
 * An entry of a term: a sum of products of a coefficient, at most one part of the trial function and at most one
 * of the test function. The key is `TRIAL * trial + test`, with parts counted from 1, and 0 for none.
 */
export type Entry = ReadonlyMap<number, Scalar>;

export const TRIAL: number = 2 ** 15;

export function entryOf(value: Scalar): Entry {
  return new Map(value === 0 ? [] : [[0, value]]);
}

export function addEntries(a: Entry, b: Entry, sign: 1 | -1 = 1): Entry {
  const sum = new Map(a);
  for (const [key, value] of b) sum.set(key, (sign > 0 ? add : subtract)(sum.get(key) ?? 0, value));
  return sum;
}

/** Σᵢ aᵢbᵢ. */
export function contractEntries(a: readonly Entry[], b: readonly Entry[]): Entry {
  const sum = new Map<number, Scalar>();
  a.forEach((entry, i) => {
    for (const [left, x] of entry) {
      for (const [right, y] of b[i]) {
        if ((left >= TRIAL && right >= TRIAL) || (left % TRIAL > 0 && right % TRIAL > 0)) {
          const message = "A form must be linear in its trial and in its test function, but multiplies one by itself";
          throw new CurvedError("INVALID_ARGUMENT", message);
        }
        sum.set(left + right, add(sum.get(left + right) ?? 0, multiply(x, y)));
      }
    }
  });
  return sum;
}

/** The value of an entry that goes into an operation that is not linear. */
export function coefficientOf(entry: Entry, operation: string): Scalar {
  if ([...entry.keys()].every((key) => key === 0)) return entry.get(0) ?? 0;
  const message = `A form must be linear in its trial and in its test function, so neither can go into ${operation}`;
  throw new CurvedError("INVALID_ARGUMENT", message);
}
