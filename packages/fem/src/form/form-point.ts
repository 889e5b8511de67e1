import { CurvedError } from "@curved/core";
import { CellFunction, DiscreteGridViewFunction, LagrangeSpace } from "@curved/functions";
import {
  AnalyticGridFunction,
  type Grid,
  type GridFunction,
  type GridFunctionLike,
  localFunction,
  toGridFunction,
} from "@curved/grid";
import { isOnFacesOf } from "../space/face-nodes.js";
import type { Field } from "../space/layout.js";
import { knowGradients } from "./calculus.js";
import { average, callbackTerm, dot, grad, identity } from "./operators.js";
import { centreOf, type Region } from "./place.js";
import { cofactor, determinant, inverseTransposed, operate, type Scalar, sumOfProducts } from "./scalar.js";
import {
  ArgumentSource,
  FaceFunctionSource,
  FunctionSource,
  GeometrySource,
  type Setting,
  type Source,
} from "./source.js";
import { outer, Term, term } from "./term.js";

function list<Item>(length: number, item: (i: number) => Item): Item[] {
  return Array.from({ length }, (_, i) => item(i));
}

function gram(rows: Scalar[][]): Scalar[][] {
  return rows.map((a) => rows.map((b) => sumOfProducts(a, b)));
}

function unit(vector: Term): Term {
  return vector.over(vector.norm());
}

function termOf(source: Source): Term {
  const { components } = source;
  return new Term(
    components === 1 ? [] : [components],
    list(components, (c) => source.leaf(c)),
  );
}

function piecewiseConstant({ grid, components, coefficients }: CellFunction): DiscreteGridViewFunction {
  return new DiscreteGridViewFunction(new LagrangeSpace(grid, { order: 0, components }), coefficients);
}

/** The vector, whose gradient is known. */
function withGradient(vector: Term, gradient: () => Term): Term {
  let known: Term | undefined;
  knowGradients(vector.entries, (row) => {
    known ??= gradient();
    return known.get(row).entries;
  });
  return vector;
}

/** A quadrature point as a form sees it. Only what the form uses is computed. */
export class FormPoint {
  /** @internal */
  readonly source: GeometrySource;
  readonly #grid: Grid;
  readonly #region: Region;
  readonly #setting: Setting;
  readonly #tangents: Scalar[][];
  /** The dual tangents as rows. */
  readonly #dual: Term;
  readonly #values = new Map<GridFunctionLike, Term>();
  #normal: Term | undefined;
  #facePoint: FormPoint | undefined;

  /** @internal `onFaces` makes gradients tangential to the face. */
  constructor(grid: Grid, region: Region, onFaces: boolean = false) {
    const { dimension, worldDimension } = grid;
    let dual: (readonly Scalar[])[] | undefined;
    const dualRows = (): (readonly Scalar[])[] => {
      const tangential = (normal: Term): Term => this.#dual.minus(outer(dot(this.#dual, normal), normal));
      dual ??= Array.from(onFaces ? tangential(this.#outerNormal) : this.#dual, (row) => row.entries);
      return dual;
    };
    this.#grid = grid;
    this.#region = region;
    this.#setting = { grid, onFaces, dual: dualRows };
    this.source = new GeometrySource(this.#setting);
    const tangents = list(dimension, (i) => list(worldDimension, (c) => this.source.leaf(c, [i])));
    const isSolid = dimension === worldDimension;
    const inverse = new Term([dimension, dimension], inverseTransposed(isSolid ? tangents : gram(tangents)).flat());
    this.#tangents = tangents;
    this.#dual = isSolid ? inverse : dot(inverse, new Term([dimension, worldDimension], tangents.flat()));
  }

  get position(): Term {
    return withGradient(termOf(this.source).reshaped(this.#grid.worldDimension), () => this.projection);
  }

  /**
   * The diameter of the element, face or edge that is integrated over: the largest distance between its corners. At a
   * vertex it is that of the element, and on the inner vertices of a curve the mean of both.
   */
  get size(): Term {
    const size = new Term([], [{ op: "size", outside: false }]);
    return this.#region.interior && this.#grid.dimension === 1 ? average(size) : size;
  }

  /** The unit normal of a surface or of a plane curve, as `Geometry.normal` gives it. */
  get normal(): Term {
    const { dimension, worldDimension } = this.#grid;
    if (worldDimension !== dimension + 1) {
      const message = `A normal needs a world of dimension ${dimension + 1}, not ${worldDimension}; a boundary has outerNormal`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
    const rows = [this.#tangents[0], ...this.#tangents];
    this.#normal ??= withGradient(
      unit(
        new Term(
          [worldDimension],
          list(worldDimension, (c) => cofactor(rows, 0, c)),
        ),
      ),
      () => this.weingarten,
    );
    return this.#normal;
  }

  /** The projection onto the tangent space: I - n⊗n on a surface, and I where the grid fills its space. */
  get projection(): Term {
    const { dimension, worldDimension } = this.#grid;
    if (dimension === worldDimension) return identity(worldDimension);
    if (dimension + 1 === worldDimension) return identity(worldDimension).minus(outer(this.normal, this.normal));
    return dot(new Term([dimension, worldDimension], this.#tangents.flat()).transposed(), this.#dual);
  }

  /** The gradient of the normal: P/R on a sphere. Its trace is the mean curvature. */
  get weingarten(): Term {
    const { dimension, worldDimension } = this.#grid;
    const second = (i: number, j: number): Term =>
      new Term(
        [worldDimension],
        list(worldDimension, (c) => this.source.leaf(c, [i, j])),
      );
    const inward = this.normal.times(-1);
    const bending = list(dimension, (i) => list(dimension, (j) => dot(inward, second(i, j))));
    const full = dot(this.#dual.transposed(), dot(bending, this.#dual));
    return term(list(worldDimension, (r) => list(worldDimension, (c) => full.get(Math.min(r, c), Math.max(r, c)))));
  }

  /** In an integral over faces: the unit vector that leaves the element. On a surface it is the conormal. */
  get outerNormal(): Term {
    if (this.#region.codim === 1) return withGradient(this.#outerNormal, () => grad(this.#onFace.#outerNormal));
    const message = "outerNormal needs an integral over faces, such as { boundary: true, integrand }";
    throw new CurvedError("INVALID_ARGUMENT", message);
  }

  /** The same point on another geometry of the same elements, such as `grid.withOrder(k + 1)`. */
  on(grid: Grid): FormPoint {
    if (grid?.topology === this.#grid.topology) return new FormPoint(grid, this.#region);
    throw new CurvedError("INVALID_ARGUMENT", "on() needs a grid with the same elements, such as grid.withOrder(2)");
  }

  /** The value of a plain function of the position, a mapping or a grid function: a scalar or a vector. */
  value(f: GridFunctionLike): Term {
    const value = this.#values.get(f) ?? this.#evaluate(f);
    this.#values.set(f, value);
    return value;
  }

  /** @internal A field of the trial or the test function. */
  argument(role: "trial" | "test", { space, faces }: Field, index: number): Term {
    // A field on faces may stand unused in an integral over elements.
    const setting = faces && this.#region.codim === 1 ? this.#onFace.#setting : this.#setting;
    return termOf(new ArgumentSource(setting, space.components, role, index));
  }

  /** @internal The integration element of the entity that is integrated over. */
  get measure(): Term {
    const { dimension, worldDimension } = this.#grid;
    const { codim, local } = this.#region;
    if (local) return term(1);
    const along = (row: number): Scalar[] =>
      list(worldDimension, (c) =>
        sumOfProducts(
          this.#frame(row),
          this.#tangents.map((tangent) => tangent[c]),
        ),
      );
    const rows = codim === 0 ? this.#tangents : list(dimension - codim, along);
    return new Term(
      [],
      [rows.length === worldDimension ? operate("abs", determinant(rows)) : operate("sqrt", determinant(gram(rows)))],
    );
  }

  get #outerNormal(): Term {
    return unit(dot(new Term([this.#grid.dimension], this.#frame(-1)), this.#dual));
  }

  get #onFace(): FormPoint {
    this.#facePoint ??= new FormPoint(this.#grid, this.#region, true);
    return this.#facePoint;
  }

  #evaluate(given: GridFunctionLike): Term {
    const f = given instanceof CellFunction ? piecewiseConstant(given) : toGridFunction(given);
    if (f instanceof DiscreteGridViewFunction && isOnFacesOf(f.grid, this.#grid)) {
      return termOf(
        new FaceFunctionSource(
          this.#region.codim === 1 ? this.#onFace.#setting : { ...this.#setting, onFaces: true },
          f,
        ),
      );
    }
    const value = termOf(new FunctionSource(this.#setting, this.#componentsOf(f), f));
    if (!(f instanceof AnalyticGridFunction)) return value;
    const out: number[] = [];
    const evaluate = typeof given === "function" ? given : (x: number[]) => f.mapping.evaluate(x, out);
    const { shape, entries } = value;
    return callbackTerm(
      { f: evaluate, args: [[...this.position.entries]], components: entries.length, equals: entries },
      shape,
    );
  }

  /** Asks the function at a point of the integral's own place, since it may exist nowhere else. */
  #componentsOf(f: GridFunction): number {
    const { codim, slots, local } = this.#region;
    const centre = centreOf(this.#grid, codim, slots?.[0] ?? 0);
    const { length } = localFunction(f, this.#grid.element(centre.element)).evaluate(local ?? centre.local);
    if (length > 0) return length;
    throw new CurvedError("DIMENSION_MISMATCH", `The function returns no value on element ${centre.element}`);
  }

  #frame(row: number): Scalar[] {
    return list(this.#grid.dimension, (component) => ({ op: "frame", row, component, outside: false }));
  }
}
