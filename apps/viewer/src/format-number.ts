/** A number with at most `digits` significant digits, in exponent form if it is very small or large. */
export function formatNumber(value: number, digits: number = 4): string {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return String(value + 0);
  if (size >= 1e-3 && size < 10 ** Math.max(digits, 5)) return String(Number(value.toPrecision(digits)));
  return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
}
