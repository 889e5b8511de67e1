// The choice between the direct solver and multigrid. Work is counted in flops of a large front, and never timed, so
// that every machine makes the same choice.
import type { DirectCost } from "../direct/direct-solver.js";
import { MAX_BYTES } from "../runtime/arena.js";
import type { Blocks } from "../sparse/blocks.js";
import { hasHighContrast } from "./condition.js";
import type { SolverState } from "./solver-state.js";

/** What a step with multigrid costs for each row of blocks, each block and each number, with the coarser levels. */
const STEP_WORK = { row: 1200, block: 60, entry: 50 };
/** What storing a number of the factors and solving with it cost. */
const FACTOR_ENTRY_WORK = 200;
/** Multigrid's set-up and steps on a problem that suits it, counted in steps. */
const GOOD_STEPS = 25;
/** An iteration that is heading for more steps than this is worth an analysis. */
const SLOW_STEPS = 50;
/** By now a method has had time to leave its first plateau. */
const PATIENT_STEPS = 40;
/** A rate is trusted for this many times the steps that it was seen for. */
const FORESIGHT = 10;
/** The time in steps that a factorization may take where multigrid has not plainly failed. */
const AFFORDABLE_STEPS = 300;
/** A factorization this small is over before anyone waits for it. */
const CHEAP_WORK = 1e9;
/** With more blocks than this, the analysis alone would add much to the time of multigrid. */
const CHEAP_ANALYSIS_BLOCKS = 100_000;
/** Factors have at least this many times the numbers of their matrix, but for chains, which multigrid serves. */
const LEAST_FILL = 3;

function directWork({ flops, entries }: DirectCost): number {
  return flops + FACTOR_ENTRY_WORK * entries;
}

function stepWork({ rows, count, entries, symmetric }: Blocks): number {
  return (STEP_WORK.row * rows + STEP_WORK.block * count + STEP_WORK.entry * entries) * (symmetric ? 1 : 2);
}

/** Whether the factors fit. A matrix that is plainly too large is spared the analysis. */
export function directFits(state: SolverState): boolean {
  const { entries, symmetric } = state.matrix.blocks;
  return 8 * entries * (symmetric ? 1 : 2) * (1 + LEAST_FILL) < MAX_BYTES && state.cost().fits;
}

/** Whether the direct solver takes no longer than some steps with multigrid. */
function directBeats(state: SolverState, steps: number): boolean {
  return directFits(state) && directWork(state.cost()) <= Math.max(CHEAP_WORK, steps * stepWork(state.matrix.blocks));
}

export function directIsAffordable(state: SolverState): boolean {
  return directBeats(state, AFFORDABLE_STEPS);
}

export function directIsComparable(state: SolverState): boolean {
  return directBeats(state, SLOW_STEPS);
}

export function startsDirect(state: SolverState, hasFields: boolean): boolean {
  const { blocks, version } = state.matrix;
  if (state.changedOver === version) return directFits(state);
  // The block preconditioner takes a hundred steps or so, and knows fewer problems than multigrid does.
  if (hasFields) return directIsAffordable(state);
  // Gauss-Seidel needs a diagonal of one sign.
  if (!blocks.sampleDiagonal().oneSign) return directFits(state);
  // Values that follow hard ones, as in Newton's method, are likely to be hard too.
  if (state.changedOver >= 0 || hasHighContrast(blocks)) return directIsAffordable(state);
  return blocks.count <= CHEAP_ANALYSIS_BLOCKS && directBeats(state, GOOD_STEPS);
}

/** Whether to leave an iteration that has `remaining` steps to go, of which `allowed` are left. */
export function changesOver(
  state: SolverState,
  { done, remaining, allowed }: Record<"done" | "remaining" | "allowed", number>,
): boolean {
  if (done + remaining <= SLOW_STEPS) return false;
  if (done >= PATIENT_STEPS && remaining > allowed) return directFits(state);
  return directBeats(state, Math.min(remaining, allowed, FORESIGHT * done));
}
