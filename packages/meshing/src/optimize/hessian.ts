import { BlockSparseMatrix, solve } from "@curved/linalg";
import type { Vector } from "../nodes/vector.js";
import { CURVATURE_STRIDE, type Measured } from "./distortion.js";

/** A node that moves, along up to three directions. The copies of a node on a periodic seam share one unknown. */
export interface Mover {
  node: number;
  unknown: number;
  directions: Vector[];
}

/** A cell, with the movers among its nodes and their places in its basis. */
export interface PatchCell extends Measured {
  index: number;
  movers: Mover[];
  places: number[];
}

/** The diagonal grows by this share, for a patch that can slide as a whole. */
const DAMPING = 1e-9;

/** The lower triangle of A Aᵀ, in tiles of 3 × 3 that stay in registers. The rows of A are padded to a multiple of 3. */
function gram(a: Float64Array, rows: number, length: number, out: Float64Array): void {
  for (let i = 0; i < rows; i += 3) {
    for (let j = 0; j <= i; j += 3) {
      let [s00, s01, s02, s10, s11, s12, s20, s21, s22] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
      for (let p = i * length, q = j * length, end = p + 3 * length; p < end; p += 3, q += 3) {
        const x0 = a[p];
        const x1 = a[p + 1];
        const x2 = a[p + 2];
        const y0 = a[q];
        const y1 = a[q + 1];
        const y2 = a[q + 2];
        s00 += x0 * y0;
        s01 += x0 * y1;
        s02 += x0 * y2;
        s10 += x1 * y0;
        s11 += x1 * y1;
        s12 += x1 * y2;
        s20 += x2 * y0;
        s21 += x2 * y1;
        s22 += x2 * y2;
      }
      let at = i * rows + j;
      out[at] = s00;
      out[at + 1] = s01;
      out[at + 2] = s02;
      at += rows;
      out[at] = s10;
      out[at + 1] = s11;
      out[at + 2] = s12;
      at += rows;
      out[at] = s20;
      out[at + 1] = s21;
      out[at + 2] = s22;
    }
  }
}

/** The positive definite part of the distortion's Hessian on a patch, with `width` rows for each unknown. */
export class Hessian {
  readonly #width: number;
  /** The unknowns that each one shares a cell with, ascending. */
  readonly #neighbours: Int32Array[];
  readonly #offsets: Int32Array;
  readonly #values: Float64Array;
  readonly #places: Int32Array;
  readonly #buffers: Float64Array[] = [];
  #matrix: BlockSparseMatrix | undefined;

  constructor(cells: readonly PatchCell[], unknowns: number, width: number) {
    const holders = Array.from({ length: unknowns }, (): PatchCell[] => []);
    for (const cell of cells) for (const { unknown } of cell.movers) holders[unknown].push(cell);
    const last = new Int32Array(unknowns).fill(-1);
    this.#neighbours = holders.map((own, row) => {
      const found: number[] = [];
      for (const { movers } of own) {
        for (const { unknown } of movers) {
          if (last[unknown] !== row) found.push(unknown);
          last[unknown] = row;
        }
      }
      return Int32Array.from(found).sort();
    });
    this.#width = width;
    this.#offsets = new Int32Array(unknowns * width + 1);
    for (let row = 0; row < unknowns * width; row++) {
      this.#offsets[row + 1] = this.#offsets[row] + width * this.#neighbours[Math.floor(row / width)].length;
    }
    this.#values = new Float64Array(this.#offsets[unknowns * width]);
    this.#places = new Int32Array(unknowns);
  }

  clear(): void {
    this.#values.fill(0);
  }

  /** Adds a cell's part, from the `curvatures` that `distortion` wrote for it. */
  add(cell: PatchCell, curvatures: Float64Array): void {
    const { movers, places, inverses, nodes } = cell;
    const { gradients: table, points } = cell.samples;
    const count = points.length;
    const rows = 3 * movers.length;
    const padded = 3 * Math.ceil(movers.length / 3);
    // Two Gram matrices: of the gradients on the ideal cell, and of the determinant's derivatives.
    const slopes = this.#buffer(0, 3 * count * padded);
    const swells = this.#buffer(1, count * rows);
    for (let q = 0; q < count; q++) {
      const at = inverses.length > 6 ? 6 * q : 0;
      const from = CURVATURE_STRIDE * q;
      const [alpha, beta] = [Math.sqrt(curvatures[from]), Math.sqrt(curvatures[from + 1])];
      for (let m = 0; m < movers.length; m++) {
        const g = 3 * (q * nodes.length + places[m]);
        const a = inverses[at] * table[g];
        const b = inverses[at + 1] * table[g] + inverses[at + 2] * table[g + 1];
        const c = inverses[at + 3] * table[g] + inverses[at + 4] * table[g + 1] + inverses[at + 5] * table[g + 2];
        const to = (m - (m % 3)) * 3 * count + 9 * q + (m % 3);
        slopes[to] = alpha * a;
        slopes[to + 3] = alpha * b;
        slopes[to + 6] = alpha * c;
        const x = beta * (a * curvatures[from + 2] + b * curvatures[from + 5] + c * curvatures[from + 8]);
        const y = beta * (a * curvatures[from + 3] + b * curvatures[from + 6] + c * curvatures[from + 9]);
        const z = beta * (a * curvatures[from + 4] + b * curvatures[from + 7] + c * curvatures[from + 10]);
        const { directions } = movers[m];
        for (let i = 0; i < 3; i++) {
          const d = directions[i];
          swells[3 * (m * count + q) + i] = i < directions.length ? d[0] * x + d[1] * y + d[2] * z : 0;
        }
      }
    }
    const [stiffness, swelling] = [this.#buffer(2, padded * padded), this.#buffer(3, rows * rows)];
    gram(slopes, padded, 3 * count, stiffness);
    gram(swells, rows, count, swelling);
    this.#scatter(movers, stiffness, padded, swelling);
  }

  /** Hands the sum to the solver, which factorizes it at the next solve. */
  finish(): void {
    const [values, offsets, width] = [this.#values, this.#offsets, this.#width];
    this.#neighbours.forEach((own, unknown) => {
      const place = width * own.indexOf(unknown);
      const scale = values[offsets[unknown * width] + place] || 1;
      for (let i = 0; i < width; i++) {
        const at = offsets[unknown * width + i] + place + i;
        // A direction that a node lacks gets an equation of its own.
        values[at] = (1 + DAMPING) * values[at] || scale;
      }
    });
    if (this.#matrix) {
      this.#matrix.setValues(values);
      return;
    }
    const columns = new Int32Array(values.length);
    for (let row = 0, at = 0; at < columns.length; row++) {
      for (const unknown of this.#neighbours[Math.floor(row / width)])
        for (let i = 0; i < width; i++) columns[at++] = unknown * width + i;
    }
    this.#matrix = BlockSparseMatrix.fromCsr({ offsets, columns, values }, { blockSize: width });
  }

  solve(load: Float64Array): Float64Array {
    return solve(this.#matrix as BlockSparseMatrix, load, {
      preconditioner: "direct",
      tolerance: 0.1,
      allowSingular: true,
    }).solution;
  }

  dispose(): void {
    this.#matrix?.dispose();
  }

  #buffer(which: number, length: number): Float64Array {
    if (!(this.#buffers[which]?.length >= length)) this.#buffers[which] = new Float64Array(length);
    return this.#buffers[which];
  }

  #scatter(movers: readonly Mover[], stiffness: Float64Array, stride: number, swelling: Float64Array): void {
    const [values, offsets, width, places] = [this.#values, this.#offsets, this.#width, this.#places];
    const rows = 3 * movers.length;
    for (let m = 0; m < movers.length; m++) {
      const { unknown, directions } = movers[m];
      const neighbours = this.#neighbours[unknown];
      for (let k = 0; k < neighbours.length; k++) places[neighbours[k]] = width * k;
      for (let n = 0; n < movers.length; n++) {
        const other = movers[n].directions;
        const place = places[movers[n].unknown];
        const shared = m > n ? stiffness[m * stride + n] : stiffness[n * stride + m];
        for (let i = 0; i < directions.length; i++) {
          const d = directions[i];
          const at = offsets[unknown * width + i] + place;
          for (let j = 0; j < other.length; j++) {
            const swell = m >= n ? swelling[(3 * m + i) * rows + 3 * n + j] : swelling[(3 * n + j) * rows + 3 * m + i];
            values[at + j] += swell + shared * (d[0] * other[j][0] + d[1] * other[j][1] + d[2] * other[j][2]);
          }
        }
      }
    }
  }
}
