import { formatNumber } from "../format-number.js";

export interface Tick {
  /** From 0 at the low end to 1 at the high end. */
  share: number;
  label: string;
}

/** The two ends of a scale and the round numbers between them, with enough digits to tell them apart. */
export function ticksOf(low: number, high: number): Tick[] {
  if (low === high) return [{ share: 0.5, label: formatNumber(low, 6) }];
  const span = Math.abs(high - low);
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(15, Math.max(3, 2 + Math.ceil(Math.log10(largest / span))));
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * ([1, 2, 5].find((factor) => span / (factor * power) <= 6.5) ?? 10);
  const first = Math.ceil(Math.min(low, high) / step);
  const inner = Array.from({ length: 7 }, (_, i) => (first + i) * step).filter((x) => (x - low) * (x - high) < 0);
  return [low, high, ...inner].map((x) => ({ share: (x - low) / (high - low), label: formatNumber(x, digits) }));
}
