import {
  assembleMatrix,
  assembleScalar,
  assembleVector,
  cross,
  dot,
  type FormPoint,
  grad,
  inner,
  product,
  solve,
  sum,
  sym,
  type Term,
} from "@curved/fem";
import {
  type DiscreteGridViewFunction,
  interpolate,
  LagrangeSpace,
  MixedSpace,
  SphereProjection,
} from "@curved/functions";
import { CurvedGrid, gridWidth, type ReferenceGrid } from "@curved/grid";

/** Far below the error of the discretization on the finest level, which is about 1e-6. */
const TOLERANCE = 1e-9;

export interface StokesSolution {
  grid: CurvedGrid;
  u: DiscreteGridViewFunction;
  p: DiscreteGridViewFunction;
  dofs: number;
  h: number;
  errors: { u: number; p: number };
  iterations: number;
  backwardError: number;
  warnings: string[];
  seconds: { assembly: number; solve: number };
}

/** The exact normal n, u = n × ∇(xyz) and p = xy, at the closest point of the sphere. */
function exact({ position }: FormPoint): { n: Term; u: Term; p: Term } {
  const n = position.over(position.norm());
  const [x, y, z] = n;
  return { n, u: cross(n, [y.times(z), x.times(z), x.times(y)]), p: x.times(y) };
}

/**
 * -P div E(u) + u + ∇p = f and div u = 0 on the unit sphere, for the symmetric covariant gradient E and f = 6u + ∇p.
 * Taylor-Hood elements of the orders 2 and 1 lie on a surface of order 2, and h⁻²(n·u, n·v) keeps u tangential.
 */
export function solveStokes(referenceGrid: ReferenceGrid, preconditioner: "multigrid" | "direct"): StokesSolution {
  const grid = new CurvedGrid(referenceGrid, interpolate(referenceGrid, new SphereProjection(1), { order: 2 }));
  const h = gridWidth(grid);
  const space = new MixedSpace({
    u: new LagrangeSpace(grid, { order: 2, components: 3 }),
    p: new LagrangeSpace(grid, { order: 1 }),
  });

  const start = performance.now();
  const matrix = assembleMatrix(space, ({ u, p }, { u: v, p: q }, at) => {
    const [P, { n }] = [at.projection, exact(at)];
    const strain = (w: Term): Term => sym(dot(P, grad(dot(P, w))));
    return sum(
      inner(strain(u), strain(v)),
      inner(dot(P, u), v),
      product(h ** -2, dot(n, u), dot(n, v)),
      inner(grad(p), v),
      inner(grad(q), u),
    );
  });
  const load = assembleVector(space, ({ u: v }, at) => {
    const { u, p } = exact(at);
    return inner(u.times(6).plus(grad(p)), dot(at.projection, v));
  });
  const assembled = performance.now();
  const { solution, iterations, backwardError, warnings } = solve(matrix, load, {
    zeroMean: "p",
    preconditioner,
    tolerance: TOLERANCE,
  });
  const seconds = { assembly: (assembled - start) / 1000, solve: (performance.now() - assembled) / 1000 };
  matrix.dispose();

  const errorOf = (field: "u" | "p"): number =>
    Math.sqrt(
      assembleScalar(grid, (at) => {
        const error = at.value(solution[field]).minus(exact(at)[field]);
        return inner(error, error);
      }),
    );
  const errors = { u: errorOf("u"), p: errorOf("p") };
  return { grid, ...solution, dofs: space.size, h, errors, iterations, backwardError, warnings, seconds };
}
