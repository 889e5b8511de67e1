import { HEADER_BYTES, PANEL_WIDTH } from "../generated/kernels.js";
import type { AssemblyTree } from "./analysis.js";
import { ASSEMBLY_FLOPS, frontFlops } from "./supernodes.js";

/** What one part of the tree needs. */
export interface PartBudget {
  /** The highest front. */
  height: number;
  panelBytes: number;
  stackBytes: number;
}

/** What a factorization needs if no pivot is delayed. */
export interface Budget {
  parts: PartBudget[];
  /** The numbers in the factors. */
  entries: number;
  /** With the assembly of the fronts. */
  flops: number;
}

export function budgetOf(tree: AssemblyTree, blockSize: number, symmetric: boolean): Budget {
  const { firstNodes, heights, children, partBounds } = tree;
  const sides = symmetric ? 1 : 2;
  const contributions = new Float64Array(heights.length);
  const budget: Budget = { parts: [], entries: 0, flops: 0 };
  for (let p = 0; p + 1 < partBounds.length; p++) {
    const part = { height: 0, panelBytes: 0, stackBytes: 0 };
    for (let s = partBounds[p], stack = 0; s < partBounds[p + 1]; s++) {
      const width = (firstNodes[s + 1] - firstNodes[s]) * blockSize;
      const height = heights[s] * blockSize;
      for (let done = 0; done < width; done += PANEL_WIDTH) {
        const numbers = sides * Math.min(PANEL_WIDTH, width - done) * (height - done);
        part.panelBytes += HEADER_BYTES + 4 * sides * (height - done + 1) + 8 * numbers;
        budget.entries += numbers;
      }
      for (let k = children.offsets[s]; k < children.offsets[s + 1]; k++) {
        if (children.items[k] >= partBounds[p]) stack -= contributions[children.items[k]];
      }
      const rest = height - width;
      if (rest > 0) contributions[s] = HEADER_BYTES + 8 * (rest + 1) + 4 * rest * (symmetric ? rest + 1 : 2 * rest);
      stack += contributions[s];
      part.stackBytes = Math.max(part.stackBytes, stack);
      part.height = Math.max(part.height, height);
      budget.flops += sides * (frontFlops(width, height) + ASSEMBLY_FLOPS * height ** 2);
    }
    budget.parts.push(part);
  }
  return budget;
}

/** Small matrices get this much more for each unit of slack, since a few delayed pivots already change them a lot. */
const SPARE: PartBudget = { height: 64, panelBytes: 2 ** 16, stackBytes: 2 ** 16 };

/** With room for delayed pivots: fronts may be higher by the share `slack`. */
export function withSlack({ height, panelBytes, stackBytes }: PartBudget, slack: number): PartBudget {
  const grown = (bytes: number, spare: number): number =>
    Math.ceil(((bytes + slack * spare) * (1 + slack) ** 2) / 8) * 8;
  return {
    height: Math.ceil(height * (1 + slack) + slack * SPARE.height),
    panelBytes: grown(panelBytes, SPARE.panelBytes),
    stackBytes: grown(stackBytes, SPARE.stackBytes),
  };
}

/** The bytes of the arrays of a `Front`: its values, and each of the four for pending pivots. */
export function frontBytes(height: number, symmetric: boolean): { values: number; pending: number } {
  const tiled = height + 3;
  // Beyond a full panel come the two columns of a 2 x 2 pivot.
  return { values: 8 * tiled * (symmetric ? tiled / 2 + 2 : tiled), pending: 8 * tiled * (PANEL_WIDTH + 2) };
}

/** The most memory that the parts take at once. The last part reuses the fronts of the others. */
export function peakBytes(parts: readonly PartBudget[], symmetric: boolean): number {
  const fronts = parts
    .map(({ height }) => frontBytes(height, symmetric))
    .map(({ values, pending }) => values + 4 * pending);
  const shared = fronts.pop() as number;
  const kept = parts.reduce((sum, { panelBytes, stackBytes }) => sum + panelBytes + stackBytes, 0);
  return (
    kept +
    Math.max(
      shared,
      fronts.reduce((sum, bytes) => sum + bytes, 0),
    )
  );
}
