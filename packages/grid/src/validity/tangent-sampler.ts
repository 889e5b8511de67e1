import { type ElementType, lagrangeBasis, type Matrix } from "@curved/geometry";
import type { Grid } from "../grid.js";

/** The tangents of any element at some fixed local points of its shape, without a geometry for each. */
export class TangentSampler {
  readonly #grid: Grid;
  readonly #pointsOf: (type: ElementType) => readonly (readonly number[])[];
  readonly #tables: { gradients: Float64Array; nodes: Float64Array }[] = [];
  readonly #tangents: Matrix;
  #code = 0;

  constructor(grid: Grid, pointsOf: (type: ElementType) => readonly (readonly number[])[]) {
    this.#grid = grid;
    this.#pointsOf = pointsOf;
    this.#tangents = Array.from({ length: grid.dimension }, () =>
      Array.from({ length: grid.worldDimension }, () => 0.5),
    );
  }

  load(element: number): void {
    const grid = this.#grid;
    const basis = lagrangeBasis(grid.topology.elementType(element), grid.order as number);
    this.#code = grid.topology.types[element];
    this.#tables[this.#code] ??= {
      gradients: basis.tabulate(this.#pointsOf(basis.type), 1).gradients,
      nodes: new Float64Array(basis.size * grid.worldDimension),
    };
    grid.elementNodes(element, basis, this.#tables[this.#code].nodes);
  }

  /** At the q-th point of the loaded element, in a matrix that the next call overwrites. */
  at(q: number): Matrix {
    const { gradients, nodes } = this.#tables[this.#code];
    const tangents = this.#tangents;
    const worldDimension = tangents[0].length;
    const size = nodes.length / worldDimension;
    for (let i = 0; i < tangents.length; i++) {
      const row = (q * tangents.length + i) * size;
      for (let c = 0; c < worldDimension; c++) {
        let sum = 0;
        for (let n = 1; n < size; n++) sum += gradients[row + n] * (nodes[n * worldDimension + c] - nodes[c]);
        tangents[i][c] = sum;
      }
    }
    return tangents;
  }
}
