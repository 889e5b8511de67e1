import type { LagrangeBasis } from "../basis/lagrange-basis.js";
import { BernsteinSpace } from "./bernstein-space.js";
import { type ControlNet, controlNet } from "./control-net.js";
import { MAX_DEPTH } from "./minimise.js";
import { Product } from "./product.js";

/** Each coefficient of a derivative is a weight times the difference of two control points. */
interface Derivative {
  space: BernsteinSpace;
  ends: Int32Array;
  weights: Float64Array;
  /** By how much it can enlarge an error. */
  norm: number;
}

/**
 * From control points to the Bernstein coefficients of the derivative along an axis. On a pyramid's cube,
 * ∂X/∂x = (∂X/∂u)/(1 - t): the top layer of ∂X/∂u is 0, and Bₗᵏ(t)/(1 - t) = k/(k - l) Bₗᵏ⁻¹(t).
 */
function derivative(net: BernsteinSpace, axis: number, pyramid: boolean): Derivative {
  const divides = pyramid && axis < 2;
  const lowered = net.degrees.map((k, f) => (net.factors[f].includes(axis) || (divides && f === 2) ? k - 1 : k));
  const space = new BernsteinSpace(net.factors, lowered);
  const k = net.degrees[0];
  const weights = Float64Array.from(space.lattice, (a) => (divides ? (k * k) / (k - a[2]) : k));
  const ends = Int32Array.from(space.lattice.flatMap((a) => [net.indexOf(a), net.indexOf(a.with(axis, a[axis] + 1))]));
  return { space, ends, weights, norm: 2 * Math.max(...weights) };
}

/** The ascending lists of `count` numbers below `limit`. */
function choices(count: number, limit: number): number[][] {
  if (count === 0) return [[]];
  return Array.from({ length: limit }, (_, last) => choices(count - 1, last).map((rest) => [...rest, last])).flat();
}

/** The determinant with all signs +, of the columns `of` in a matrix whose rows are `stride` apart. */
function permanent(m: Float64Array, stride: number, of: number[]): number {
  const a = of[0];
  if (of.length === 1) return m[a];
  const b = of[1];
  const ab = m[a] * m[stride + b] + m[b] * m[stride + a];
  if (of.length === 2) return ab;
  const c = of[2];
  const ac = m[a] * m[stride + c] + m[c] * m[stride + a];
  const bc = m[b] * m[stride + c] + m[c] * m[stride + b];
  return ab * m[2 * stride + c] + ac * m[2 * stride + b] + bc * m[2 * stride + a];
}

/**
 * The largest minors of an element's Jacobian as Bernstein polynomials: the determinant if the element fills its
 * space, else the components of its tangent or normal, whose length is the integration element.
 */
export class JacobianPolynomial {
  readonly space: BernsteinSpace;
  readonly components: number;
  /** After `load`: the coefficients, component after component. */
  readonly values: number[];
  /** After `load`: a bound of the rounding error of each coefficient vector, also after subdivision. */
  error = 0;
  /** After `load`: a bound of what the minors would be if no terms cancelled. */
  magnitude = 0;
  readonly #net: ControlNet;
  readonly #worldDimension: number;
  readonly #derivatives: Derivative[];
  readonly #products: Product[] = [];
  readonly #minors: number[][];
  /** ∂X_c/∂ξᵢ at `[i][c]`; its largest coefficient, without and with its error, at `i * worldDimension + c`. */
  readonly #tangents: Float64Array[][];
  readonly #sizes: Float64Array;
  readonly #padded: Float64Array;
  readonly #sum: Float64Array;
  readonly #relativeError: number;

  constructor(basis: LagrangeBasis, worldDimension: number) {
    this.#net = controlNet(basis);
    this.#worldDimension = worldDimension;
    this.#derivatives = basis.lattice[0].map((_, axis) => derivative(this.#net.space, axis, basis.type === "pyramid"));
    const spaces = this.#derivatives.map(({ space }) => space);
    if (spaces.length > 1) this.#products.push(new Product(spaces[0], spaces[1]));
    if (spaces.length > 2) this.#products.push(new Product(spaces[2], this.#products[0].space));
    this.space = this.#products.at(-1)?.space ?? spaces[0];
    this.#minors = choices(basis.dimension, worldDimension);
    this.components = this.#minors.length;
    this.values = Array.from({ length: this.components * this.space.size }, () => 0.5);
    this.#tangents = spaces.map(({ size }) => Array.from({ length: worldDimension }, () => new Float64Array(size)));
    this.#sizes = new Float64Array(spaces.length * worldDimension);
    this.#padded = new Float64Array(spaces.length * worldDimension);
    this.#sum = new Float64Array(this.space.size);
    // A product's coefficient is a mean of products of coefficients, and a half's is a mean of the whole's.
    const terms = spaces.reduce((sum, { size }) => sum + 3 * size, 256);
    this.#relativeError = (terms + MAX_DEPTH * Math.max(...this.space.degrees)) * Number.EPSILON;
  }

  load(nodes: Float64Array): void {
    const worldDimension = this.#worldDimension;
    for (let c = 0; c < worldDimension; c++) this.#differentiate(nodes, c);
    const { size, multinomials } = this.space;
    const { values } = this;
    let error = 0;
    let magnitude = 0;
    for (let m = 0; m < this.components; m++) {
      const columns = this.#minors[m];
      const minor = this.#minor(columns);
      for (let n = 0; n < size; n++) values[m * size + n] = minor[n] / multinomials[n];
      const padded = permanent(this.#padded, worldDimension, columns);
      error += padded * (1 + this.#relativeError) - permanent(this.#sizes, worldDimension, columns);
      magnitude += padded;
    }
    this.error = error;
    this.magnitude = magnitude;
  }

  #differentiate(nodes: Float64Array, c: number): void {
    const points = this.#net.load(nodes, this.#worldDimension, c);
    for (let i = 0; i < this.#derivatives.length; i++) {
      const { space, ends, weights, norm } = this.#derivatives[i];
      const { multinomials } = space;
      const tangent = this.#tangents[i][c];
      let largest = 0;
      for (let n = 0; n < weights.length; n++) {
        const value = weights[n] * (points[ends[2 * n + 1]] - points[ends[2 * n]]);
        largest = Math.max(largest, Math.abs(value));
        tangent[n] = value * multinomials[n];
      }
      this.#sizes[i * this.#worldDimension + c] = largest;
      this.#padded[i * this.#worldDimension + c] = largest + 2 * norm * this.#net.error;
    }
  }

  #minor(columns: number[]): Float64Array {
    const u = this.#tangents[0];
    if (columns.length === 1) return u[columns[0]];
    const v = this.#tangents[1];
    const pair = this.#products[0];
    const sum = this.#sum;
    for (let turn = 0; turn < (columns.length === 2 ? 1 : 3); turn++) {
      const a = columns[turn];
      const b = columns[(turn + 1) % 3];
      pair.addMinor(u[a], u[b], v[a], v[b]);
      pair.take(sum);
      if (columns.length === 3) this.#products[1].add(this.#tangents[2][columns[(turn + 2) % 3]], sum);
    }
    if (columns.length === 3) this.#products[1].take(sum);
    return sum;
  }
}

const cache = new Map<LagrangeBasis, JacobianPolynomial[]>();

/** The polynomial of an element, in an object that the next call may overwrite. */
export function jacobianPolynomial(basis: LagrangeBasis, nodes: Float64Array): JacobianPolynomial {
  const worldDimension = nodes.length / basis.size;
  const known = cache.get(basis) ?? [];
  if (!known[worldDimension]) {
    known[worldDimension] = new JacobianPolynomial(basis, worldDimension);
    cache.set(basis, known);
  }
  known[worldDimension].load(nodes);
  return known[worldDimension];
}
