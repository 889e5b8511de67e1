import {
  assembleScalar,
  assembleVector,
  type BilinearForm,
  dot,
  grad,
  inner,
  SparseMatrix,
  solve,
  sum,
  type Term,
} from "@curved/fem";
import { DiscreteGridViewFunction, LagrangeSpace } from "@curved/functions";
import { CurvedGrid, gridWidth, type ReferenceGrid } from "@curved/grid";
import type { Problem } from "./problems.js";

const BETA = 10;

export interface HelmholtzSolution {
  grid: CurvedGrid;
  u: DiscreteGridViewFunction;
  h: number;
  error: number;
  iterations: number;
  threads: number;
  seconds: { assembly: number; solve: number };
}

/**
 * The vector Helmholtz equation with isoparametric elements of order k:
 * (∇Pu, ∇Pv) + (Pu, Pv) + βh⁻²(ñ·u, ñ·v) = (f, Pv), where ∇ is the covariant derivative P∇(·)P and ñ is the normal of order k + 1.
 */
export function solveHelmholtz(referenceGrid: ReferenceGrid, problem: Problem, k: number): HelmholtzSolution {
  // The surface is a function of the same space as the solution.
  const space = new LagrangeSpace(referenceGrid, { order: k, components: 3 });
  const grid = new CurvedGrid(referenceGrid, new DiscreteGridViewFunction(space).interpolate(problem.surface));
  const betterGrid = new CurvedGrid(referenceGrid, problem.surface, { order: k + 1 });
  const h = gridWidth(grid);

  const a: BilinearForm = (u, v, at) => {
    const P = at.projection;
    const betterNormal = at.on(betterGrid).normal;
    const covariant = (w: Term): Term => dot(P, grad(dot(P, w)));
    return sum(
      inner(covariant(u), covariant(v)),
      inner(dot(P, u), dot(P, v)),
      inner(dot(betterNormal, u), dot(betterNormal, v)).times(BETA / h ** 2),
    );
  };
  const matrix = new SparseMatrix(space);
  const start = performance.now();
  matrix.assemble(a, { grid });
  const load = assembleVector(space, (v, at) => inner(problem.load(at), dot(at.projection, v)), { grid });

  const assembled = performance.now();
  // Far below the L2 error of the discretization, which a smooth error of the solver would add to in full.
  // It is the same on the paper's six levels, so their iterations compare, also where the default would factorize.
  const tolerance = Math.max(Math.min(h, 0.025) ** (k + 1) / 1000, 1e-14);
  const { solution: u, iterations } = solve(matrix, load, { tolerance, preconditioner: "multigrid" });
  const { threads } = matrix;
  matrix.dispose();
  const seconds = { assembly: (assembled - start) / 1000, solve: (performance.now() - assembled) / 1000 };

  const squaredError = assembleScalar(grid, (at) => {
    const e = at.value(u).minus(problem.exact(at));
    return inner(e, e);
  });
  return { grid, u, h, error: Math.sqrt(squaredError), iterations, threads, seconds };
}
