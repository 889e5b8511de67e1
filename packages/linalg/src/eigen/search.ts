import { ConvergenceError, CurvedError } from "@curved/core";
import { LANES } from "../generated/kernels.js";
import { Lanczos, type RitzPair } from "./lanczos.js";
import type { Pencil } from "./pencil.js";
import { type Census, Shifts } from "./shifts.js";

/** The basis has room for the wanted vectors this many times, and some blocks more. */
const [BASIS_FACTOR, SPARE_BLOCKS] = [2, 7];
/** A restart keeps the wanted vectors, and this share of the others. */
const KEPT_SHARE = 0.35;
const MAX_RESTARTS = 300;
/** Ritz values are looked at after every step while the basis's width squared is below this times its height. */
const CHEAP_RITZ = 0.1;

export interface Search {
  count: number;
  near: number | undefined;
  tolerance: number;
}

/** Converged pairs in the order in which they are wanted. Their vectors are the first of the basis. */
export interface Found {
  values: number[];
  lanczos: Lanczos;
  backwardError: number;
}

type Pair = RitzPair & { value: number };

/** Measures the vectors at the start of the basis. Where mass is lacking, the operator first takes rounding out of them. */
function measure(pencil: Pencil, lanczos: Lanczos, shifts: Shifts, { count, tolerance }: Search): Found {
  const { basis } = lanczos;
  const found: Found = { values: [], lanczos, backwardError: 0 };
  for (let block = 0; block * LANES < count; block++) {
    const lanes = Math.min(LANES, count - block * LANES);
    let measured = pencil.measure(basis.view(block), lanes);
    if (!(measured.backwardError <= tolerance)) {
      lanczos.applyOperator(shifts.current.factors, block);
      basis.orthonormalize(block, 0);
      measured = pencil.measure(basis.view(block), lanes);
    }
    found.values.push(...measured.values);
    found.backwardError = Math.max(found.backwardError, measured.backwardError);
  }
  return found;
}

/** Iterates until the wanted pairs have converged and inertia shows that none is missing. */
export function search(pencil: Pencil, { count, near, tolerance }: Search): Found {
  const { size } = pencil.mass;
  const capacity = Math.ceil((BASIS_FACTOR * count) / LANES) + SPARE_BLOCKS;
  const lanczos = new Lanczos(pencil.mass, capacity);
  const shifts = new Shifts(pencil, near);
  const within = (pairs: readonly Pair[], { low, high }: Census): number =>
    pairs.filter(({ value }) => value > low && value < high).length;
  let census: Census | undefined;
  /** The converged pairs that a new random block was started beside. */
  let locked = 0;
  let [newBlocks, residual] = [0, 1];
  lanczos.randomize(shifts.current.factors);
  for (let restarts = 0; restarts < MAX_RESTARTS; ) {
    lanczos.step(shifts.current.factors);
    const { isExhausted } = lanczos;
    const [width, isFull] = [LANES * lanczos.blocks, lanczos.blocks === capacity];
    if (!isFull && !isExhausted && (width < count + LANES || width ** 2 > CHEAP_RITZ * size)) continue;
    const pairs = lanczos
      .ritzPairs()
      .map((pair) => ({ ...pair, value: shifts.current.shift + 1 / pair.theta }))
      .filter(({ theta }) => shifts.near !== undefined || theta > 0)
      .sort((a, b) => shifts.distance(a.value) - shifts.distance(b.value));
    const wanted = pairs.slice(0, count);
    // A new block has had its say once it has given a converged pair.
    residual = Math.max(...pairs.slice(0, Math.max(count, locked + 1)).map((pair) => pair.residual));
    const converged = residual <= tolerance && (pairs.length >= count || isExhausted);
    if (!converged && !isFull) continue;

    restarts++;
    if (
      pairs.length > 0 &&
      shifts.adapt(
        pairs.slice(0, count + LANES).map(({ value }) => value),
        count,
        converged,
      )
    ) {
      lanczos.restart([]);
      locked = 0;
    } else if (!converged) {
      lanczos.restart(pairs.slice(0, LANES * Math.ceil((count + 1 + KEPT_SHARE * (width - count)) / LANES)));
      continue;
    } else {
      lanczos.restart(wanted);
      if (wanted.length < count && wanted.length <= locked) {
        throw new CurvedError(
          "INVALID_ARGUMENT",
          `There are only ${wanted.length} finite eigenvalues, not ${count}: the mass matrix is zero on the rest`,
        );
      }
      if (wanted.length === count && (!census || within(wanted, census) >= Math.min(census.count, count))) {
        const found = measure(pencil, lanczos, shifts, { count, near, tolerance });
        census = shifts.census(
          wanted.map(({ value }) => value),
          tolerance,
        );
        if (within(wanted, census) >= census.count) return found;
        shifts.refactorize();
      }
      locked = wanted.length;
      // Each new block finds at least one that was missing.
      if (++newBlocks > count + LANES) break;
    }
    lanczos.randomize(shifts.current.factors);
  }
  const fault = census
    ? `did not find all ${census.count} eigenvalues below ${census.high}`
    : `did not reach the tolerance ${tolerance}`;
  throw new ConvergenceError(`Lanczos's method ${fault}`, lanczos.steps, residual);
}
