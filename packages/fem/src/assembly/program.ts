import type { Workspace } from "@curved/linalg/internal";
import { factored } from "../form/factor.js";
import type { Part } from "../form/monomials.js";
import { ContractionRecord, ProgramRecord, REGISTER } from "../generated/kernels.js";
import { Inputs } from "./inputs.js";
import type { LocalQuadrature } from "./local-quadrature.js";
import type { LocalSpace } from "./local-space.js";
import { contractionTables, type Summand, samplingTables, type Table, type Tables } from "./tables.js";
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

/** The summands by block: strand a of the test function and b of the trial function at `a * strands + b`. */
function sortIntoBlocks(
  quadrature: LocalQuadrature,
  space: LocalSpace | undefined,
  tape: Tape,
  symmetric: boolean,
): Map<number, Summand[]> {
  const tables = new Map<string, Table>();
  const one: Table = { id: -1, size: 1, values: new Float64Array(quadrature.points).fill(1) };
  const strandOf = (part: Part | undefined): number =>
    part && space ? space.pieceOf(part).firstStrand + part.component : 0;
  const tableOf = (part: Part | undefined): Table | undefined => {
    if (!part || !space) return undefined;
    const piece = space.pieceOf(part);
    const key = `${piece.firstStrand} ${part.by}`;
    if (!tables.has(key)) tables.set(key, { id: tables.size, size: piece.size, values: space.table(piece, part.by) });
    return tables.get(key);
  };
  const wanted = quadrature.integral.monomials.flatMap(({ coefficient, trial, test }) => {
    const [a, b] = [strandOf(test), strandOf(trial)];
    const scalar = symmetric && b > a ? 0 : quadrature.simplify(coefficient);
    return scalar === 0 ? [] : [{ block: a * (space?.strands ?? 1) + b, test, trial, scalar }];
  });
  const blocks = new Map<number, Summand[]>();
  for (const [i, scalar] of factored(wanted.map(({ scalar }) => scalar)).entries()) {
    const { block, test, trial } = wanted[i];
    const summand = { value: tape.number(scalar), test: tableOf(test) ?? one, trial: tableOf(trial) };
    blocks.set(block, [...(blocks.get(block) ?? []), summand]);
  }
  for (const summands of blocks.values())
    summands.sort((x, y) => x.test.id - y.test.id || (x.trial?.id ?? 0) - (y.trial?.id ?? 0));
  return blocks;
}

/** Where a block's results start, their rows, and whether only those with i ≥ j are there. */
type Placement = { results: number; rows: number; triangular: boolean } | undefined;

/** The result for each entry of the blocks A_ij, and then, unless it is the same, for those of A_jiᵀ. */
function matrixEntries(placements: Placement[], space: LocalSpace, symmetric: boolean): Int32Array {
  const { unknowns, strands, rows, blockSize: n } = space;
  const find = (row: number, column: number): number => {
    const { strand: a, node: i } = unknowns[row];
    const { strand: b, node: j } = unknowns[column];
    const placement = placements[a * strands + b];
    if ((symmetric && b > a) || (placement?.triangular && i < j)) return find(column, row);
    return placement ? placement.results + REGISTER * (j * placement.rows + i) : 0;
  };
  const count = unknowns.length ** 2;
  return new Int32Array(symmetric ? count : 2 * count).map((_, k) => {
    const pair = Math.floor((k % count) / (n * n));
    const row = Math.floor(pair / rows) * n + Math.floor((k % (n * n)) / n);
    const column = (pair % rows) * n + (k % n);
    return k < count ? find(row, column) : find(column, row);
  });
}

/** `space` is that of the test function, if there is one. */
export function compileProgram(
  workspace: Workspace,
  quadrature: LocalQuadrature,
  product: Product,
  space: LocalSpace | undefined,
): Program {
  const symmetric = product === "symmetric matrix";
  const { points } = quadrature;
  const strands = space?.strands ?? 1;
  const inputs = new Inputs(workspace, quadrature);
  const tape = inputs.tape();
  const knownTables = new Map<string, Tables>();
  /** Equal blocks, such as those of a vector Laplacian, are computed once. */
  const knownBlocks = new Map<string, Placement>();
  const placements: Placement[] = [];
  const blocks: number[] = [];
  let [coefficientBytes, columnBytes, resultBytes, cost] = [0, 0, REGISTER, 0];

  for (const [index, summands] of sortIntoBlocks(quadrature, space, tape, symmetric)) {
    const uniform = product !== "samples" && !summands.some(({ value }) => tape.varies(value));
    const triangular = symmetric && !uniform && index % (strands + 1) === 0;
    const tableKey = `${uniform} ${summands.map(({ test, trial }) => [test.id, trial?.id])}`;
    const blockKey = `${tableKey} ${triangular} ${summands.map(({ value }) => value)}`;
    if (!knownBlocks.has(blockKey)) {
      const tables =
        knownTables.get(tableKey) ??
        (product === "samples"
          ? samplingTables(workspace, points)
          : contractionTables(workspace, quadrature.rule(false), summands, uniform));
      knownTables.set(tableKey, tables);
      knownBlocks.set(blockKey, { results: resultBytes, rows: summands[0].test.size, triangular });
      const { rows, columns, count } = tables;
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
      resultBytes += REGISTER * rows * columns;
      cost += rows * count * columns;
    }
    placements[index] = knownBlocks.get(blockKey);
  }

  const own =
    space?.unknowns ?? Array.from({ length: product === "samples" ? points : 1 }, (_, node) => ({ strand: 0, node }));
  const entries =
    space && product !== "vector"
      ? matrixEntries(placements, space, symmetric)
      : Int32Array.from(own, ({ strand, node }) => {
          const placement = placements[strand * strands];
          return placement ? placement.results + REGISTER * node : 0;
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
    size: space?.rows ?? 0,
    entries: workspace.putWords(entries),
    contractionCount: blocks.length,
    contractions: workspace.putWords(blocks),
  });
  return { address, inputs, scratch: workspace.perThread(results + resultBytes), resultBytes, entries, cost };
}
