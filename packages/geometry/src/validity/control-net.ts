import { CurvedError } from "@curved/core";
import type { LagrangeBasis } from "../basis/lagrange-basis.js";
import { BernsteinSpace, FACTORS, factorial } from "./bernstein-space.js";
import { SparseMap, type SparseRow } from "./sparse-map.js";

/** Beyond this order the rounding of the conversion is as large as the element. */
const MAX_ORDER = 20;

/**
 * `result[n][m]`: the m-th Bernstein coefficient of a simplex's n-th Lagrange function, Π_v Π_{i<αᵥ} (kλᵥ - iΣλ)/(i + 1).
 * The product is expanded in integers, so each entry is right to a few units of its last place.
 */
function simplexConversion(dimension: number, k: number): { simplex: BernsteinSpace; columns: number[][] } {
  const axes = Array.from({ length: dimension }, (_, i) => i);
  const spaces = Array.from({ length: k + 1 }, (_, degree) => new BernsteinSpace([axes], [degree]));
  const raised = spaces
    .slice(1)
    .map((next, d) =>
      spaces[d].lattice.map((a) => [a, ...axes.map((i) => a.with(i, a[i] + 1))].map(next.indexOf, next)),
    );
  const simplex = spaces[k];
  const columns = simplex.lattice.map((_, n) => {
    let product = [1n];
    let degree = 0;
    const exponents = simplex.exponents(n, 0);
    exponents.forEach((count, vertex) => {
      for (let i = 0; i < count; i++, degree++) {
        const next = spaces[degree + 1].lattice.map(() => 0n);
        const [own, other] = [BigInt(k - i), BigInt(-i)];
        raised[degree].forEach((targets, m) => {
          for (let v = 0; v <= dimension; v++) next[targets[v]] += product[m] * (v === vertex ? own : other);
        });
        product = next;
      }
    });
    const divisor = exponents.reduce((all, count) => all * factorial(count), 1);
    return product.map((c, m) => Number(c) / divisor / simplex.multinomials[m]);
  });
  return { simplex, columns };
}

function factorConversion(space: BernsteinSpace, factor: number): SparseMap {
  const { simplex, columns } = simplexConversion(space.factors[factor].length, space.degrees[factor]);
  const exponents = columns.map((_, n) => simplex.exponents(n, 0));
  return new SparseMap(
    space.lattice.map((_, row) => {
      const m = simplex.indexOf(space.exponents(row, factor).slice(1));
      return columns.flatMap(
        (column, n): SparseRow =>
          column[m] === 0 ? [] : [[space.withExponents(row, factor, exponents[n]), column[m]]],
      );
    }),
  );
}

/** A pyramid's local coordinates at a point of the cube whose top is its apex. */
export function collapse([u, v, t]: readonly number[]): number[] {
  return [u * (1 - t), v * (1 - t), t];
}

/** On that cube a pyramid's rational functions are polynomials of degree k in each coordinate: these are their nodes. */
function pyramidToCube(basis: LagrangeBasis, cube: BernsteinSpace): SparseMap {
  const row = (a: number[]): SparseRow => basis.values(collapse(a.map((c) => c / basis.order))).map((w, n) => [n, w]);
  return new SparseMap(cube.lattice.map(row));
}

/** Turns Lagrange nodes into Bezier control points, one coordinate at a time. */
export class ControlNet {
  readonly space: BernsteinSpace;
  /** After `load`: a bound of the rounding error of each result. */
  error = 0;
  readonly #nodeCount: number;
  readonly #stages: SparseMap[];
  readonly #buffers: Float64Array[];
  readonly #relativeError: number;

  constructor(basis: LagrangeBasis) {
    const { type, order } = basis;
    if (order > MAX_ORDER) {
      throw new CurvedError("LIMIT_EXCEEDED", `Bounds are for elements up to order ${MAX_ORDER}, not ${order}`);
    }
    const factors = FACTORS[type];
    const degrees = factors.map(() => order);
    this.space = new BernsteinSpace(factors, degrees);
    this.#nodeCount = basis.size;
    this.#stages = order === 1 ? [] : factors.map((_, f) => factorConversion(this.space, f));
    if (type === "pyramid") this.#stages.unshift(pyramidToCube(basis, this.space));
    this.#buffers = [0, 1].map(() => new Float64Array(this.space.size));
    // A sum of n products errs by at most nε Σ|terms|; the weights' own errors add a few ε, and a pyramid's more.
    const steps = this.#stages.reduce((sum, { width }) => sum + width + 16, type === "pyramid" ? 8 * basis.size : 2);
    this.#relativeError = this.#stages.reduce((bound, { norm }) => bound * norm, steps * Number.EPSILON);
  }

  /** Coordinate c of the control points, less that of node 0, in a buffer that the next call overwrites. */
  load(nodes: Float64Array, worldDimension: number, c: number): Float64Array {
    const buffers = this.#buffers;
    const stages = this.#stages;
    const first = buffers[0];
    const origin = nodes[c];
    let reach = 0;
    for (let n = 0, count = this.#nodeCount; n < count; n++) {
      const offset = nodes[n * worldDimension + c] - origin;
      first[n] = offset;
      reach = Math.max(reach, Math.abs(offset));
    }
    this.error = reach * this.#relativeError;
    for (let s = 0; s < stages.length; s++) stages[s].apply(buffers[s & 1], buffers[~s & 1]);
    return buffers[stages.length & 1];
  }
}

const cache = new Map<LagrangeBasis, ControlNet>();

export function controlNet(basis: LagrangeBasis): ControlNet {
  let net = cache.get(basis);
  if (!net) {
    net = new ControlNet(basis);
    cache.set(basis, net);
  }
  return net;
}
