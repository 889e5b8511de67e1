import type { Pencil, Shifted } from "./pencil.js";

/** The first distance from the target, relative to the top of the spectrum. It makes a singular stiffness regular. */
const FIRST_OFFSET = 1e-8;
/** Eigenvalues that differ by this share of the top of the spectrum may have changed places by rounding. */
const RESOLUTION: number = 256 * Number.EPSILON;
/** No eigenvalue is below this many times the bound that the diagonal of the mass gives. */
const FLOOR_FACTOR = 1e4;
/** A shift is this share of the wanted range away from the target: near enough to be fast, far enough to be accurate. */
const OFFSET_SHARE = 0.03;
/** The rounding of the nearest eigenvector spoils those that are this many times as far from the shift. */
const MAX_RATIO = 1e6;
const MAX_MOVES = 12;
/** The count of eigenvalues is taken this share of the range inside the last one, clear of its error. */
const MARGIN = 1e-6;

/** A range in which no eigenvalue may be missing, and how many it has. */
export interface Census {
  low: number;
  high: number;
  count: number;
}

/** Places the shift for the lowest eigenvalues or those near a value, and counts eigenvalues by inertia. */
export class Shifts {
  current: Shifted;
  /** Undefined for the lowest. */
  readonly near: number | undefined;
  readonly #pencil: Pencil;
  /** The negative pivots of a shift below all eigenvalues: constraints without mass have some. */
  #baseline = 0;
  #moves = 0;

  constructor(pencil: Pencil, near: number | undefined) {
    const offset = FIRST_OFFSET * Math.max(pencil.scale, Math.abs(near ?? 0));
    this.#pencil = pencil;
    this.current = pencil.factorizeNear((near ?? 0) - offset, offset);
    // Below the whole spectrum, the nearest are the lowest.
    const { negative } = this.current.factors;
    this.near = negative === 0 && near !== undefined && near - offset <= 0 ? undefined : near;
    if (near === undefined && negative > 0) this.#descend();
  }

  /** The key by which eigenvalues are wanted. */
  distance(value: number): number {
    return this.near === undefined ? value - this.current.shift : Math.abs(value - this.near);
  }

  /**
   * Moves the shift if Ritz values show that it is badly placed, and says so. They are in the order in which they are
   * wanted, and go a little past the `count` that is.
   */
  adapt(values: readonly number[], count: number, converged: boolean): boolean {
    const { shift } = this.current;
    // Where the wanted values huddle far from the target, the shift goes to them, and stays on the target's side.
    const isApart =
      this.near === undefined || this.distance(values[0]) > 2 * (Math.max(...values) - Math.min(...values));
    const anchor = isApart ? values[0] : (this.near as number);
    const side = this.near !== undefined && this.near > anchor ? 1 : -1;
    const range = Math.max(
      ...values.map((value) => Math.abs(value - anchor)),
      (RESOLUTION * this.#pencil.scale) / OFFSET_SHARE,
    );
    const gaps = values.slice(0, count).map((value) => Math.abs(value - shift));
    const isClose = Math.max(...gaps) > MAX_RATIO * Math.min(...gaps);
    const isFar = Math.abs(shift - anchor) > (converged ? 1000 * Math.max(range, Math.abs(anchor)) : 2 * range);
    if (!(isClose || isFar) || ++this.#moves > MAX_MOVES) return false;
    // Each move takes another share, in case the last one has hit an eigenvalue.
    let offset = OFFSET_SHARE * range * (1 + this.#moves / Math.PI);
    do {
      this.current = this.#pencil.factorizeNear(anchor + side * offset, offset);
      offset *= 8;
    } while (this.near === undefined && this.current.factors.negative > this.#baseline);
    return true;
  }

  /**
   * The Sturm sequence check. Counts the eigenvalues that are wanted more than the last of `values`; further copies of
   * that one are not needed. The factors of the shift end, until `refactorize`.
   */
  census(values: readonly number[], tolerance: number): Census {
    const center = this.near ?? this.current.shift;
    const distances = values.map((value) => this.distance(value));
    const reach = Math.abs(values[values.length - 1] - this.current.shift);
    const margin = Math.max(MARGIN, tolerance) * reach + RESOLUTION * this.#pencil.scale;
    const radius = distances.reduceRight(
      (inner, distance) => (distance > inner - margin ? distance - margin : inner),
      distances[distances.length - 1],
    );
    const [low, high] = [this.near === undefined ? -Infinity : center - radius, center + radius];
    if (!(radius > 0)) return { low: high, high, count: 0 };
    const below = (value: number): number =>
      value === -Infinity ? this.#baseline : this.#pencil.factorize(value).negative;
    return { low, high, count: below(high) - below(low) };
  }

  refactorize(): void {
    this.current = { ...this.current, factors: this.#pencil.factorize(this.current.shift) };
  }

  /** Finds a shift below all eigenvalues, within a factor of the lowest, by bisection of the logarithm. */
  #descend(): void {
    const pencil = this.#pencil;
    const { negative } = this.current.factors;
    let [inside, outside] = [-this.current.shift, FLOOR_FACTOR * pencil.bound];
    this.#baseline = pencil.factorize(-outside).negative;
    if (negative === this.#baseline) outside = inside;
    while (outside > 4 * inside) {
      const middle = Math.sqrt(inside) * Math.sqrt(outside);
      if (pencil.factorize(-middle).negative > this.#baseline) inside = middle;
      else outside = middle;
    }
    this.current = pencil.factorizeNear(-outside, FIRST_OFFSET * outside);
  }
}
