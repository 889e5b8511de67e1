/** A level set as the contouring needs it: the value at `x`, and the gradient in `gradient`. */
export type Field = (x: number[], gradient: number[]) => number;

/** Lattice coordinates stay below this, so that three of them make one exact key. */
const SPAN: number = 2 ** 17;

/**
 * Samples of a field on the vertices of a hierarchy of tetrahedra: each cell of a box is cut into six around a
 * diagonal, and those are bisected in turn across the cell, a face and an edge (Maubach's rule).
 * A vertex is added only with the vertices that it depends on, which keeps the tetrahedra conforming.
 */
export class Lattice {
  /** For each sample: integer coordinates, position and gradient (three numbers each), and the value. */
  readonly indices: number[] = [];
  readonly points: number[] = [];
  readonly gradients: number[] = [];
  readonly values: number[] = [];
  /** The samples that lie on the surface, to rounding. */
  readonly zeros: Set<number> = new Set();
  /** The number of lattice steps along a coarsest cell. */
  readonly cell: number;
  readonly #ends: number[];
  readonly #box: readonly number[];
  readonly #field: Field;
  readonly #numbers = new Map<number, number>();

  constructor(field: Field, box: readonly number[], cells: readonly number[]) {
    this.cell = 2 ** Math.floor(Math.log2((SPAN - 1) / Math.max(...cells)));
    this.#ends = cells.map((count) => count * this.cell);
    this.#box = box;
    this.#field = field;
  }

  /** Visits the coarsest tetrahedra. */
  forRoots(visit: (corners: number[]) => void): void {
    const { cell } = this;
    const [nx, ny, nz] = this.#ends.map((end) => end / cell);
    for (let n = 0; n < nx * ny * nz; n++) {
      const at = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / nx / ny)];
      // Neighbours are mirror images: corner 0 has even coordinates, and corner 7 odd ones.
      const corner = (bits: number): number => {
        const [i, j, k] = at.map((c, axis) => (c + ((c ^ (bits >> axis)) & 1)) * cell);
        return this.#sample(i, j, k);
      };
      const v = [0, 1, 2, 3, 4, 5, 6, 7].map(corner);
      for (const p of [1, 2, 4]) for (const q of [1, 2, 4]) if (p !== q) visit([v[0], v[p], v[p + q], v[7]]);
    }
  }

  /** The sample in the middle of an edge, or -1. With `create` it is added, unless the lattice is too coarse. */
  middle(a: number, b: number, create: boolean): number {
    const { indices } = this;
    const i = indices[3 * a] + indices[3 * b];
    const j = indices[3 * a + 1] + indices[3 * b + 1];
    const k = indices[3 * a + 2] + indices[3 * b + 2];
    if ((i | j | k) & 1) return -1;
    return create ? this.#sample(i / 2, j / 2, k / 2) : (this.#numbers.get(keyOf(i / 2, j / 2, k / 2)) ?? -1);
  }

  #sample(i: number, j: number, k: number): number {
    const known = this.#numbers.get(keyOf(i, j, k));
    if (known !== undefined) return known;
    const at = [i, j, k];
    for (const parent of parentsOf(at, this.cell)) {
      if (parent.every((c, axis) => c >= 0 && c <= this.#ends[axis])) this.#sample(parent[0], parent[1], parent[2]);
    }
    const box = this.#box;
    const sides = at.map((c, axis) => (c === 0 ? -1 : c === this.#ends[axis] ? 1 : 0));
    const x = at.map((c, axis) => {
      const [low, high] = [box[2 * axis], box[2 * axis + 1]];
      return sides[axis] > 0 ? high : low + (c / this.#ends[axis]) * (high - low);
    });
    const gradient = [0, 0, 0];
    let value = this.#field(x, gradient);
    if (!gradient.every(Number.isFinite)) gradient.fill(0);
    if (!Number.isFinite(value)) value = Number.NaN;
    let [noise, outwards] = [0, 0];
    for (let c = 0; c < 3; c++) {
      noise += Math.abs(gradient[c]) * (1e-12 * (box[2 * c + 1] - box[2 * c]) + 1e-15 * Math.abs(x[c]));
      outwards += sides[c] * gradient[c];
    }
    // A zero counts as positive. On the box it has the sign of the outside, so a surface that touches stays whole.
    if (Math.abs(value) <= noise) {
      value = outwards < 0 ? -noise : noise;
      this.zeros.add(this.values.length);
    }
    this.indices.push(i, j, k);
    this.points.push(x[0], x[1], x[2]);
    this.gradients.push(gradient[0], gradient[1], gradient[2]);
    this.#numbers.set(keyOf(i, j, k), this.values.length);
    return this.values.push(value) - 1;
  }
}

function keyOf(i: number, j: number, k: number): number {
  return (i * SPAN + j) * SPAN + k;
}

/** An edge's middle needs the centres of its faces, those the centres of their cells, and those three coarser edges. */
function parentsOf(at: number[], cell: number): number[][] {
  const bits = at[0] | at[1] | at[2] | cell;
  const step = bits & -bits;
  if (step === cell) return [];
  const even = [0, 1, 2].filter((axis) => !(at[axis] & step));
  if (even.length > 0) return even.flatMap((axis) => [at.with(axis, at[axis] - step), at.with(axis, at[axis] + step)]);
  const origin = at.map((c) => (c & (2 * step) ? c + step : c - step));
  return at.map((c, axis) => origin.with(axis, 2 * c - origin[axis]));
}

/** Visits the halves of a tetrahedron. Its edge from corner 0 to corner 3 - depth % 3 has the middle `m`. */
export function halves([a, b, c, d]: number[], depth: number, m: number, visit: (corners: number[]) => void): void {
  const step = depth % 3;
  visit(step === 0 ? [a, b, c, m] : step === 1 ? [a, b, m, d] : [a, m, c, d]);
  visit(step === 0 ? [b, c, d, m] : step === 1 ? [b, c, m, d] : [b, m, c, d]);
}
