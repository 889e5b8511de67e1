import type { Blocks } from "../sparse/blocks.js";

/**
 * Discrete upwinding (Kuzmin and Turek): adds just enough diffusion to a coarse matrix that no coupling's skew part exceeds its diffusive part. Convection
 * that the fine grid resolves dominates on coarse ones, where Gauss-Seidel would diverge. Row sums stay as they are.
 */
export function upwind({ pattern, lower, upper, rows, blockSize: n }: Blocks): void {
  const { offsets, items } = pattern;
  for (let i = 0; i < rows; i++) {
    for (let k = offsets[i]; k < offsets[i + 1] - 1; k++) {
      for (let c = 0; c < n * n; c += n + 1) {
        const at = k * n * n + c;
        const diffusion = (Math.abs(lower[at] - upper[at]) + Math.min(lower[at] + upper[at], 0)) / 2;
        if (diffusion <= 0) continue;
        for (const values of [lower, upper]) {
          values[at] -= diffusion;
          values[(offsets[i + 1] - 1) * n * n + c] += diffusion;
          values[(offsets[items[k] + 1] - 1) * n * n + c] += diffusion;
        }
      }
    }
  }
}
