import { CurvedError, requireOptions } from "@curved/core";
import { CellFunction } from "@curved/functions";

export interface MarkingOptions {
  /** Of the sum of all indicators. Default 0.5, or 0.05 for the smallest. */
  share?: number;
  /** Marks the most elements that have no more than the share, for `coarsenedAt`. */
  smallest?: boolean;
}

/** Indicators that differ by less than this share are marked alike, so that rounding does not break a symmetry. */
const TIE = 1e-9;

/**
 * Dörfler's bulk marking: the fewest elements whose indicators have a share of their sum, ascending, for `refinedAt`.
 * Indicators are added as they are, so they are the squares of the errors, as `assembleCells` gives them.
 */
export function markElements(indicators: CellFunction, options: MarkingOptions = {}): Int32Array {
  requireOptions("markElements", options, ["share", "smallest"]);
  const { smallest = false, share = smallest ? 0.05 : 0.5 } = options;
  if (!(indicators instanceof CellFunction) || indicators.components !== 1)
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "markElements needs a scalar CellFunction, such as assembleCells() gives",
    );
  if (!(typeof share === "number" && share >= 0 && share <= 1))
    throw new CurvedError("INVALID_ARGUMENT", `The share must be from 0 to 1, not ${share}`);
  const values = indicators.coefficients;
  const wrong = values.findIndex((value) => !(value >= 0 && value < Infinity));
  if (wrong >= 0)
    throw new CurvedError(
      "INVALID_ARGUMENT",
      `Indicators are finite and not negative, and element ${wrong} has ${values[wrong]}`,
    );
  const sorted = values.toSorted();
  // The smallest are summed in both cases, so that rounding loses none of them.
  const allowed = (smallest ? share : 1 - share) * sorted.reduce((sum, value) => sum + value, 0);
  let count = 0;
  for (let sum = 0; count < sorted.length && sum + sorted[count] <= allowed; count++) sum += sorted[count];
  const bound = (sorted[count] ?? Infinity) * (1 - TIE);
  return new Int32Array(values.length).map((_, e) => e).filter((e) => values[e] < bound === smallest);
}
