import { folding, type Operation, operate, type Scalar } from "./scalar.js";

interface Monomial {
  negative: boolean;
  factors: Scalar[];
}

/** Makes nodes so that equal ones are the same object. */
class Pool {
  readonly #ids = new Map<Scalar, number>();
  readonly #nodes = new Map<string, Scalar>();

  id(scalar: Scalar): number {
    if (!this.#ids.has(scalar)) this.#ids.set(scalar, this.#ids.size);
    return this.#ids.get(scalar) as number;
  }

  make(op: Operation, a: Scalar, b: Scalar): Scalar {
    if ((op === "add" || op === "multiply") && this.id(b) < this.id(a)) return this.make(op, b, a);
    const key = `${op} ${this.id(a)} ${this.id(b)}`;
    if (!this.#nodes.has(key)) this.#nodes.set(key, operate(op, a, b));
    return this.#nodes.get(key) as Scalar;
  }

  sum(monomials: Monomial[]): Scalar {
    const products = monomials.map(({ negative, factors }) => ({
      negative,
      value: factors.toSorted((a, b) => this.id(a) - this.id(b)).reduce((a, b) => this.make("multiply", a, b), 1),
    }));
    return products
      .sort((a, b) => this.id(a.value) - this.id(b.value))
      .reduce<Scalar>((sum, { negative, value }) => this.make(negative ? "subtract" : "add", sum, value), 0);
  }
}

/** Horner's scheme: takes the most frequent factor out, as long as any is shared. */
function horner(pool: Pool, monomials: Monomial[]): Monomial[] {
  const counts = new Map<Scalar, number>();
  for (const { factors } of monomials)
    for (const factor of new Set(factors)) counts.set(factor, (counts.get(factor) ?? 0) + 1);
  const [common, count] = [...counts].reduce((best, next) => (next[1] > best[1] ? next : best), [0, 1]);
  if (count === 1) return monomials;
  const having = monomials.filter(({ factors }) => factors.includes(common));
  const sign = having[0].negative;
  const inside = horner(
    pool,
    having.map(({ negative, factors }) => ({
      negative: negative !== sign,
      factors: factors.toSpliced(factors.indexOf(common), 1),
    })),
  );
  const [first] = inside;
  const merged =
    inside.length === 1
      ? { negative: first.negative !== sign, factors: [common, ...first.factors] }
      : { negative: sign, factors: [common, pool.sum(inside)] };
  return horner(pool, [...monomials.filter((monomial) => !having.includes(monomial)), merged]);
}

/** How often each node is an operand or a root, and the number of multiplications. */
function census(roots: readonly Scalar[]): { uses: Map<Scalar, number>; products: number } {
  const uses = new Map<Scalar, number>();
  let products = 0;
  const visit = (scalar: Scalar): void => {
    uses.set(scalar, (uses.get(scalar) ?? 0) + 1);
    if (typeof scalar === "number" || !("a" in scalar) || uses.get(scalar) !== 1) return;
    products += Number(scalar.op === "multiply");
    visit(scalar.a);
    visit(scalar.b);
  };
  roots.forEach(visit);
  return { uses, products };
}

/**
 * The same scalars with common factors taken out of their sums, if that saves multiplications. It finds, say, that
 * Σ_rc (P_ra d_c)(P_rb e_c) is (Σ_r P_ra P_rb)(d·e), whose two factors many coefficients of a form share.
 */
export function factored(scalars: readonly Scalar[]): readonly Scalar[] {
  const pool = new Pool();
  const roots = scalars.map(
    folding<Scalar>(
      (value) => value,
      (leaf) => leaf,
      (op, a, b) => pool.make(op, a, b),
    ),
  );
  const { uses, products } = census(roots);
  const known = new Map<Scalar, Scalar>();

  const split = (scalar: Scalar, depth: number): Monomial => {
    if (depth > 0 && typeof scalar !== "number" && scalar.op === "multiply") {
      const [a, b] = [split(scalar.a, depth - 1), split(scalar.b, depth - 1)];
      return { negative: a.negative !== b.negative, factors: [...a.factors, ...b.factors] };
    }
    if (depth > 0 && typeof scalar !== "number" && scalar.op === "subtract" && scalar.a === 0) {
      const { negative, factors } = split(scalar.b, depth);
      return { negative: !negative, factors };
    }
    return { negative: false, factors: [rewrite(scalar)] };
  };
  const expand = (scalar: Scalar, negative: boolean, isRoot: boolean): Monomial[] => {
    if (
      typeof scalar !== "number" &&
      (scalar.op === "add" || scalar.op === "subtract") &&
      (isRoot || uses.get(scalar) === 1)
    ) {
      return [
        ...expand(scalar.a, negative, false),
        ...expand(scalar.b, negative !== (scalar.op === "subtract"), false),
      ];
    }
    const monomial = split(scalar, 2);
    return scalar === 0 ? [] : [{ ...monomial, negative: monomial.negative !== negative }];
  };
  const rewrite = (scalar: Scalar): Scalar => {
    if (typeof scalar === "number" || !("a" in scalar)) return scalar;
    if (!known.has(scalar)) {
      const monomials = scalar.op === "add" || scalar.op === "subtract" ? expand(scalar, false, true) : [];
      // In a sum of a few products the factors that it has are usually the ones that others share.
      const fewer = monomials.length > 3 ? horner(pool, monomials) : monomials;
      known.set(
        scalar,
        fewer.length < monomials.length ? pool.sum(fewer) : pool.make(scalar.op, rewrite(scalar.a), rewrite(scalar.b)),
      );
    }
    return known.get(scalar) as Scalar;
  };
  const rewritten = roots.map(rewrite);
  return census(rewritten).products < products ? rewritten : roots;
}
