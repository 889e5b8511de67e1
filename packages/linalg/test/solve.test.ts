import { BlockSparseMatrix, factorizationCost, setThreads, solve, solveOperator } from "@curved/linalg";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { DirectSolver } from "../src/direct/direct-solver.js";
import { csrOf, diagonal, largestGap, lattice, numbers, times } from "./matrices.js";

afterEach(() => {
  setThreads(undefined);
  vi.restoreAllMocks();
});

const matrixOf = ({ size, entries }, options = {}) => BlockSparseMatrix.fromCsr(csrOf(size, entries), options);

/** Solves for a known vector, and gives the largest error. */
function solved({ size, entries }, options = {}, blockSize = 1) {
  const x = Array.from({ length: size }, numbers(size));
  const result = solve(matrixOf({ size, entries }, { blockSize }), times(size, entries, x), options);
  return { ...result, error: largestGap(result.solution, x) };
}

function shuffled(size, random) {
  const keys = Array.from({ length: size }, (_, i) => random() + 1e-9 * i);
  return [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
}

/** Regular by construction, from the well-conditioned lattice matrix A. */
const kinds = {
  definite: (a) => a,
  "indefinite: [A 1; 1 -A]": ({ size, entries }) => ({
    size: 2 * size,
    entries: entries.flatMap(([i, j, value]) => [
      [2 * i, 2 * j, value],
      [2 * i + 1, 2 * j + 1, -value],
      ...(i === j
        ? [
            [2 * i, 2 * i + 1, 1],
            [2 * i + 1, 2 * i, 1],
          ]
        : []),
    ]),
  }),
  "no diagonal: [0 A; A 0]": ({ size, entries }) => ({
    size: 2 * size,
    entries: entries.flatMap(([i, j, value]) => [
      [i, size + j, value],
      [size + i, j, value],
    ]),
  }),
  "constraints on pairs of unknowns": ({ size, entries }) => ({
    size: size + size / 2,
    entries: entries.concat(
      Array.from({ length: size }, (_, i) => [
        [i, size + (i >> 1), 1],
        [size + (i >> 1), i, 1],
      ]).flat(),
    ),
  }),
  "a constraint on all unknowns": ({ size, entries }) => ({
    size: size + 2,
    entries: entries.concat(
      Array.from({ length: size }, (_, i) => [
        [i, size, 1],
        [size, i, 1],
      ]).flat(),
      [[size + 1, size + 1, 1]],
    ),
  }),
  "a large skew part": ({ size, entries }) => ({
    size,
    entries: entries.map(([i, j, value]) => [i, j, value + 300 * Math.sign(j - i)]),
  }),
  "equations in any order": ({ size, entries }) => {
    const order = shuffled(size, numbers(2));
    return { size, entries: entries.map(([i, j, value]) => [order[i], j, value]) };
  },
};

describe.each(Object.entries(kinds))("the direct solver: %s", (_, make) => {
  test.each([[[4]], [[9, 4]], [[40, 30]], [[12, 10, 9]]])("on a lattice of %j", (sides) => {
    for (const blockSize of [1, 2]) {
      const { error, backwardError, warnings } = solved(
        make(lattice(sides, { shift: 0.5 })),
        { preconditioner: "direct" },
        blockSize,
      );
      expect([error < 1e-11, backwardError < 1e-13, warnings]).toEqual([true, true, []]);
    }
  });

  test("in units that differ by 1e40", () => {
    const { size, entries } = make(lattice([20, 20], { shift: 0.5 }));
    const random = numbers(3);
    const [rows, columns, x] = [0, 1, 2].map(() => Array.from({ length: size }, random));
    for (const left of [rows, columns]) {
      const scaled = entries.map(([i, j, value]) => [i, j, value * (10 ** (20 * left[i]) * 10 ** (20 * columns[j]))]);
      const { solution } = solve(
        matrixOf({ size, entries: scaled }),
        times(size, entries, x).map((b, i) => b * 10 ** (20 * left[i])),
      );
      expect(
        largestGap(
          solution.map((value, j) => value * 10 ** (20 * columns[j])),
          x,
        ),
      ).toBeLessThan(1e-10);
    }
  });
});

test.each(["definite", "constraints on pairs of unknowns", "a large skew part"])(
  "threads share a large problem: %s",
  (kind) => {
    setThreads(3);
    expect(solved(kinds[kind](lattice([220, 200], { shift: 0.5 })), { preconditioner: "direct" }).error).toBeLessThan(
      1e-10,
    );
  },
);

test.each([25, 60])(
  "an equation that is replaced by one for a distant unknown shifts a chain of rows, among %i²",
  (side) => {
    const { size, entries } = lattice([side, side]);
    const [p, q] = [3 * side + 3, size - 3 * side - 4];
    const others = entries.filter(([row]) => row !== p);
    const { error, warnings } = solved({ size, entries: [...others, [p, q, 1]] });
    expect([error < 1e-8, warnings]).toEqual([true, []]);
    const repeated = [
      ...others,
      ...entries.filter(([row]) => row === q).map(([, column, value]) => [p, column, value]),
    ];
    expect(solved({ size, entries: repeated }, { allowSingular: true }).warnings).toEqual([
      expect.stringMatching(/singular: the equations leave.*one of many solutions\./),
    ]);
  },
);

test("the fill is that of nested dissection, whatever the numbering, and is known beforehand", () => {
  const side = 150;
  const { size, entries } = lattice([side, side]);
  const order = shuffled(size, numbers(4));
  const {
    entries: fill,
    bytes,
    fits,
  } = factorizationCost(matrixOf({ size, entries: entries.map(([i, j, value]) => [order[i], order[j], value]) }));
  // George's bound. A band would have side³.
  expect(fill).toBeLessThan((31 / 4) * size * Math.log2(side));
  expect([bytes > 8 * fill, fits]).toEqual([true, true]);
});

test("the analysis is kept for new values, and the factors for a new right-hand side", () => {
  const factorize = vi.spyOn(DirectSolver.prototype, "factorize");
  const { size, entries } = lattice([8, 8]);
  const csr = csrOf(size, entries);
  const matrix = BlockSparseMatrix.fromCsr(csr);
  const x = Array.from({ length: size }, numbers(5));
  for (const factor of [1, 2])
    expect(
      largestGap(
        solve(
          matrix,
          times(
            size,
            entries,
            x.map((v) => factor * v),
          ),
        ).solution,
        x.map((v) => factor * v),
      ),
    ).toBeLessThan(1e-13);
  const values = csr.values.map((value, k) => value * (1 + (k % 3) / 100));
  const b = matrix.setValues(values).multiply(x);
  expect([matrix.symmetric, largestGap(solve(matrix, b).solution, x) < 1e-11]).toEqual([false, true]);
  expect([factorize.mock.calls.length, new Set(factorize.mock.contexts).size]).toEqual([2, 1]);
});

test("factors that cannot fit are refused before any work, and the default does not try them", () => {
  // A random graph has no small separator.
  const size = 50_000;
  const others = fc.sample(fc.noBias(fc.nat(size - 1)), { seed: 8, numRuns: 3 * size });
  const links = others.flatMap((j, k) => [
    [k % size, j, -1],
    [j, k % size, -1],
  ]);
  const entries = links.concat(diagonal(Array.from({ length: size }, (_, i) => (i === 0 ? -12 : 12))));
  const matrix = matrixOf({ size, entries });
  const b = times(size, entries, new Array(size).fill(1));
  expect(() => solve(matrix, b, { preconditioner: "direct" })).toThrow(/factors of 50000 unknowns need .* GiB/);
  expect(() => solve(matrix, b, { preconditioner: "jacobi", maxIterations: 4 })).toThrow(
    /do not fit.*about \d+ iterations/,
  );
  const factorize = vi.spyOn(DirectSolver.prototype, "factorize");
  const { solution, preconditioner } = solve(matrix, b);
  expect([
    preconditioner,
    largestGap(
      solution,
      solution.map(() => 1),
    ) < 1e-7,
  ]).toEqual(["multigrid", true]);
  expect(factorize.mock.calls.filter(([{ rows }]) => rows === size)).toEqual([]);
});

test.each(["multigrid", "jacobi"])("%s solves from CSR arrays alone", (preconditioner) => {
  const { error, iterations, method } = solved(lattice([70, 70]), { preconditioner });
  expect([error < 1e-7, method, iterations < 25]).toEqual([true, "cg", preconditioner === "multigrid"]);
});

test("CSR arrays come back sorted, summed and without zeros", () => {
  for (const blockSize of [1, 2]) {
    const csr = { offsets: [0, 3, 4, 5, 7], columns: [3, 1, 3, 2, 0, 1, 2], values: [1, 2, 3, 5, 6, 7, 0] };
    const matrix = BlockSparseMatrix.fromCsr(csr, { blockSize });
    expect(Object.values(matrix.toCsr()).map((array) => [...array])).toEqual([
      [0, 2, 3, 4, 5],
      [1, 3, 2, 0, 1],
      [2, 4, 5, 6, 7],
    ]);
    expect([...matrix.multiply([1, 10, 100, 1000])]).toEqual([4020, 500, 6, 70]);
  }
});

describe("a singular matrix", () => {
  const free = lattice([30, 30], { free: true });
  const load = times(free.size, free.entries, Array.from({ length: free.size }, numbers(6)));

  test.each([undefined, "direct", "multigrid", "jacobi"])("is named by %s", (preconditioner) => {
    const matrix = matrixOf(free);
    expect(() =>
      solve(
        matrix,
        load.map((b) => b + 0.1),
        { preconditioner },
      ),
    ).toThrow(/singular: a constant can be added.*no solution/i);
    expect(() => solve(matrix, load, { preconditioner })).toThrow(/singular.*allowSingular/);
    const { solution, warnings } = solve(matrix, load, { preconditioner, allowSingular: true });
    expect(largestGap(times(free.size, free.entries, solution), load)).toBeLessThan(1e-7);
    expect(warnings).toEqual([expect.stringMatching(/singular.*one of many/)]);
  });

  test("has its null space counted", () => {
    const entries = [...diagonal([1, 0, 0, 4]), [0, 3, 2], [3, 0, 2]];
    expect(() => solve(matrixOf({ size: 4, entries }), [1, 1, 1, 1])).toThrow(/null space has the dimension 3/);
  });

  test("is told from one that nearly is", () => {
    const result = solved(lattice([30, 30], { free: true, shift: 1e-13 }));
    expect([result.error < 0.1, result.warnings]).toEqual([true, [expect.stringMatching(/nearly singular/)]]);
  });
});

test.each([0, 0.5])("an operator needs no matrix, with the skew part %f", (skew) => {
  const { size, entries: symmetric } = lattice([50], { shift: 0.1 });
  const entries = symmetric.map(([i, j, value]) => [i, j, value + skew * (j - i)]);
  const x = Array.from({ length: size }, numbers(7));
  const operator = {
    size,
    symmetric: skew === 0,
    apply: (from, to) => to.values.set(times(size, entries, from.values)),
  };
  const b = times(size, entries, x);
  const plain = solveOperator(operator, b);
  expect([plain.method, largestGap(plain.solution, x) < 1e-7]).toEqual([skew ? "gmres" : "cg", true]);
  const matrix = matrixOf({ size, entries });
  const preconditioner = { apply: (r, z) => z.values.set(solve(matrix, r.values).solution) };
  expect(solveOperator(operator, b, { preconditioner }).iterations).toBe(1);
  // A preconditioner that is blind to one unknown makes CG's own estimate vanish.
  const blind = { apply: (r, z) => z.values.set(r.values.with(0, 0)) };
  expect(() => solveOperator(operator, b, { preconditioner: blind, maxIterations: 200 })).toThrow(/did not reach/);
});

const unit = { offsets: [0, 1], columns: [0], values: [1] };

test.each([
  [/counts from 0/, () => BlockSparseMatrix.fromCsr({ offsets: [1, 2], columns: [1], values: [1] })],
  [/ends with 2/, () => BlockSparseMatrix.fromCsr({ ...unit, offsets: [0, 2] })],
  [/from 2 to 1 at row 1/, () => BlockSparseMatrix.fromCsr({ ...unit, offsets: [0, 2, 1] })],
  [/has the column 1/, () => BlockSparseMatrix.fromCsr({ ...unit, columns: [1] })],
  [/NaN at 0/, () => BlockSparseMatrix.fromCsr({ ...unit, values: [Number.NaN] })],
  [/no option "indptr"/, () => BlockSparseMatrix.fromCsr({ indptr: [0, 1] })],
  [/no blocks of 2/, () => BlockSparseMatrix.fromCsr(unit, { blockSize: 2 })],
  [/has 2 entries, and needs 1/, () => BlockSparseMatrix.fromCsr(unit).setValues([1, 2])],
  [/needs a matrix from/, () => solve(unit, [1])],
  [/not "ilu"/, () => solve(BlockSparseMatrix.fromCsr(unit), [1], { preconditioner: "ilu" })],
  [/An operator is/, () => solveOperator((x) => x, [1])],
])("bad input: %s", (message, job) => {
  expect(job).toThrow(message);
});
