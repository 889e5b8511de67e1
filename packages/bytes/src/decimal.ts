const MAX_EXPONENT = 270;
const SPLIT = 2 ** 27 + 1;
const exactPowers = Float64Array.from({ length: 23 }, (_, e) => Number(`1e${e}`));

/** For each exponent e: the double nearest to 10^e, and what is left of 10^e. Filled on demand. */
const powers = new Float64Array(2 * (2 * MAX_EXPONENT + 1));

function fillPower(exponent: number): void {
  const high = Number(`1e${exponent}`);
  // In units of 2^-shift, both 10^e and its double are integers of about 120 bits.
  const shift = 120 - Math.round(Math.log2(high));
  const [tens, twos] = [10n ** BigInt(Math.abs(exponent)), BigInt(shift)];
  const scaled = exponent < 0 ? (1n << twos) / tens : tens << twos;
  powers[2 * (exponent + MAX_EXPONENT)] = high;
  powers[2 * (exponent + MAX_EXPONENT) + 1] = Number(scaled - BigInt(high * 2 ** shift)) * 2 ** -shift;
}

/** The value of a token that the fast path leaves, with the spellings of C, Fortran and Windows; else undefined. */
function parseRare(bytes: Uint8Array, start: number, end: number): number | undefined {
  if (end - start > 2000) return undefined;
  const token = String.fromCharCode(...bytes.subarray(start, end));
  if (/^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?$/i.test(token)) return Number(token.replace(/d/i, "e"));
  // Fortran drops the E before an exponent of three digits.
  if (/^[-+]?\d?\.\d+[-+]\d{3}$/.test(token)) return Number(`${token.slice(0, -4)}e${token.slice(-4)}`);
  if (/^[-+]?(?:inf|infinity|1\.#inf0*(?:e[-+]0+)?)$/i.test(token)) return token[0] === "-" ? -Infinity : Infinity;
  return /^[-+]?(?:[qs]?nan(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*(?:e[-+]0+)?)$/i.test(token) ? Number.NaN : undefined;
}

/** A place in bytes, which a scan moves on. */
export interface Cursor {
  readonly bytes: Uint8Array;
  readonly end: number;
  position: number;
}

/**
 * Parses numbers between white space into `out[from..to)`, correctly rounded, and returns the index reached: less
 * than `to` at the end of the bytes or before a token that is no number.
 *
 * The digits and the power of ten are each held as a sum of two doubles, and multiplied exactly (Dekker). Only if
 * the product lies within 2^-80 of a rounding boundary does the token go to `Number`.
 */
export function scanDecimals(cursor: Cursor, out: Float64Array, from: number, to: number): number {
  const { bytes, end } = cursor;
  let p = cursor.position;
  let i = from;
  for (; i < to; i++) {
    while (p < end && bytes[p] <= 32 && bytes[p] > 0) p++;
    if (p >= end) break;
    const start = p;
    const negative = bytes[p] === 45;
    if (negative || bytes[p] === 43) p++;
    const first = p;
    // Nine significant digits each in a, b and c; `taken` counts those in b and c.
    let a = 0;
    let b = 0;
    let c = 0;
    let taken = 0;
    let dropped = 0;
    let point = -1;
    for (; p < end; p++) {
      const digit = bytes[p] - 48;
      if (digit >>> 0 > 9) {
        if (digit !== -2 || point >= 0) break;
        point = p;
      } else if (a < 1e8) a = (a * 10 + digit) | 0;
      else if (taken < 9) {
        b = (b * 10 + digit) | 0;
        taken++;
      } else if (taken < 18) {
        c = (c * 10 + digit) | 0;
        taken++;
      } else dropped++;
    }
    let plain = p - first > (point < 0 ? 0 : 1);
    let exponent = dropped - (point < 0 ? 0 : p - point - 1);
    if (p < end && (bytes[p] | 32) === 101) {
      const sign = ++p < end ? bytes[p] : 0;
      if (sign === 45 || sign === 43) p++;
      const digits = p;
      let written = 0;
      for (; p < end && p - digits < 6 && (bytes[p] - 48) >>> 0 <= 9; p++) written = written * 10 + bytes[p] - 48;
      exponent += sign === 45 ? -written : written;
      plain &&= p > digits;
    }
    if (plain && (p >= end || (bytes[p] <= 32 && bytes[p] > 0))) {
      if (taken <= 6 && exponent >= -22 && exponent <= 22) {
        // Both factors are exact, so one operation rounds correctly.
        const whole = a * exactPowers[taken] + b;
        const value = exponent < 0 ? whole / exactPowers[-exponent] : whole * exactPowers[exponent];
        out[i] = negative ? -value : value;
        continue;
      }
      const inC = taken > 9 ? taken - 9 : 0;
      exponent += inC;
      if (exponent >= -MAX_EXPONENT && exponent <= MAX_EXPONENT) {
        const slot = 2 * (exponent + MAX_EXPONENT);
        if (powers[slot] === 0) fillPower(exponent);
        const leading = a * exactPowers[taken - inC];
        const x = leading + b;
        const xRest = b - (x - leading) + (inC > 0 ? c / exactPowers[inC] : 0);
        const y = powers[slot];
        const xHigh = x * SPLIT - (x * SPLIT - x);
        const yHigh = y * SPLIT - (y * SPLIT - y);
        const xLow = x - xHigh;
        const yLow = y - yHigh;
        const product = x * y;
        const error = xHigh * yHigh - product + xHigh * yLow + xLow * yHigh + xLow * yLow;
        const rest = error + (x * powers[slot + 1] + xRest * y);
        const margin = product * 2 ** -80;
        const value = product + (rest + margin);
        if (value === product + (rest - margin)) {
          out[i] = negative ? -value : value;
          continue;
        }
      }
    }
    while (p < end && (bytes[p] > 32 || bytes[p] === 0) && p - start <= 2000) p++;
    const value = parseRare(bytes, start, p);
    if (value === undefined) {
      p = start;
      break;
    }
    out[i] = value;
  }
  cursor.position = p;
  return i;
}

/** Like {@link scanDecimals}, but faster, and it stops before a number that is no integer below 2^53. */
export function scanIntegers(cursor: Cursor, out: Float64Array, from: number, to: number): number {
  const { bytes, end } = cursor;
  let p = cursor.position;
  let i = from;
  for (; i < to; i++) {
    while (p < end && bytes[p] <= 32 && bytes[p] > 0) p++;
    const start = p;
    let value = 0;
    let digit = -16;
    for (; p < end; p++) {
      digit = bytes[p] - 48;
      if (digit >>> 0 > 9) break;
      value = (value * 10 + digit) | 0;
    }
    if (p > start && p - start <= 9 && (p >= end || (digit <= -16 && digit > -48))) {
      out[i] = value;
      continue;
    }
    cursor.position = start;
    const isInteger = scanDecimals(cursor, out, i, i + 1) > i && Number.isSafeInteger(out[i]);
    p = isInteger ? cursor.position : start;
    if (!isInteger) break;
  }
  cursor.position = p;
  return i;
}
