import type { Iteration } from "../krylov/iteration.js";

/** The rate of convergence is taken over this many steps. */
const WINDOW = 10;

/** Watches a Krylov method, and tells from its rate how many more steps it needs. */
export class Progress {
  /** Infinity if the residual does not fall. */
  remaining: number = 0;
  #abandoned = false;
  readonly #maxIterations: number;
  readonly #shouldAbandon: (iterations: number, remaining: number) => boolean;
  /** The least residual up to each step. */
  #history: number[] = [];

  constructor(maxIterations: number, shouldAbandon: (iterations: number, remaining: number) => boolean) {
    this.#maxIterations = maxIterations;
    this.#shouldAbandon = shouldAbandon;
  }

  /** The residuals that follow are in another norm. */
  restart(): void {
    this.#history = [];
  }

  mayGoOn({ iterations, residual, tolerance }: Iteration): boolean {
    const history = this.#history;
    history.push(Math.min(residual, history.at(-1) ?? Infinity));
    // A long run is judged by its later half, since GMRES and CG both go through plateaus.
    const steps = Math.min(history.length - 1, Math.max(WINDOW, history.length >> 1));
    const [now, before] = [history[history.length - 1], history[history.length - 1 - steps]];
    this.remaining =
      now < before ? Math.max(1, (steps * Math.log(tolerance / now)) / Math.log(now / before)) : Infinity;
    this.#abandoned ||= steps >= WINDOW && this.#shouldAbandon(iterations, this.remaining);
    return iterations < this.#maxIterations && !this.#abandoned;
  }
}
