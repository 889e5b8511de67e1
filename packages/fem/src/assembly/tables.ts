import type { QuadratureRule } from "@curved/geometry";
import type { Workspace } from "@curved/linalg/internal";

/** The kernel combines at most this many derivatives of the trial function at once. */
const MOST_TERMS = 4;

/** A derivative of some basis functions at `values[q * size + n]`. Equal ones are one object. */
export interface Table {
  readonly id: number;
  readonly size: number;
  readonly values: Float64Array;
}

/** One summand of a block: a coefficient's number on the tape, and what it multiplies. */
export interface Summand {
  value: number;
  test: Table;
  trial: Table | undefined;
}

/** The tables that contract a block's coefficients: fields of the `Contraction` record. */
export interface Tables {
  rows: number;
  columns: number;
  count: number;
  test: number;
  groups: number;
}

/** Tabulates for summands that are sorted by their tests. With `uniform` coefficients the tables hold finished integrals. */
export function contractionTables(
  workspace: Workspace,
  rule: QuadratureRule,
  summands: Summand[],
  uniform: boolean,
): Tables {
  const points = rule.length;
  const [rows, columns] = [summands[0].test.size, summands[0].trial?.size ?? 1];
  /** [n][table][q]. */
  const stacked = (tables: Table[], weighted: boolean): number => {
    const size = tables[0].size;
    const address = workspace.allocate(8 * size * tables.length * points);
    const out = workspace.reals(address, size * tables.length * points);
    for (let n = 0, at = 0; n < size; n++) {
      for (const { values } of tables)
        for (let q = 0; q < points; q++) out[at++] = values[q * size + n] * (weighted ? rule[q].weight : 1);
    }
    return address;
  };

  if (uniform) {
    const test = workspace.allocate(8 * rows * columns * summands.length);
    const out = workspace.reals(test, rows * columns * summands.length);
    summands.forEach((summand, s) => {
      const [left, right] = [summand.test.values, summand.trial?.values];
      for (let q = 0; q < points; q++) {
        for (let j = 0; j < columns; j++) {
          const factor = rule[q].weight * (right ? right[q * columns + j] : 1);
          for (let i = 0; i < rows; i++) out[(j * rows + i) * summands.length + s] += factor * left[q * rows + i];
        }
      }
    });
    return { rows: rows * columns, columns: 1, count: summands.length, test, groups: 0 };
  }
  const runs: { test: Table; trials: Table[] }[] = [];
  for (const { test, trial } of summands) {
    const last = runs.at(-1);
    if (trial && last?.test === test && last.trials.length < MOST_TERMS) last.trials.push(trial);
    else runs.push({ test, trials: trial ? [trial] : [] });
  }
  const known = new Map<string, number>();
  const groupOf = ({ trials }: (typeof runs)[number]): number[] => {
    const key = trials.map(({ id }) => id).join();
    known.set(key, known.get(key) ?? stacked(trials, false));
    return [trials.length, known.get(key) as number];
  };
  return {
    rows,
    columns,
    count: runs.length * points,
    test: stacked(
      runs.map(({ test }) => test),
      true,
    ),
    groups: summands[0].trial ? workspace.putWords([...runs.flatMap(groupOf), 0]) : 0,
  };
}

/** Tables that hand on the coefficient at each point as it is. */
export function samplingTables(workspace: Workspace, points: number): Tables {
  const identity = new Float64Array(points * points).map((_, k) => Number(k % (points + 1) === 0));
  return { rows: points, columns: 1, count: points, test: workspace.putReals(identity), groups: 0 };
}
