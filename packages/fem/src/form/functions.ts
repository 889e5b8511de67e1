// The elementary functions as terms. Those of one argument apply to each entry of a vector or matrix.
import { add, gate, type Operation, operate, power, type Scalar, subtract } from "./scalar.js";
import { entrywise, requireAlike, scalarOf, Term, type TermLike, term } from "./term.js";

function applied(op: Operation, x: TermLike): Term {
  return entrywise(x, (entry) => operate(op, entry));
}

export function sqrt(x: TermLike): Term {
  return applied("sqrt", x);
}

export function abs(x: TermLike): Term {
  return applied("abs", x);
}

export function exp(x: TermLike): Term {
  return applied("exp", x);
}

export function log(x: TermLike): Term {
  return applied("log", x);
}

export function sin(x: TermLike): Term {
  return applied("sin", x);
}

export function cos(x: TermLike): Term {
  return applied("cos", x);
}

export function sinh(x: TermLike): Term {
  return applied("sinh", x);
}

export function cosh(x: TermLike): Term {
  return applied("cosh", x);
}

export function tanh(x: TermLike): Term {
  return applied("tanh", x);
}

export function asin(x: TermLike): Term {
  return applied("asin", x);
}

export function acos(x: TermLike): Term {
  return applied("acos", x);
}

export function tan(x: TermLike): Term {
  return entrywise(x, (entry) => operate("divide", operate("sin", entry), operate("cos", entry)));
}

export function atan(x: TermLike): Term {
  return entrywise(x, (entry) => operate("atan2", entry, 1));
}

/** The angle of the point (x, y), from -π to π. */
export function atan2(y: TermLike, x: TermLike): Term {
  return new Term([], [operate("atan2", scalarOf("atan2()", y), scalarOf("atan2()", x))]);
}

export function pow(base: TermLike, exponent: TermLike): Term {
  const own = scalarOf("An exponent", exponent);
  return entrywise(base, (entry) => power(entry, own));
}

/**
 * `then` where the condition is not 0, and `otherwise` elsewhere. The branch that is not taken need not be finite. Both
 * may contain the trial and the test function, as an upwind flux does.
 *
 * @example
 * const conductivity = conditional(x.lessThan(0.5), 1, 100);
 */
export function conditional(condition: TermLike, then: TermLike, otherwise: TermLike): Term {
  const given = scalarOf("A condition", condition);
  const holds: Scalar =
    typeof given !== "number" && given.op === "less" ? given : operate("less", 0, operate("abs", given));
  const [a, b, fails] = [term(then), term(otherwise), subtract(1, holds)];
  requireAlike("conditional()", a, b);
  return entrywise(a, (entry, k) => add(gate(holds, entry), gate(fails, b.entries[k])));
}

/** The smaller of two scalars. */
export function min(a: TermLike, b: TermLike): Term {
  return conditional(term(b).lessThan(a), b, a);
}

/** The larger of two scalars. */
export function max(a: TermLike, b: TermLike): Term {
  return conditional(term(b).greaterThan(a), b, a);
}
