/** What a node of an expression does with its operands a and b. */
export enum Op {
  Add,
  Subtract,
  Multiply,
  Divide,
  /** a · b, but 0 if b is, even where a is not finite: the branch of a `max` that is not taken does not count. */
  Chain,
  Power,
  Sqrt,
  Min,
  Max,
  Atan2,
  /** `CALLS[b]` of a. */
  Call,
  Constant,
  Variable,
}

/** The functions of one argument that have no operation of their own. */
export const CALLS = [
  ...["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"],
  ...["exp", "log", "log2", "log10", "cbrt", "abs", "sign"],
] as readonly CallName[];

export type CallName =
  `${"a" | ""}${"sin" | "cos" | "tan"}${"h" | ""}` | `log${"" | "2" | "10"}` | "exp" | "cbrt" | "abs" | "sign";

const FUNCTIONS = CALLS.map((name) => Math[name]);

/**
 * Runs instructions of three numbers each: the operation and the registers of its operands. Their results fill the
 * last registers. The cases are literals, which the engine turns into a jump table; `satisfies` checks them.
 */
export function execute(code: Int32Array, r: Float64Array): void {
  for (let at = 0, to = r.length - code.length / 3; at < code.length; at += 3, to++) {
    const a = r[code[at + 1]];
    const b = r[code[at + 2]];
    switch (code[at]) {
      case 0 satisfies Op.Add:
        r[to] = a + b;
        break;
      case 1 satisfies Op.Subtract:
        r[to] = a - b;
        break;
      case 2 satisfies Op.Multiply:
        r[to] = a * b;
        break;
      case 3 satisfies Op.Divide:
        r[to] = a / b;
        break;
      case 4 satisfies Op.Chain:
        r[to] = b === 0 ? 0 : a * b;
        break;
      case 5 satisfies Op.Power:
        r[to] = a ** b;
        break;
      case 6 satisfies Op.Sqrt:
        r[to] = Math.sqrt(a);
        break;
      case 7 satisfies Op.Min:
        r[to] = Math.min(a, b);
        break;
      case 8 satisfies Op.Max:
        r[to] = Math.max(a, b);
        break;
      case 9 satisfies Op.Atan2:
        r[to] = Math.atan2(a, b);
        break;
      default:
        r[to] = FUNCTIONS[b](a);
    }
  }
}

/** Straight-line code for some nodes of an expression graph. The first registers hold the variables. */
export class Program {
  readonly #code: Int32Array;
  readonly #registers: Float64Array;
  readonly #outputs: Int32Array;
  readonly #variables: number;
  readonly #results: Float64Array;

  constructor(variables: number, constants: number[], code: number[], outputs: number[]) {
    this.#variables = variables;
    this.#code = Int32Array.from(code);
    this.#registers = new Float64Array(variables + constants.length + code.length / 3);
    this.#registers.set(constants, variables);
    this.#outputs = Int32Array.from(outputs);
    this.#results = new Float64Array(outputs.length);
  }

  /** The outputs at `x`, in a buffer that the next call overwrites. Missing coordinates count as 0. */
  run(x: ArrayLike<number>): Float64Array {
    const registers = this.#registers;
    const outputs = this.#outputs;
    const results = this.#results;
    for (let i = 0; i < this.#variables; i++) registers[i] = i < x.length ? x[i] : 0;
    execute(this.#code, registers);
    for (let i = 0; i < outputs.length; i++) results[i] = registers[outputs[i]];
    return results;
  }
}
