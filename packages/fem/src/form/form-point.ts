import { CurvedError } from "@curved/core";
import { AnalyticGridFunction, type Grid, type GridFunctionLike, toGridFunction } from "@curved/grid";
import { TRIAL } from "./entry.js";
import { dot, pointwise } from "./operators.js";
import { abs, cofactor, determinant, divide, multiply, type Scalar, sqrt, sumOfProducts } from "./scalar.js";
import { FunctionSource, GeometrySource } from "./source.js";
import { outer, scalarTerm, Term, term } from "./term.js";

function list<Item>(length: number, item: (i: number) => Item): Item[] {
  return Array.from({ length }, (_, i) => item(i));
}

function gram(rows: Scalar[][]): Scalar[][] {
  return rows.map((a) => rows.map((b) => sumOfProducts(a, b)));
}

function unit(vector: Term): Term {
  return vector.over(vector.norm());
}

/** A quadrature point as a form sees it. Only what the form uses is computed. */
export class FormPoint {
  /** @internal */
  readonly source: GeometrySource;
  readonly #grid: Grid;
  readonly #codim: number;
  readonly #tangents: Scalar[][];
  /** The dual tangents as rows. */
  readonly #dual: Term;

  /** @internal For integrals over entities of a codimension. */
  constructor(grid: Grid, codim: number) {
    const { dimension, worldDimension } = grid;
    this.#grid = grid;
    this.#codim = codim;
    this.source = new GeometrySource(grid);
    const tangents = list(dimension, (i) => list(worldDimension, (c) => this.source.leaf(c, i)));
    const square = dimension === worldDimension ? tangents : gram(tangents);
    const scale = divide(1, determinant(square));
    const cofactors = square.flatMap((row, i) => row.map((_, j) => multiply(scale, cofactor(square, i, j))));
    const inverse = scalarTerm([dimension, dimension], cofactors);
    this.#tangents = tangents;
    this.#dual = square === tangents ? inverse : dot(inverse, scalarTerm([dimension, worldDimension], tangents.flat()));
  }

  get position(): Term {
    const { worldDimension } = this.#grid;
    return scalarTerm(
      [worldDimension],
      list(worldDimension, (c) => this.source.leaf(c)),
      () => this.projection,
    );
  }

  /** The unit normal of a surface or of a plane curve, as `Geometry.normal` gives it. */
  get normal(): Term {
    const { dimension, worldDimension } = this.#grid;
    if (worldDimension !== dimension + 1) {
      const message = `A normal needs a world of dimension ${dimension + 1}, not ${worldDimension}; a boundary has outerNormal`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
    const rows = [this.#tangents[0], ...this.#tangents];
    const { shape, entries } = unit(
      scalarTerm(
        [worldDimension],
        list(worldDimension, (c) => cofactor(rows, 0, c)),
      ),
    );
    return new Term(shape, entries, () => this.weingarten);
  }

  /** The projection onto the tangent space: I - n⊗n on a surface, and I where the grid fills its space. */
  get projection(): Term {
    const { dimension, worldDimension } = this.#grid;
    const identity = term(list(worldDimension, (r) => list(worldDimension, (c) => Number(r === c))));
    if (dimension === worldDimension) return identity;
    if (dimension + 1 === worldDimension) return identity.minus(outer(this.normal, this.normal));
    return dot(scalarTerm([dimension, worldDimension], this.#tangents.flat()).transposed(), this.#dual);
  }

  /** The gradient of the normal: P/R on a sphere. Its trace is the mean curvature. */
  get weingarten(): Term {
    const { dimension, worldDimension } = this.#grid;
    const second = (i: number, j: number): Term =>
      scalarTerm(
        [worldDimension],
        list(worldDimension, (c) => this.source.leaf(c, i, j)),
      );
    const inward = this.normal.times(-1);
    const bending = list(dimension, (i) => list(dimension, (j) => dot(inward, second(i, j))));
    const full = dot(this.#dual.transposed(), dot(bending, this.#dual));
    return term(list(worldDimension, (r) => list(worldDimension, (c) => full.get(Math.min(r, c), Math.max(r, c)))));
  }

  /** In an integral over faces: the unit vector that leaves the element. On a surface it is the conormal. */
  get outerNormal(): Term {
    if (this.#codim === 1) return unit(dot(scalarTerm([this.#grid.dimension], this.#frame(-1)), this.#dual));
    const message = "outerNormal needs an integral over faces: { boundary: true, integrand } or { group, integrand }";
    throw new CurvedError("INVALID_ARGUMENT", message);
  }

  /** The same point on another geometry of the same elements, such as `grid.withOrder(k + 1)`. */
  on(grid: Grid): FormPoint {
    if (grid?.topology === this.#grid.topology) return new FormPoint(grid, this.#codim);
    throw new CurvedError("INVALID_ARGUMENT", "on() needs a grid with the same elements, such as grid.withOrder(2)");
  }

  /** The value of a plain function of the position, a mapping or a grid function: a scalar or a vector. */
  value(f: GridFunctionLike): Term {
    const gridFunction = toGridFunction(f);
    const source = new FunctionSource(gridFunction, this.#grid);
    const { components } = source;
    const shape = components === 1 ? [] : [components];
    const local = list(components, (c) => list(this.#grid.dimension, (i) => source.leaf(c, i))).flat();
    const derive = (): Term => dot(scalarTerm([...shape, this.#grid.dimension], local), this.#dual);
    if (!(gridFunction instanceof AnalyticGridFunction)) {
      return scalarTerm(
        shape,
        list(components, (c) => source.leaf(c)),
        derive,
      );
    }
    const out: number[] = [];
    const evaluate = typeof f === "function" ? f : (x: number[]) => gridFunction.mapping.evaluate(x, out);
    return new Term(shape, pointwise(evaluate, [this.position], shape).entries, derive);
  }

  /** @internal The trial or test function. Part `1 + c * (1 + dimension) + d` is component c's value or derivative. */
  argument(components: number, trial: boolean): Term {
    const { dimension } = this.#grid;
    const shape = components === 1 ? [] : [components];
    const parts = list(components, (c) =>
      list(1 + dimension, (d) => new Map([[(trial ? TRIAL : 1) * (1 + c * (1 + dimension) + d), 1]])),
    );
    const local = new Term(
      [...shape, dimension],
      parts.flatMap((part) => part.slice(1)),
    );
    return new Term(
      shape,
      parts.map((part) => part[0]),
      () => dot(local, this.#dual),
    );
  }

  /** @internal The integration element of the entity that is integrated over. */
  get measure(): Term {
    const { dimension, worldDimension } = this.#grid;
    const along = (row: number): Scalar[] =>
      list(worldDimension, (c) =>
        sumOfProducts(
          this.#frame(row),
          this.#tangents.map((tangent) => tangent[c]),
        ),
      );
    const rows = this.#codim === 0 ? this.#tangents : list(dimension - this.#codim, along);
    return scalarTerm([], [rows.length === worldDimension ? abs(determinant(rows)) : sqrt(determinant(gram(rows)))]);
  }

  #frame(row: number): Scalar[] {
    return list(this.#grid.dimension, (component) => ({ op: "frame", row, component }));
  }
}
