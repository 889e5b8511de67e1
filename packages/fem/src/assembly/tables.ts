import type { LagrangeBasis } from "@curved/geometry";
import type { Workspace } from "@curved/linalg/internal";
import type { LocalQuadrature } from "./local-quadrature.js";

/** One summand of a block: a coefficient's number on the tape, and which derivatives (0: the value) it multiplies. */
export interface Summand {
  value: number;
  test: number;
  trial: number;
}

/** The tables that contract a block's coefficients: fields of the `Contraction` record. */
export interface Tables {
  rows: number;
  count: number;
  test: number;
  groups: number;
}

/** Tabulates for the summands of a block. With `uniform` coefficients the tables hold finished integrals. */
export function contractionTables(
  workspace: Workspace,
  quadrature: LocalQuadrature,
  basis: LagrangeBasis | undefined,
  bilinear: boolean,
  summands: Summand[],
  uniform: boolean,
): Tables {
  const { rule } = quadrature;
  const points = rule.length;
  const size = basis?.size ?? 1;
  const of = (d: number): Float64Array =>
    basis ? quadrature.table(basis, d === 0 ? [] : [d - 1]) : new Float64Array(points).fill(1);
  /** [n][table][q]. */
  const stacked = (tables: Float64Array[], weighted: boolean): number => {
    const address = workspace.allocate(8 * size * tables.length * points);
    const out = workspace.reals(address, size * tables.length * points);
    for (let n = 0, at = 0; n < size; n++) {
      for (const table of tables)
        for (let q = 0; q < points; q++) out[at++] = table[q * size + n] * (weighted ? rule[q].weight : 1);
    }
    return address;
  };

  if (uniform) {
    const columns = bilinear ? size : 1;
    const test = workspace.allocate(8 * size * columns * summands.length);
    const out = workspace.reals(test, size * columns * summands.length);
    summands.forEach((summand, s) => {
      const [left, right] = [of(summand.test), bilinear ? of(summand.trial) : undefined];
      for (let q = 0; q < points; q++) {
        for (let j = 0; j < columns; j++) {
          const factor = rule[q].weight * (right ? right[q * size + j] : 1);
          for (let i = 0; i < size; i++) out[(j * size + i) * summands.length + s] += factor * left[q * size + i];
        }
      }
    });
    return { rows: size * columns, count: summands.length, test, groups: 0 };
  }
  const tests = [...new Set(summands.map(({ test }) => test))];
  const known = new Map<string, number>();
  const groups = tests.flatMap((d) => {
    const trials = bilinear ? summands.filter(({ test }) => test === d).map(({ trial }) => trial) : [];
    const address = known.get(trials.join()) ?? stacked(trials.map(of), false);
    known.set(trials.join(), address);
    return [trials.length, address];
  });
  return {
    rows: size,
    count: tests.length * points,
    test: stacked(tests.map(of), true),
    groups: bilinear ? workspace.putWords([...groups, 0]) : 0,
  };
}

/** Tables that hand on the coefficient at each point as it is. */
export function samplingTables(workspace: Workspace, points: number): Tables {
  const identity = new Float64Array(points * points).map((_, k) => Number(k % (points + 1) === 0));
  return { rows: points, count: points, test: workspace.putReals(identity), groups: 0 };
}
