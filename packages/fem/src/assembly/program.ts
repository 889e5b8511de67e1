import type { LagrangeBasis } from "@curved/geometry";
import type { Workspace } from "@curved/linalg/internal";
import { TRIAL } from "../form/entry.js";
import { factored } from "../form/factor.js";
import type { TracedIntegral } from "../form/form.js";
import { ContractionRecord, ProgramRecord, REGISTER } from "../generated/kernels.js";
import { Inputs } from "./inputs.js";
import type { LocalQuadrature } from "./local-quadrature.js";
import { contractionTables, type Summand, samplingTables, type Tables } from "./tables.js";
import type { Tape } from "./tape.js";

/** What an element gives: its matrix, its vector, its integral, or the integrand at each point. */
export type Product = "matrix" | "symmetric matrix" | "vector" | "integral" | "samples";

/** An integral, compiled for one local quadrature. */
export interface Program {
  /** Of its `Program` record. */
  address: number;
  inputs: Inputs;
  /** Each thread's memory. */
  scratch: number;
  resultBytes: number;
  /** Without a matrix: the byte in a pack's results of each entry of an element's vector. */
  entries: Int32Array;
  /** About the multiplications for an element. */
  cost: number;
}

/** The summands by block: component a of the test function and b of the trial function at `a * components + b`. */
function sortIntoBlocks(
  { entry, grid }: TracedIntegral,
  quadrature: LocalQuadrature,
  tape: Tape,
  components: number,
  symmetric: boolean,
): Map<number, Summand[]> {
  const width = 1 + grid.dimension;
  const blocks = new Map<number, Summand[]>();
  const wanted = [...entry].flatMap(([key, coefficient]) => {
    const [trial, test] = [Math.floor(key / TRIAL), key % TRIAL].map((part) => Math.max(part - 1, 0));
    const [a, b] = [Math.floor(test / width), Math.floor(trial / width)];
    const scalar = symmetric && b > a ? 0 : quadrature.simplify(coefficient);
    return scalar === 0 ? [] : [{ a, b, test, trial, scalar }];
  });
  for (const [i, scalar] of factored(wanted.map(({ scalar }) => scalar)).entries()) {
    const { a, b, test, trial } = wanted[i];
    const summands = blocks.get(a * components + b) ?? [];
    summands.push({ value: tape.number(scalar), test: test % width, trial: trial % width });
    blocks.set(
      a * components + b,
      summands.sort((x, y) => x.test - y.test || x.trial - y.trial),
    );
  }
  return blocks;
}

/** Where a block's results start, and whether only those with i ≥ j are there. */
type Placement = { results: number; triangular: boolean } | undefined;

/** The result for each entry of the blocks A_ij, and then, unless it is the same, for those of A_jiᵀ. */
function matrixEntries(placements: Placement[], size: number, n: number, symmetric: boolean): Int32Array {
  const find = (i: number, a: number, j: number, b: number): number => {
    const placement = placements[a * n + b];
    if ((symmetric && b > a) || (placement?.triangular && i < j)) return find(j, b, i, a);
    return placement ? placement.results + REGISTER * (j * size + i) : 0;
  };
  const count = size * size * n * n;
  return new Int32Array(symmetric ? count : 2 * count).map((_, k) => {
    const [pair, within] = [Math.floor((k % count) / (n * n)), k % (n * n)];
    const [i, j, a, b] = [Math.floor(pair / size), pair % size, Math.floor(within / n), within % n];
    return k < count ? find(i, a, j, b) : find(j, b, i, a);
  });
}

export function compileProgram(
  workspace: Workspace,
  integral: TracedIntegral,
  quadrature: LocalQuadrature,
  product: Product,
  basis: LagrangeBasis | undefined,
  components: number,
): Program {
  const symmetric = product === "symmetric matrix";
  const bilinear = symmetric || product === "matrix";
  const points = quadrature.rule.length;
  const size = product === "samples" ? points : (basis?.size ?? 1);
  const inputs = new Inputs(workspace, quadrature);
  const tape = inputs.tape();
  const knownTables = new Map<string, Tables>();
  /** Equal blocks, such as those of a vector Laplacian, are computed once. */
  const knownBlocks = new Map<string, Placement>();
  const placements: Placement[] = [];
  const blocks: number[] = [];
  let [coefficientBytes, columnBytes, resultBytes, cost] = [0, 0, REGISTER, 0];

  for (const [index, summands] of sortIntoBlocks(integral, quadrature, tape, components, symmetric)) {
    const uniform = product !== "samples" && !summands.some(({ value }) => tape.varies(value));
    const triangular = symmetric && !uniform && index % (components + 1) === 0;
    const tableKey = `${uniform} ${summands.map(({ test, trial }) => [test, trial])}`;
    const blockKey = `${tableKey} ${triangular} ${summands.map(({ value }) => value)}`;
    if (!knownBlocks.has(blockKey)) {
      const tables =
        knownTables.get(tableKey) ??
        (product === "samples"
          ? samplingTables(workspace, points)
          : contractionTables(workspace, quadrature, basis, bilinear, summands, uniform));
      knownTables.set(tableKey, tables);
      knownBlocks.set(blockKey, { results: resultBytes, triangular });
      const { rows, count, groups } = tables;
      blocks.push(
        workspace.putRecord(ContractionRecord, {
          ...tables,
          coefficients: coefficientBytes,
          results: resultBytes,
          triangular,
          points,
        }),
      );
      for (const { value } of summands) {
        tape.store(value, coefficientBytes, uniform);
        coefficientBytes += REGISTER * (uniform ? 1 : points);
      }
      columnBytes = Math.max(columnBytes, REGISTER * count);
      resultBytes += REGISTER * size * (bilinear ? size : 1);
      cost += rows * count * (groups ? rows : 1);
    }
    placements[index] = knownBlocks.get(blockKey);
  }

  const entries = bilinear
    ? matrixEntries(placements, size, components, symmetric)
    : new Int32Array(size * components).map((_, k) => {
        const placement = placements[(k % components) * components];
        return placement ? placement.results + REGISTER * Math.floor(k / components) : 0;
      });
  const { address: instructions, bytes } = tape.finish(workspace, points);
  const [column, results] = [bytes + coefficientBytes, bytes + coefficientBytes + columnBytes];
  const address = workspace.putRecord(ProgramRecord, {
    tape: instructions,
    inputBytes: inputs.bytes,
    coefficients: bytes,
    column,
    results,
    resultBytes,
    size,
    entries: workspace.putWords(entries),
    contractionCount: blocks.length,
    contractions: workspace.putWords(blocks),
  });
  return { address, inputs, scratch: workspace.perThread(results + resultBytes), resultBytes, entries, cost };
}
