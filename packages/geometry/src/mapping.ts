/** Coordinates as input: an array, a typed array or any other indexed list. */
export type Point = ArrayLike<number>;

/** A small matrix as a list of rows. */
export type Matrix = number[][];

/** A function between coordinate spaces, with the derivatives that it knows. */
export interface Mapping {
  /** The value at `x`, in `out` if that is given. `out` is not `x`. */
  evaluate(x: Point, out?: number[]): number[];
  /** `jacobian(x)[c][i]` = ∂f_c/∂x_i. */
  jacobian?(x: Point): Matrix;
  /** `hessian(x)[c][i][j]` = ∂²f_c/∂x_i∂x_j. */
  hessian?(x: Point): Matrix[];
}

/** A plain function of a point, with a scalar or a vector value. */
export type PointFunction = (x: number[]) => number | ArrayLike<number>;

/** A plain function as a {@link Mapping}; a mapping is returned as it is. */
export function toMapping(f: Mapping | PointFunction): Mapping {
  if (typeof f !== "function") return f;
  return {
    evaluate(x: Point, out: number[] = []): number[] {
      // A copy, so that f may keep or change its argument.
      const argument: number[] = [];
      for (let i = 0; i < x.length; i++) argument.push(x[i]);
      const value = f(argument);
      // A forgotten return gives no components, which callers report with the element.
      const size = typeof value === "number" ? 1 : (value?.length ?? 0);
      if (out.length !== size) out.length = size;
      if (typeof value === "number") out[0] = value;
      else for (let i = 0; i < size; i++) out[i] = value[i];
      return out;
    },
  };
}
