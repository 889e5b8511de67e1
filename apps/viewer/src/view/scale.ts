import { type Category, NO_VALUE, type Scale, type View } from "../protocol.js";

/** Numbers that agree to this share of their size differ by rounding only. */
const ROUNDING = 1e-12;
const SAMPLES = 20_000;

/** The least and greatest finite value; with `trim`, without that share of outliers at each end. */
function extremes(values: Float64Array, trim: number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  if (trim > 0) {
    const count = Math.min(values.length, SAMPLES);
    // An irrational stride does not fall in step with the patches.
    const at = (i: number): number => (count < SAMPLES ? i : Math.floor(((i * Math.SQRT2) % 1) * values.length));
    const sorted = new Float64Array(count)
      .map((_, i) => values[at(i)])
      .filter(Number.isFinite)
      .sort();
    const cut = Math.floor(trim * sorted.length);
    [low, high] = [sorted[cut], sorted[sorted.length - 1 - cut]];
  } else {
    for (let i = 0; i < values.length; i++) {
      if (values[i] < low && values[i] > -Infinity) low = values[i];
      if (values[i] > high && values[i] < Infinity) high = values[i];
    }
  }
  if (!(low <= high)) return [0, 0];
  return high - low <= ROUNDING * Math.max(-low, high) ? [high, high] : [low, high];
}

/** Places values on a scale, in Float64, so that a small variation of a large number keeps its colours. */
export function onScale(
  raw: Float64Array,
  trim: number,
  chosen: Pick<View, "low" | "high">,
): { values: Float32Array; legend: Scale } {
  const own = extremes(raw, trim);
  const { low = own[0], high = own[1] } = chosen;
  const legend: Scale = { low, high, beyond: [false, false] };
  const values = new Float32Array(raw.length);
  for (let i = 0; i < raw.length; i++) {
    const share = high === low ? 0.5 : (raw[i] - low) / (high - low);
    const isKnown = Number.isFinite(raw[i]);
    values[i] = isKnown ? Math.min(1e4, Math.max(-1e4, share)) : NO_VALUE;
    if (isKnown && high > low && Math.abs(share - 0.5) > 0.5 + 1e-6) legend.beyond[share < 0 ? 0 : 1] = true;
  }
  return { values, legend };
}

/** Places the numbers of categories in the middle of their colours. */
export function amongCategories(raw: Float64Array, legend: Category[]): { values: Float32Array; legend: Category[] } {
  return { values: new Float32Array(raw).map((category) => (category + 0.5) / legend.length), legend };
}
