import { type ElementType, lagrangeBasis } from "@curved/geometry";

/** How a patch is cut into drawn cells. All patches of a drawing are cut equally often, so no crack opens. */
export interface Pattern {
  points: readonly (readonly number[])[];
  /** Three points for each triangle, or two for each segment. A vertex is a segment of no length. */
  cells: Uint32Array;
  /** For each point, the number of steps to four sides of the patch. The shader draws edges where one is 0. */
  steps: Uint8Array;
}

/** The pattern that cuts each edge of a vertex, line, triangle or quadrilateral into `n` parts. */
export function patternOf(shape: ElementType, n: number): Pattern {
  const basis = lagrangeBasis(shape, n);
  const cells: number[] = shape === "vertex" ? [0, 0] : [];
  basis.lattice.forEach(([i, j], here) => {
    if (shape === "line" && i < n) cells.push(here, here + 1);
    if (basis.dimension < 2) return;
    const [right, up, across] = [basis.indexOf([i + 1, j]), basis.indexOf([i, j + 1]), basis.indexOf([i + 1, j + 1])];
    if (right >= 0 && up >= 0) cells.push(here, right, up);
    if (across >= 0) cells.push(right, across, up);
  });
  const steps = basis.lattice.flatMap(([i = 0, j = 0]) =>
    shape === "quadrilateral" ? [i, j, n - i, n - j] : [i, j, n - i - j, n - i - j],
  );
  return { points: basis.nodes, cells: Uint32Array.from(cells), steps: Uint8Array.from(steps) };
}
