import { CurvedError } from "@curved/core";
import { dot, type Mapping } from "@curved/geometry";
import { type Element, type GridFunction, type GridFunctionLike, localFunction, toGridFunction } from "@curved/grid";

/**
 * The derivative by world coordinates, tangential on a surface, on whichever grid it is evaluated.
 * ∂f_c/∂xᵢ is component `c * worldDimension + i`, so a scalar function gives its gradient.
 */
export function derivative(f: GridFunctionLike): GridFunction {
  const gridFunction = toGridFunction(f);
  return {
    localFunction(element: Element): Mapping {
      const local = localFunction(gridFunction, element);
      const geometry = element.geometry();
      const jacobian = local.jacobian?.bind(local);
      if (!jacobian) {
        const message = `The function has no jacobian on ${geometry.name}: give it one, or interpolate it with an order`;
        throw new CurvedError("NOT_DIFFERENTIABLE", message);
      }
      return {
        evaluate(x, out = []) {
          const inverse = geometry.jacobianInverseTransposed(x);
          const value = jacobian(x).flatMap((row) => inverse.map((column) => dot(row, column)));
          return Object.assign(out, value, { length: value.length });
        },
      };
    },
  };
}
