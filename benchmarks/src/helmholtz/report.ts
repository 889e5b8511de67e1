import type { ResultTable } from "../experiment.js";
import { plot, type Series } from "../plot.js";

/** One run, as `--json` prints it. */
export interface HelmholtzRow {
  order: number;
  level: number;
  elements: number;
  dofs: number;
  h: number;
  error: number;
  /** Against the level before; null on the first. */
  eoc: number | null;
  iterations: number;
  /** `assembly` is the matrix and the load without the sparsity pattern; `solve` includes the multigrid's set-up. */
  seconds: { assembly: number; solve: number; total: number };
}

/** Table 1 of the paper: the grid widths of levels 0 to 5, and for each order the errors and their orders. */
const PAPER_WIDTHS = [7.8462e-1, 3.9937e-1, 2.0496e-1, 1.0322e-1, 5.1721e-2, 2.5878e-2];
const PAPER: Partial<Record<number, { errors: number[]; orders: number[] }>> = {
  1: { errors: [3.027e-1, 9.2247e-2, 2.4538e-2, 6.2489e-3, 1.5703e-3, 3.9311e-4], orders: [1.809, 2, 1.998, 2, 2] },
  2: {
    errors: [2.3687e-2, 3.7851e-3, 4.7189e-4, 5.6328e-5, 6.7794e-6, 8.2829e-7],
    orders: [2.713, 3.121, 3.099, 3.064, 3.036],
  },
  3: {
    errors: [1.7959e-2, 1.1312e-3, 7.3444e-5, 4.6436e-6, 2.9136e-7, 1.8234e-8],
    orders: [4.094, 4.099, 4.025, 4.007, 4.002],
  },
};

export function errorTable(rows: HelmholtzRow[], besidePaper: boolean): ResultTable {
  const { order } = rows[0];
  const paper = besidePaper ? PAPER[order] : undefined;
  const header = [
    "level",
    "elements",
    "unknowns",
    "h",
    "error",
    "eoc",
    ...(paper ? ["paper's error", "eoc"] : []),
    "iterations",
    "seconds",
  ];
  const body = rows.map(({ level, elements, dofs, h, error, eoc, iterations, seconds }) => [
    ...[level, elements, dofs].map(String),
    h.toExponential(4),
    error.toExponential(4),
    eoc?.toFixed(3) ?? "-",
    ...(paper ? [paper.errors[level]?.toExponential(4) ?? "-", paper.orders[level - 1]?.toFixed(3) ?? "-"] : []),
    String(iterations),
    seconds.total.toFixed(2),
  ]);
  return { caption: `L2 errors for k = ${order}`, rows: [header, ...body] };
}

export function errorPlot(title: string, studies: HelmholtzRow[][], besidePaper: boolean): string {
  const series = studies.flatMap((rows, color): Series[] => {
    const { order } = rows[0];
    const paper = besidePaper ? PAPER[order] : undefined;
    const own = {
      label: `k = ${order}`,
      x: rows.map(({ h }) => h),
      y: rows.map(({ error }) => error),
      color,
      slope: order + 1,
    };
    return paper
      ? [own, { label: `k = ${order}, paper`, x: PAPER_WIDTHS, y: paper.errors, color, style: "dashed" }]
      : [own];
  });
  return plot({ title, xLabel: "grid width h", yLabel: "L2 error", scale: "loglog", series });
}
