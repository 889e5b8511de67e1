import type { ElementType } from "../element-type.js";

/** Each shape as a product of simplices, given by their axes. A pyramid is a cube with its top collapsed. */
export const FACTORS: Record<ElementType, number[][]> = {
  vertex: [],
  line: [[0]],
  triangle: [[0, 1]],
  quadrilateral: [[0], [1]],
  tetrahedron: [[0, 1, 2]],
  hexahedron: [[0], [1], [2]],
  prism: [[0, 1], [2]],
  pyramid: [[0], [1], [2]],
};

/** An edge of one factor, from its vertex p to q. Vertex 0 is the origin, and vertex j + 1 is on the factor's axis j. */
export interface Edge {
  factor: number;
  p: number;
  q: number;
  /** The rows of coefficients along the edge, each as its length and then its members, from p to q. */
  rows: Int32Array;
  /** 1 for each coefficient that is at neither end of its row. */
  between: Uint8Array;
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/**
 * The polynomials with a degree on each factor, in the Bernstein basis. That basis is positive and adds up to 1,
 * so a polynomial lies between its least and greatest coefficient; at the corners it equals its coefficients.
 */
export class BernsteinSpace {
  readonly factors: number[][];
  readonly degrees: number[];
  readonly size: number;
  /** Each coefficient's exponents of the local coordinates, x fastest as in a Lagrange basis. */
  readonly lattice: number[][];
  /** The factor that turns each coefficient into that of the plain product of powers λ^α. */
  readonly multinomials: Float64Array;
  /** Each corner's coefficient, and for each axis the vertex of its factor. */
  readonly corners: { index: number; vertices: number[] }[];
  /** Coordinate i of vertex v of the factor that has axis i, at `4 * i + v`. */
  readonly vertices: number[];
  readonly #indices: Map<string, number>;
  #edges?: Edge[];

  constructor(factors: number[][], degrees: number[]) {
    this.factors = factors;
    this.degrees = degrees;
    let lattice: number[][] = [[]];
    let corners = [{ at: [] as number[], vertices: [] as number[] }];
    factors.forEach((axes, f) => {
      for (const _ of axes) {
        const used = (a: number[]): number => a.slice(axes[0]).reduce((sum, c) => sum + c, 0);
        const layer = (c: number): number[][] => lattice.filter((a) => used(a) + c <= degrees[f]).map((a) => [...a, c]);
        lattice = Array.from({ length: degrees[f] + 1 }, (_, c) => layer(c)).flat();
      }
      corners = [-1, ...axes].flatMap((far, vertex) =>
        corners.map(({ at, vertices }) => ({
          at: [...at, ...axes.map((axis) => (axis === far ? degrees[f] : 0))],
          vertices: [...vertices, ...axes.map(() => vertex)],
        })),
      );
    });
    const units = factors.flatMap((axes) => axes.flatMap((_, j) => [0, 1, 2, 3].map((v) => Number(v === j + 1))));
    // The last entry makes it a list of doubles, as its halves will be.
    this.vertices = [...units, 0.5];
    this.lattice = lattice;
    this.size = lattice.length;
    this.#indices = new Map(lattice.map((a, n) => [a.join(), n]));
    this.corners = corners.map(({ at, vertices }) => ({ index: this.indexOf(at), vertices }));
    this.multinomials = Float64Array.from(lattice, (_, n) =>
      degrees.reduce(
        (product, degree, f) => this.exponents(n, f).reduce((m, a) => m / factorial(a), product * factorial(degree)),
        1,
      ),
    );
  }

  indexOf(lattice: readonly number[]): number {
    return this.#indices.get(lattice.join()) ?? -1;
  }

  /** The exponents of a factor's barycentric coordinates in the n-th function. */
  exponents(n: number, factor: number): number[] {
    const own = this.factors[factor].map((axis) => this.lattice[n][axis]);
    return [own.reduce((rest, a) => rest - a, this.degrees[factor]), ...own];
  }

  /** The function that has these exponents on a factor, and those of the n-th on the others. */
  withExponents(n: number, factor: number, exponents: number[]): number {
    const axes = this.factors[factor];
    return this.indexOf(this.lattice[n].toSpliced(axes[0], axes.length, ...exponents.slice(1)));
  }

  /** The edges of the factors on which the polynomials vary. */
  get edges(): Edge[] {
    if (this.#edges) return this.#edges;
    this.#edges = [];
    for (let factor = 0; factor < this.factors.length; factor++) {
      for (let q = 1; q <= this.factors[factor].length && this.degrees[factor] > 0; q++) {
        for (let p = 0; p < q; p++) this.#edges.push(this.#edge(factor, p, q));
      }
    }
    return this.#edges;
  }

  #edge(factor: number, p: number, q: number): Edge {
    const between = new Uint8Array(this.size);
    const rows: number[] = [];
    for (let n = 0; n < this.size; n++) {
      const a = this.exponents(n, factor);
      between[n] = Number(a[p] > 0 && a[q] > 0);
      if (a[q] > 0) continue;
      rows.push(a[p] + 1);
      for (; a[p] >= 0; a[p]--, a[q]++) rows.push(this.withExponents(n, factor, a));
    }
    return { factor, p, q, rows: Int32Array.from(rows), between };
  }
}
