import { formatPoint } from "@curved/core";
import type { Point } from "@curved/geometry";
import { noProjection } from "../surface.js";
import { Iterate } from "./iterate.js";
import { IterativeProjection } from "./iterative-projection.js";
import { TangentStep } from "./tangent-step.js";

/** ψ counts as linear along a step over which its gradient changes by less than this share. */
const LINEAR = 1e-7;
/** Newton's method doubles the digits, so after a step of this share of the reach only rounding is left. */
const LAST_STEP = 1e-8;
/** Below this share of the reach a step is taken on trust: it changes the distance too little to be judged by it. */
const SHORT_STEP = 1e-3;
/** Within this of zero, 1 + distance · curvature does not tell a minimum from a saddle. */
const FLAT = 1e-7;
/** A normal that is uncertain by this share gives no closest point. */
const UNSETTLED = 1e-5;
const MAX_HALVINGS = 30;
const MAX_LANDING_STEPS = 200;

/**
 * The closest point on a level set, by a safeguarded Newton method, to rounding. It lands on the surface along the
 * gradient and then walks on it, only ever coming closer. So it ends at a local minimum of the distance, which near
 * the surface is the closest point. Its iterations are the Newton steps on the surface.
 */
export class LevelSetProjection extends IterativeProjection {
  readonly #origin = new Iterate(this.levelSet);
  readonly #step = new TangentStep();
  #current = new Iterate(this.levelSet);
  #trial = new Iterate(this.levelSet);
  #spare = new Iterate(this.levelSet);

  /** @internal */
  protected solve(x: Point): Iterate {
    this.#origin.start(x);
    if (Math.abs(this.#origin.offset) <= this.#origin.noise) return this.#origin;
    this.#current.useDimension(x.length);
    this.#spare.useDimension(x.length);
    this.#trial.start(x);
    if (!this.#land()) {
      const { value, x: px, y: py, z: pz } = this.#trial;
      const end = formatPoint([px, py, pz].slice(0, x.length));
      throw this.failure(x, Math.abs(value), `its gradient leads to ${end}, and to no zero`);
    }
    this.#accept();
    this.#descend(x);
    this.#requireSettled(x);
    if (this.#step.convexity < FLAT) this.#leaveSaddle(x);
    return this.#current;
  }

  /** Where ∇ψ vanishes on the surface, rounding decides the normal, and the walk can stop anywhere. */
  #requireSettled(x: Point): void {
    const p = this.#current;
    const { residual, steepening } = this.#step;
    const isLost = steepening < Infinity && steepening * (Math.abs(p.offset) + p.noise) > UNSETTLED;
    if (!isLost && residual <= UNSETTLED * p.distanceTo(this.#origin) + 1e3 * (p.noise + this.#origin.noise)) return;
    const end = formatPoint([p.x, p.y, p.z].slice(0, x.length));
    throw noProjection(x, `the level set is singular near ${end}, where its gradient vanishes`);
  }

  #accept(): void {
    const previous = this.#current;
    this.#current = this.#trial;
    this.#trial = previous;
  }

  /** Takes the trial point onto the surface, by the simple scheme with steps halved until |ψ| falls. */
  #land(): boolean {
    for (let steps = 0; steps < MAX_LANDING_STEPS && this.#trial.isRegular; steps++) {
      const from = this.#trial;
      const to = this.#spare;
      if (Math.abs(from.offset) <= from.noise) return true;
      let isLinear = true;
      for (let halvings = 0, by = from.offset; ; halvings++, by /= 2) {
        to.moveBack(from, by);
        if (to.isRegular && Math.abs(to.value) < (1 - 1e-4 * (by / from.offset)) * Math.abs(from.value)) break;
        // If ψ is linear along the whole step and still does not fall, what is left of it is rounding.
        isLinear &&= to.changeFrom(from) < LINEAR || Math.abs(from.offset) < 16 * from.noise;
        if (isLinear && halvings > 0) return true;
        if (halvings === 2 * MAX_HALVINGS) return false;
      }
      this.#trial = to;
      this.#spare = from;
    }
    return false;
  }

  /** Puts the trial point at the end of a share of the step, and lands it. */
  #try(share: number): boolean {
    const p = this.#current;
    const step = this.#step;
    this.#trial.moveTo(p.x + share * step.x, p.y + share * step.y, p.z + share * step.z);
    return this.#land();
  }

  /** Walks to a point where the offset is normal to the surface. */
  #descend(x: Point): void {
    const origin = this.#origin;
    const step = this.#step;
    for (let isLast = false, previous = Infinity; !isLast; this.#accept()) {
      const p = this.#current;
      step.compute(p, origin);
      const distance = p.distanceTo(origin);
      // Rounding moves the point, and turns its normal by that over the radius of curvature.
      if (distance === 0 || step.residual <= 2 * (origin.noise + (p.noise * distance) / step.reach)) return;
      // A gradient from differences has fewer digits: the residual then stops falling earlier.
      if (step.residual >= previous && step.residual <= LAST_STEP * distance) return;
      previous = step.residual;
      this.count(x, step.residual);
      isLast = step.size <= LAST_STEP * step.reach;
      // A short step that goes wrong, as over an edge, still shows in a distance that is clearly longer.
      const isShort = step.size <= SHORT_STEP * step.reach || step.residual <= LAST_STEP * distance;
      const allowed = isShort ? distance + step.size / 100 + 4 * p.noise : distance;
      let share = Math.min(1, step.reach / step.size);
      for (let halvings = 0; !(this.#try(share) && this.#trial.distanceTo(origin) < allowed); share /= 2) {
        if (isLast) return;
        if (++halvings > MAX_HALVINGS)
          throw this.failure(x, step.residual, "the closest point seems to be on an edge or a tip");
      }
    }
  }

  /** The walk ended at no strict minimum, as it does on a plane of symmetry. It goes on down both sides. */
  #leaveSaddle(x: Point): void {
    const { x: px, y: py, z: pz } = this.#current;
    const { reach, convexity } = this.#step;
    if (convexity > -FLAT) throw noProjection(x, "it is a centre of curvature of the level set");
    const [a, b] = [1, -1].map((side) => {
      this.#current.moveTo(px, py, pz);
      this.#step.compute(this.#current, this.#origin, (side * reach * Math.min(1, Math.sqrt(-convexity))) / 8);
      if (this.#try(1)) this.#accept();
      this.#descend(x);
      const p = this.#current;
      return { x: p.x, y: p.y, z: p.z, distance: p.distanceTo(this.#origin), isStrict: this.#step.convexity >= FLAT };
    });
    const best = a.distance < b.distance ? a : b;
    const areApart = Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z) > SHORT_STEP * reach;
    const areTied = Math.abs(a.distance - b.distance) <= 1e-13 * a.distance + this.#origin.noise;
    if (!best.isStrict || (areApart && areTied))
      throw noProjection(x, "several points of the level set are equally close");
    this.#current.moveTo(best.x, best.y, best.z);
  }
}
