import type { Preconditioner } from "../operator.js";
import type { Blocks } from "../sparse/blocks.js";
import { iterate } from "./attempt.js";
import { Problem } from "./problem.js";
import { Progress } from "./progress.js";

/** Only the size of the trial solution matters. */
const TRIAL_TOLERANCE = 1e-3;
/** A trial that needs this many steps more than twice those of the solve itself has met what that one missed. */
const SPARE_STEPS = 20;
/** A barrier with coefficients this many times smaller may be too thin for coarse levels, and too weak for a residual. */
const HIGH_CONTRAST = 1e9;

export function hasHighContrast(blocks: Blocks): boolean {
  const { smallest, largest } = blocks.sampleDiagonal();
  return blocks.components.count === 1 && largest > HIGH_CONTRAST * smallest;
}

/**
 * Skeel's condition number, the size of A⁻¹|A|X against X, by an iteration; Infinity if that fails. It serves where the
 * coarsest level may not show it: for high contrasts, and for convection, which coarse levels blur.
 */
export function conditionByIteration(
  blocks: Blocks,
  solved: Problem,
  fixed: Int32Array,
  preconditioner: Preconditioner,
  steps: number,
  mayUseCg: boolean,
): number {
  return blocks.workspace.scoped(() => {
    const sizes = solved.largestValues();
    const trial = new Problem(blocks, solved.termSizes(sizes), fixed, new Float64Array(fixed.length), undefined);
    if (trial.load.largest() === 0) return 1;
    const progress = new Progress(2 * steps + SPARE_STEPS, () => false);
    if (!iterate(trial, preconditioner, trial.start(), TRIAL_TOLERANCE, progress, mayUseCg).converged) return Infinity;
    // A component that is zero but for rounding has a huge ratio, which says nothing.
    return (
      trial.unit * Math.min(...trial.largestValues().map((size, c) => (sizes[c] > 0 ? size / sizes[c] : Infinity)))
    );
  });
}
