import type { TracedIntegral } from "./form.js";
import type { Part } from "./monomials.js";
import { folding, type Leaf, type Operation, operate, type Scalar } from "./scalar.js";

/**
 * Arbitrary smooth functions stand for all but the arithmetic, since |x| - x, say, vanishes for some numbers only, and
 * a logarithm or a condition has a value for some only.
 */
function arbitrary(op: Operation, a: number, b: number, offset: number): number {
  if (op === "add" || op === "subtract" || op === "multiply" || op === "divide") return operate(op, a, b) as number;
  if (op === "gate") return a * b;
  if (op === "abs" || op === "sqrt") return Math.abs(a) ** (op === "abs" ? 1.13 : 0.47);
  return 1 + offset + Math.sin(Math.asinh(a) + 0.61 * Math.asinh(b));
}

/** Whether a(u, v) = a(v, u) whatever the geometry and the coefficients are: tried with arbitrary numbers for them. */
export function isSymmetric({ monomials }: TracedIntegral): boolean {
  const numbers = new Map<Leaf | string, number>();
  const numberOf = (item: Leaf | Operation): number => {
    const key = typeof item === "object" && (item.op === "frame" || item.op === "size") ? JSON.stringify(item) : item;
    if (!numbers.has(key)) numbers.set(key, 1.5 + Math.sin((numbers.size + 2) ** 2));
    return numbers.get(key) as number;
  };
  const probe = folding<number>(
    (value) => value,
    numberOf,
    (op, a, b) => arbitrary(op, a, b, numberOf(op)),
  );
  const byTrial = new Map<Part | undefined, Map<Part | undefined, Scalar>>();
  for (const { trial, test, coefficient } of monomials)
    byTrial.set(trial, (byTrial.get(trial) ?? new Map()).set(test, coefficient));
  return monomials.every(({ trial, test, coefficient }) => {
    const [a, b] = [probe(coefficient), probe(byTrial.get(test)?.get(trial) ?? 0)];
    return Math.abs(a - b) <= 1e-10 * Math.abs(a);
  });
}
