import { BlockSparseMatrix, eigenpairs } from "@curved/linalg";
import { expect, test } from "vitest";
import { csrOf, diagonal, largestGap, lattice, latticeSpectrum, times } from "./matrices.js";

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** The values, after a check of the equations and of orthonormality. */
function valuesOf({ size, entries }, options, mass = diagonal(new Array(size).fill(1))) {
  const [k, m] = [entries, mass].map((list) => BlockSparseMatrix.fromCsr(csrOf(size, list)));
  const { values, vectors } = eigenpairs(k, m, options);
  const scale = entries.reduce((most, entry) => Math.max(most, Math.abs(entry[2])), 1);
  vectors.forEach((x, i) => {
    const mx = times(size, mass, x);
    expect(
      largestGap(
        times(size, entries, x),
        mx.map((value) => values[i] * value),
      ),
    ).toBeLessThanOrEqual(
      1e-6 *
        scale *
        largestGap(
          x,
          x.map(() => 0),
        ),
    );
    expect(
      largestGap(
        vectors.map((y) => dot(mx, y)),
        values.map((_, j) => Number(i === j)),
      ),
    ).toBeLessThan(1e-10);
  });
  return values;
}

const nearest = (spectrum, near, count) =>
  spectrum
    .toSorted((a, b) => Math.abs(a - near) - Math.abs(b - near))
    .slice(0, count)
    .sort((a, b) => a - b);

test.each([
  [[1], 1],
  [[5], 5],
  [[3, 3, 3], 27],
  [[9, 9], 70],
  [[2000], 3],
  [[40, 40], 30],
  [[9, 9, 9], 40],
])("the lowest on a lattice of %j, %i of them", (sides, count) => {
  for (const free of [false, true]) {
    expect(largestGap(valuesOf(lattice(sides, { free }), { count }), latticeSpectrum(sides, free))).toBeLessThan(1e-12);
  }
});

test.each([-1000, -3, 1e4])("the lowest of a spectrum that is shifted by %f", (shift) => {
  const exact = latticeSpectrum([25, 25]).map((value) => value + shift);
  expect(largestGap(valuesOf(lattice([25, 25], { shift }), { count: 10 }), exact)).toBeLessThan(1e-10);
});

test.each([0, 1.2345, 4, latticeSpectrum([21, 21])[17], 7.9, 30, 2000, -5])("those nearest to %f", (near) => {
  const values = valuesOf(lattice([21, 21]), { count: near === 4 ? 21 : 7, near });
  expect(largestGap(values, nearest(latticeSpectrum([21, 21]), near, values.length))).toBeLessThan(1e-11);
});

test.each([1e-8, 1e-3])("a few eigenvalues far below the rest, at the tolerance %f", (tolerance) => {
  const { size, entries } = lattice([15, 15]);
  const matrices = [
    [...entries, [size, size, -1000], [size + 1, size + 1, -999]],
    diagonal(new Array(size + 2).fill(1)),
  ];
  const { values, backwardError } = eigenpairs(
    ...matrices.map((list) => BlockSparseMatrix.fromCsr(csrOf(size + 2, list))),
    { count: 5, tolerance },
  );
  expect(backwardError).toBeLessThan(10 * tolerance);
  expect(largestGap(values, [-1000, -999, ...latticeSpectrum([15, 15])])).toBeLessThan(10 * tolerance);
});

test("every copy is found, also of many more than a block has", () => {
  // 20 lattices that are not coupled.
  const { size, entries } = lattice([6, 5], { free: true });
  const copies = Array.from({ length: 20 }, (_, c) =>
    entries.map(([i, j, value]) => [i + c * size, j + c * size, value]),
  ).flat();
  const exact = latticeSpectrum([6, 5], true).flatMap((value) => new Array(20).fill(value));
  expect(largestGap(valuesOf({ size: 20 * size, entries: copies }, { count: 45 }), exact)).toBeLessThan(1e-12);
  expect(
    largestGap(
      valuesOf({ size: 300, entries: diagonal(new Array(300).fill(2)) }, { count: 30 }),
      new Array(30).fill(2),
    ),
  ).toBeLessThan(1e-13);
});

test.each([1e-30, 1e30])("units of %f change nothing", (unit) => {
  const { size, entries } = lattice([15, 15], { free: true });
  const values = valuesOf({ size, entries }, { count: 5 }, diagonal(new Array(size).fill(unit)));
  expect(
    largestGap(
      values.map((value) => value * unit),
      latticeSpectrum([15, 15], true),
    ),
  ).toBeLessThan(1e-12);
});

test("with every other mass missing, a chain is one of half the springs", () => {
  const mass = diagonal(Array.from({ length: 201 }, (_, i) => i % 2));
  expect(
    largestGap(
      valuesOf(lattice([201]), { count: 12 }, mass),
      latticeSpectrum([100]).map((value) => value / 2),
    ),
  ).toBeLessThan(1e-12);
  expect(() => valuesOf(lattice([201]), { count: 101 }, mass)).toThrow(/only 100 finite eigenvalues/);
});

test("constraints without mass are no eigenvalues", () => {
  // A multiplier holds the first of 60 points still.
  const { entries } = lattice([60]);
  const values = valuesOf(
    { size: 61, entries: [...entries, [0, 60, 1], [60, 0, 1]] },
    { count: 4 },
    diagonal(new Array(60).fill(1)),
  );
  expect(largestGap(values, latticeSpectrum([59]))).toBeLessThan(1e-12);
});

test.each([
  [
    /stiffness matrix is not/,
    {
      size: 2,
      entries: [
        [0, 1, 1],
        [0, 0, 1],
        [1, 1, 1],
      ],
    },
    {},
    undefined,
  ],
  [/from 1 to 4, not 5/, lattice([4]), { count: 5 }, undefined],
  [/must be positive/, lattice([2]), {}, diagonal([1, -1])],
  [/negative eigenvalue/, lattice([40]), {}, lattice([40], { shift: -1.5 }).entries],
  [/every number is an eigenvalue/, { size: 2, entries: diagonal([1, 0]) }, { count: 1 }, diagonal([1, 0])],
  [/no option "k"/, lattice([4]), { k: 2 }, undefined],
])("bad input: %s", (message, stiffness, options, mass) => {
  expect(() => valuesOf(stiffness, options, mass)).toThrow(message);
});
