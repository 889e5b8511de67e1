import { CurvedError, requireInteger } from "@curved/core";
import { add, divide, multiply, operate, type Scalar, subtract, sumOfProducts } from "./scalar.js";

/** A term, a number, or a list of these: a vector, or the rows of a matrix. */
export type TermLike = Term | number | readonly TermLike[];

/** A scalar, vector or matrix in a weak form. It stands for its values at all quadrature points, and never changes. */
export class Term {
  /** [] for a scalar, [n] for a vector, [rows, columns] for a matrix. */
  readonly shape: readonly number[];
  /** @internal By rows. */
  readonly entries: readonly Scalar[];

  /** @internal */
  constructor(shape: readonly number[], entries: readonly Scalar[]) {
    this.shape = shape;
    this.entries = entries;
  }

  plus(other: TermLike, ...none: never[]): Term {
    return this.#join(operand(other, none), add);
  }

  minus(other: TermLike, ...none: never[]): Term {
    return this.#join(operand(other, none), subtract);
  }

  /** The product with a scalar, on either side. `dot` multiplies vectors and matrices. */
  times(other: TermLike, ...none: never[]): Term {
    const factor = operand(other, none);
    if (this.shape.length > 0 && factor.shape.length > 0)
      throw mismatch("times() needs a scalar, and got", this, factor);
    return outer(this, factor);
  }

  /** The quotient by a scalar. */
  over(other: TermLike, ...none: never[]): Term {
    const divisor = operand(other, none);
    if (divisor.shape.length > 0) throw mismatch("over() needs a scalar, and got", divisor);
    return this.times(new Term([], [divide(1, divisor.entries[0])]));
  }

  /** 1 where this scalar is less than the other, and 0 elsewhere: a condition for `conditional`. */
  lessThan(other: TermLike): Term {
    return new Term([], [operate("less", scalarOf("A comparison", this), scalarOf("A comparison", other))]);
  }

  greaterThan(other: TermLike): Term {
    return term(other).lessThan(this);
  }

  /** A component of a vector, or a row or an entry of a matrix. */
  get(index: number, ...more: number[]): Term {
    if (this.shape.length === 0) throw mismatch("get() needs a vector or matrix, and got", this);
    requireInteger("The index in a term", index, 0, this.shape[0] - 1);
    const size = this.entries.length / this.shape[0];
    const entries = this.entries.slice(index * size, (index + 1) * size);
    const part = new Term(this.shape.slice(1), entries);
    return more.length > 0 ? part.get(more[0], ...more.slice(1)) : part;
  }

  /** The components of a vector, or the rows of a matrix: `const [x, y, z] = at.position`. */
  *[Symbol.iterator](): IterableIterator<Term> {
    for (let i = 0; i < (this.shape[0] ?? 1); i++) yield this.get(i);
  }

  /** The same entries, row after row, in another shape. */
  reshaped(...shape: number[]): Term {
    if (sizeOf(shape) === this.entries.length) return new Term(shape, this.entries);
    throw mismatch(`The shape [${shape}] does not fit`, this);
  }

  transposed(): Term {
    if (this.shape.length !== 2) throw mismatch("transposed() needs a matrix, and got", this);
    const [rows, columns] = this.shape;
    return new Term(
      [columns, rows],
      this.entries.map((_, k) => this.entries[(k % rows) * columns + Math.floor(k / rows)]),
    );
  }

  trace(): Term {
    const [rows, columns] = this.shape;
    if (this.shape.length !== 2 || rows !== columns) throw mismatch("A trace needs a square matrix, and got", this);
    return new Term([], [this.entries.filter((_, k) => k % (rows + 1) === 0).reduce(add)]);
  }

  /** The square root of each entry. */
  sqrt(): Term {
    return entrywise(this, (entry) => operate("sqrt", entry));
  }

  /** The absolute value, the length of a vector, or the Frobenius norm of a matrix. */
  norm(): Term {
    return this.entries.length === 1 ? new Term([], [operate("abs", this.entries[0])]) : inner(this, this).sqrt();
  }

  /** @internal JavaScript's operators would quietly give NaN. */
  valueOf(): never {
    const message =
      "A term is no number: use plus(), minus(), times() and over(), lessThan(), and functions such as exp()";
    throw new CurvedError("INVALID_ARGUMENT", message);
  }

  #join(other: Term, join: typeof add): Term {
    requireAlike("A sum", this, other);
    return entrywise(this, (entry, k) => join(entry, other.entries[k]));
  }
}

// These would be undefined, and `at.position[0] > 0` quietly false.
for (const key of [..."0123456789xyz", "length"]) {
  Object.defineProperty(Term.prototype, key, {
    get(): never {
      const message = `A term has no member "${key}": use get(i), shape, or const [x, y] = term`;
      throw new CurvedError("INVALID_ARGUMENT", message);
    },
  });
}

function operand(value: TermLike, surplus: unknown[]): Term {
  if (surplus.length === 0) return term(value);
  throw new CurvedError(
    "INVALID_ARGUMENT",
    "plus(), minus(), times() and over() take one term; sum() and product() take several",
  );
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function entrywise(value: TermLike, map: (entry: Scalar, index: number) => Scalar): Term {
  const { shape, entries } = term(value);
  return new Term(
    shape,
    entries.map((entry, index) => map(entry, index)),
  );
}

export function scalarOf(what: string, value: TermLike): Scalar {
  const own = term(value);
  if (own.entries.length === 1) return own.entries[0];
  throw mismatch(`${what} needs a scalar, and got`, own);
}

export function mismatch(problem: string, ...terms: Term[]): CurvedError {
  const names = terms.map(({ shape }) =>
    shape.length === 0 ? "a scalar" : shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape.join(" x ")} matrix`,
  );
  return new CurvedError("DIMENSION_MISMATCH", `${problem} ${names.join(" and ")}`);
}

/** On a line, a scalar and a vector of 1 are alike. */
export function requireAlike(what: string, a: Term, b: Term): void {
  const [left, right] = [a, b].map(({ shape }) => shape.filter((length) => length > 1).join());
  if (left !== right) throw mismatch(`${what} needs equal shapes, and got`, a, b);
}

/** A number, a vector or the rows of a matrix as a term. */
export function term(value: TermLike): Term {
  if (value instanceof Term) return value;
  if (typeof value === "number") {
    if (Number.isFinite(value)) return new Term([], [value]);
    throw new CurvedError("NOT_FINITE", `A form contains the number ${value}`);
  }
  if (!(typeof value === "object" && value?.length > 0)) {
    const hint = value === undefined ? ": is a return missing?" : ": at.value(f) makes a term of a function";
    throw new CurvedError(
      "INVALID_ARGUMENT",
      `Expected a term, a number or a list of them, not ${typeof value}${hint}`,
    );
  }
  const parts = Array.from(value, (part) => term(part));
  for (const part of parts) requireAlike("A list", parts[0], part);
  return new Term(
    [parts.length, ...parts[0].shape],
    parts.flatMap((part) => part.entries),
  );
}

/** The sum of the products of all entries: ab, a·b or A:B. */
export function inner(a: TermLike, b: TermLike): Term {
  const [left, right] = [term(a), term(b)];
  requireAlike("inner()", left, right);
  return new Term([], [sumOfProducts(left.entries, right.entries)]);
}

/** a⊗b. */
export function outer(a: TermLike, b: TermLike): Term {
  const [left, right] = [term(a), term(b)];
  const entries = left.entries.flatMap((x) => right.entries.map((y) => multiply(x, y)));
  return new Term([...left.shape, ...right.shape], entries);
}
