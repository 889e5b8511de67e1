import { CurvedError } from "@curved/core";
import { dot } from "@curved/geometry";
import type { Patch } from "./patch.js";

/** The steps that one factorization serves. It costs about as much as they do together. */
const STEPS = 10;
const MAX_HALVINGS = 20;
/** Armijo's condition: a step must gain this share of what its slope promises. */
const SUFFICIENT = 1e-4;
/** A descent ends when a step gains less than this share of the distortion. */
const STALLED = 1e-3;
const MAX_UNTANGLINGS = 25;
/** Untangling ends when this many rounds in a row have not raised the lowest determinant. */
const PATIENCE = 4;
/** A round raises it if by this share of its size, or of 0.2 near zero: a cell that is held flat only creeps towards that. */
const RAISED = 0.05;
const MAX_POLISHES = 12;
/** Polishing ends when a round gains less than this share. */
const POLISHED = 0.03;
/** It also ends when this many rounds in a row have not lowered the cells' shortfall to this share. */
const IDLE_POLISHES = 3;
const LOWERED = 0.9;
/** The knee is this many times below the worst distortion, which then has about 250 times its weight. */
const KNEE = 3;

interface Secant {
  step: Float64Array;
  change: Float64Array;
  product: number;
}

function addTo(x: Float64Array, factor: number, v: Float64Array): void {
  for (let i = 0; i < x.length; i++) x[i] += factor * v[i];
}

/** The Newton step, corrected for what the last steps have shown: the two loops of L-BFGS (Nocedal). */
function directionOf(patch: Patch, gradient: Float64Array, secants: readonly Secant[]): Float64Array {
  const load = gradient.map((c) => -c);
  const shares: number[] = [];
  for (let i = secants.length - 1; i >= 0; i--) {
    shares[i] = dot(secants[i].step, load) / secants[i].product;
    addTo(load, -shares[i], secants[i].change);
  }
  const direction = patch.hessian.solve(load);
  for (const [i, { step, change, product }] of secants.entries())
    addTo(direction, shares[i] - dot(change, direction) / product, step);
  return direction;
}

/** One Newton step, and quasi-Newton steps with its factors until `isDone`. Returns the share of the distortion gained. */
function descend(patch: Patch, isDone: () => boolean): number {
  patch.anchor();
  let unknowns = new Float64Array(patch.size);
  let gradient = new Float64Array(patch.size);
  const first = patch.evaluate(gradient, true);
  let value = first;
  const secants: Secant[] = [];
  for (let count = 0, length = 1; count < STEPS && value < Infinity; count++) {
    const direction = directionOf(patch, gradient, secants);
    const slope = dot(direction, gradient);
    const [trial, next] = [new Float64Array(patch.size), new Float64Array(patch.size)];
    let reached = Infinity;
    length = Math.min(1, 4 * length);
    for (let halvings = 0; slope < 0 && halvings < MAX_HALVINGS; halvings++, length /= 2) {
      trial.set(unknowns);
      addTo(trial, length, direction);
      reached = patch.move(trial) ? patch.evaluate(next) : Infinity;
      if (reached <= value + SUFFICIENT * length * slope) break;
    }
    if (!(reached < value)) {
      patch.move(unknowns);
      patch.evaluate(gradient);
      break;
    }
    const [step, change] = [trial.map((c, i) => c - unknowns[i]), next.map((c, i) => c - gradient[i])];
    const product = dot(step, change);
    if (product > 0) secants.push({ step, change, product });
    const gain = 1 - reached / value;
    [unknowns, gradient, value] = [trial, next, reached];
    if (gain < STALLED || isDone()) break;
  }
  return 1 - value / first || 0;
}

/** Newton's method is slow to undo a strain of this factor, which only thin cells get from a wall. */
const CRUSHED = 4;

/** Starts from the harmonic bend if the cells are crushed or blown up, and that is better. */
function begin(patch: Patch): void {
  const gradient = new Float64Array(patch.size);
  const present = patch.evaluate(gradient);
  if (patch.cells.every(({ least, most }) => least > -CRUSHED / 2 && most < CRUSHED)) return;
  patch.smooth();
  if (patch.evaluate(gradient) < present) return;
  patch.restore();
  patch.evaluate(gradient);
}

/** Lowers ε round by round until no sample is inverted, by the rule of Garanzha et al. */
function untangle(patch: Patch): void {
  const lowest = (): number => patch.cells.reduce((least, cell) => Math.min(least, cell.least), Infinity);
  let best = lowest();
  let softness = Math.max(0.2, -best);
  for (let round = 0, idle = 0; round < MAX_UNTANGLINGS && idle < PATIENCE && lowest() <= 0; round++) {
    for (const cell of patch.cells) cell.softness = softness;
    const gain = descend(patch, () => lowest() > softness / 2);
    const least = lowest();
    idle = least > best + RAISED * Math.max(Math.abs(best), 0.2) ? 0 : idle + 1;
    best = Math.max(best, least);
    const sigma = ((1 - Math.max(0.6, Math.min(gain, 0.9))) * (least + Math.hypot(least, softness))) / 2;
    softness = 2 * Math.sqrt(sigma * (sigma - Math.min(least, 0)));
  }
}

/** By how many factors of e the ratios of the determinants fall short of `enough`, summed over the cells. */
function shortfall({ cells }: Patch, enough: number): number {
  const ratios = cells.map(({ least, most }) => (least > 0 ? Math.max(least / most, 1e-3) : 1e-4));
  return ratios.reduce((sum, ratio) => sum + Math.max(0, Math.log(enough / ratio)), 0);
}

/** Untangles a patch and lowers its distortion, until the determinants in each cell have a ratio of `enough`. */
export function minimise(patch: Patch, enough: number): void {
  const { cells } = patch;
  const isDone = (): boolean => cells.every(({ least, most }) => least > enough * most && least > enough / 2);
  try {
    begin(patch);
    untangle(patch);
    const isUntangled = cells.every(({ least }) => least > 0);
    // A cell that stays inverted must not crush its neighbours.
    for (const cell of cells) cell.softness = cell.least > 0 ? 0 : 1 - cell.least;
    let best = shortfall(patch, enough);
    for (let round = 0, idle = 0; round < MAX_POLISHES && idle < IDLE_POLISHES && !isDone(); round++) {
      patch.refit();
      patch.evaluate(new Float64Array(patch.size));
      patch.knee = cells.reduce((most, { peak, softness }) => Math.max(most, softness > 0 ? 1 : peak), 1) / KNEE;
      const isStalled = descend(patch, isDone) < POLISHED;
      if (isStalled && isUntangled && patch.pinCaught()) continue;
      if (isStalled) break;
      const left = shortfall(patch, enough);
      idle = left <= LOWERED * best ? 0 : idle + 1;
      if (idle === 0) best = left;
    }
  } catch (error) {
    // A patch that cannot be solved, or is too large, stays where its last good step left it.
    if (
      !(
        error instanceof CurvedError &&
        ["NOT_CONVERGED", "NOT_FINITE", "LIMIT_EXCEEDED", "NO_PROJECTION"].includes(error.code)
      )
    )
      throw error;
  } finally {
    patch.hessian.dispose();
  }
}
