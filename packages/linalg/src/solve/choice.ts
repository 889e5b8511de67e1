// The choice between the direct solver and multigrid. Work is counted in flops of a large front, and never timed, so
// that every machine makes the same choice.
import type { DirectCost } from "../direct/direct-solver.js";
import { MAX_BYTES } from "../runtime/arena.js";
import type { Blocks } from "../sparse/blocks.js";

/** What a step with multigrid costs for each stored block and number, and what each number of the factors costs. */
const [BLOCK_WORK, ENTRY_WORK, FACTOR_ENTRY_WORK] = [400, 40, 200];
/** Multigrid's set-up and steps on a problem that suits it, counted in steps. */
const GOOD_STEPS = 25;
/** An iteration that is heading for more steps than this is worth an analysis. */
const SLOW_STEPS = 50;
/** By now a method has had time to leave its first plateau. */
const PATIENT_STEPS = 40;
/** A factorization this small is over before anyone waits for it. */
const CHEAP_WORK = 1e9;
/** With more blocks than this, the analysis alone would add much to the time of multigrid. */
const CHEAP_ANALYSIS_BLOCKS = 100_000;
/** Factors have at least this many times the numbers of their matrix, but for chains, which multigrid serves. */
const LEAST_FILL = 3;

function directWork({ flops, entries }: DirectCost): number {
  return flops + FACTOR_ENTRY_WORK * entries;
}

function stepWork({ count, entries, symmetric }: Blocks): number {
  return (BLOCK_WORK * count + ENTRY_WORK * entries) * (symmetric ? 1 : 2);
}

/** Whether the factors fit. `cost` does the analysis, which a matrix that is plainly too large is spared. */
export function directFits(blocks: Blocks, cost: () => DirectCost): boolean {
  return 8 * blocks.entries * (blocks.symmetric ? 1 : 2) * (1 + LEAST_FILL) < MAX_BYTES && cost().fits;
}

/** Whether the direct solver takes no longer than some steps with multigrid. */
export function directBeats(blocks: Blocks, cost: () => DirectCost, steps: number): boolean {
  return directFits(blocks, cost) && directWork(cost()) <= Math.max(CHEAP_WORK, steps * stepWork(blocks));
}

/** Gauss-Seidel needs a diagonal of one sign. */
export function startsDirect(blocks: Blocks, cost: () => DirectCost): boolean {
  if (!blocks.sampleDiagonal().oneSign) return directFits(blocks, cost);
  return blocks.count <= CHEAP_ANALYSIS_BLOCKS && directBeats(blocks, cost, GOOD_STEPS);
}

/** Whether to leave an iteration that has `remaining` steps to go, of which `allowed` are left. */
export function changesOver(
  blocks: Blocks,
  cost: () => DirectCost,
  steps: { done: number; remaining: number; allowed: number },
): boolean {
  const { done, remaining, allowed } = steps;
  if (done + remaining <= SLOW_STEPS) return false;
  if (done >= PATIENT_STEPS && remaining > allowed) return directFits(blocks, cost);
  return directBeats(blocks, cost, Math.min(remaining, allowed, 10 * done));
}
