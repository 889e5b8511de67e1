import type { Workspace } from "@curved/linalg/internal";
import { folding, type Leaf, type Scalar } from "../form/scalar.js";
import { Op, REGISTER, TapeRecord } from "../generated/kernels.js";
import { type Instruction, schedule } from "./schedule.js";

/** Where a leaf's values are among a pack's inputs: at each point, or at `nodes` nodes that a table combines. */
export interface Binding {
  offset: number;
  table?: number;
  nodes?: number;
  /** Whether it differs between the points of an element. */
  varying: boolean;
}

interface Value {
  op: string;
  /** The numbers of its operands. */
  operands: number[];
  varying: boolean;
  /** For a leaf or a constant: its instruction without the target. */
  code?: number[];
}

/** Turns scalars into instructions for kernels/tape.ts. Equal subexpressions are computed once. */
export class Tape {
  readonly #values: Value[] = [];
  readonly #numbers = new Map<string, number>();
  readonly #stores: { value: number; offset: number; once: boolean }[] = [];
  /** The number of a scalar's value, which equal scalars share. */
  readonly number: (scalar: Scalar) => number;

  constructor(bind: (leaf: Leaf) => Binding) {
    this.number = folding<number>(
      (value) => this.#leaf([Op.constant, ...new Int32Array(Float64Array.of(value).buffer)], false),
      (leaf) => {
        const { offset, table, nodes = 0, varying } = bind(leaf);
        return this.#leaf(table ? [Op.interpolate, offset, table, nodes] : [Op.load, offset, 0], varying);
      },
      (op, a, b) => {
        const operands = (op === "add" || op === "multiply") && b < a ? [b, a] : [a, b];
        return this.#intern(`${op} ${operands}`, { op, operands, varying: this.varies(a) || this.varies(b) });
      },
    );
  }

  varies(value: number): boolean {
    return this.#values[value].varying;
  }

  /** Writes a value to the output: to a register for each point, or `once` to a single one. */
  store(value: number, offset: number, once: boolean = false): void {
    this.#stores.push({ value, offset, once });
  }

  /** Writes the tape for a number of points. Returns its address, and the bytes of its registers. */
  finish(workspace: Workspace, points: number): { address: number; bytes: number } {
    const [zero, one] = [this.number(0), this.number(1)];
    const values = this.#values;
    const uses = new Int32Array(values.length);
    for (const { value } of this.#stores) uses[value]++;
    for (let v = values.length - 1; v >= 0; v--)
      if (uses[v] > 0) for (const operand of values[v].operands) uses[operand]++;

    const sections: Instruction[][] = [[], []];
    /** For each register, the longest chain of instructions that leads to it. */
    const depths = new Map<number, number>();
    const registers = new Map<number, number>();
    let bytes = 0;
    const reserve = (count: number): number => {
      bytes += REGISTER * count;
      return bytes - REGISTER * count;
    };
    /** Sums and products that nothing else needs merge into the sum that they are a part of. */
    const collect = (v: number, root: number, negative: number, pairs: number[][]): void => {
      const { op, operands, varying } = values[v];
      const merges = v === root || (uses[v] === 1 && varying === values[root].varying);
      if (merges && op === "multiply") pairs[negative].push(...operands.map(emit));
      else if (merges && (op === "add" || op === "subtract")) {
        collect(operands[0], root, negative, pairs);
        collect(operands[1], root, op === "add" ? negative : 1 - negative, pairs);
      } else if (v !== zero) pairs[negative].push(emit(v), emit(one));
    };
    const instruction = (v: number): number[] => {
      const { op, operands, code } = values[v];
      if (code?.[0] === Op.interpolate && values[v].varying) {
        // One product for all points is faster than a sum at each.
        const block = reserve(points);
        sections[0].push({ depth: 0, words: [Op.interpolate, block, ...code.slice(1), points] });
        return [Op.load, block, 1];
      }
      if (code) return code[0] === Op.interpolate ? [...code, 1] : code;
      if (op !== "add" && op !== "subtract" && op !== "multiply")
        return [Op[op as keyof typeof Op], ...operands.map(emit)];
      const [plus, minus]: number[][] = [[], []];
      collect(v, v, 0, [plus, minus]);
      return [Op.sum, 4 * plus.length, 4 * (plus.length + minus.length), ...plus, ...minus];
    };
    const emit = (v: number): number => {
      if (!registers.has(v)) {
        const [op, ...rest] = instruction(v);
        const register = reserve(1);
        const operands = op === Op.sum ? rest.slice(2) : values[v].code ? [] : rest;
        const depth = operands.reduce((deepest, operand) => Math.max(deepest, (depths.get(operand) ?? 0) + 1), 0);
        depths.set(register, depth);
        sections[Number(values[v].varying)].push({ depth, words: [op, register, ...rest] });
        registers.set(v, register);
      }
      return registers.get(v) as number;
    };
    for (const { value, offset, once } of this.#stores) {
      sections[Number(!once)].push({ depth: values.length, words: [Op.store, emit(value), offset, 0] });
    }
    const [first, each] = sections.map(schedule);
    const fields = {
      points,
      once: workspace.putWords(first.concat(each)),
      onceBytes: 4 * first.length,
      eachBytes: 4 * each.length,
    };
    return { address: workspace.putRecord(TapeRecord, fields), bytes };
  }

  #leaf(code: number[], varying: boolean): number {
    return this.#intern(code.join(), { op: "leaf", operands: [], varying, code });
  }

  #intern(key: string, value: Value): number {
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.#values.push(value) - 1);
    return this.#numbers.get(key) as number;
  }
}
