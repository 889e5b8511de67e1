// A = LDU in an envelope: row i of L, and column i of U, hold the entries just before the diagonal.
import { addReal, real, setReal, word } from "./memory";
import { FACTOR, inner } from "./vectors";

/** Factorizes in place, and leaves the inverse pivots. A pivot that cancels to a share FACTOR drops its unknown. */
export function factorize(size: usize, offsets: usize, lower: usize, upper: usize, pivots: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const start = word(offsets, i);
    const width = word(offsets, i + 1) - start;
    for (let k: usize = 0; k < width; k++) {
      const j = i - width + k;
      const common = min(k, word(offsets, j + 1) - word(offsets, j));
      const own = (start + k - common) << 3;
      const other = (word(offsets, j + 1) - common) << 3;
      addReal(lower, start + k, -inner(lower + own, upper + other, common));
      if (upper !== lower) addReal(upper, start + k, -inner(upper + own, lower + other, common));
    }
    let pivot = real(pivots, i);
    let scale = abs(pivot);
    for (let k: usize = 0; k < width; k++) {
      const inverse = real(pivots, i - width + k);
      const l = real(lower, start + k);
      const u = real(upper, start + k);
      setReal(lower, start + k, l * inverse);
      setReal(upper, start + k, u * inverse);
      pivot -= l * inverse * u;
      scale = max(scale, abs(l * inverse * u));
    }
    setReal(pivots, i, abs(pivot) > load<f64>(FACTOR) * scale ? 1 / pivot : 0);
  }
}

/** x = A⁻¹x. */
export function substitute(size: usize, offsets: usize, lower: usize, upper: usize, pivots: usize, x: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const width = word(offsets, i + 1) - word(offsets, i);
    addReal(x, i, -inner(lower + (word(offsets, i) << 3), x + ((i - width) << 3), width));
  }
  for (let i: usize = 0; i < size; i++) setReal(x, i, real(x, i) * real(pivots, i));
  for (let i = size - 1; i > 0; i--) {
    const start = word(offsets, i);
    const width = word(offsets, i + 1) - start;
    const value = real(x, i);
    for (let k: usize = 0; k < width; k++) addReal(x, i - width + k, -value * real(upper, start + k));
  }
}
