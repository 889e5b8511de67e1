import type { Graph, Node } from "./graph.js";
import { CALLS, Op } from "./program.js";

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);

interface FormulaFunction {
  /** The number of arguments; without it, two or more. */
  arity?: number;
  build(g: Graph, args: Node[]): Node;
}

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map<string, FormulaFunction>([
  ...CALLS.map((name): [string, FormulaFunction] => [name, { arity: 1, build: (g, [a]) => g.call(name, a) }]),
  ["ln", { arity: 1, build: (g, [a]) => g.call("log", a) }],
  ["sqrt", { arity: 1, build: (g, [a]) => g.sqrt(a) }],
  ["pow", { arity: 2, build: (g, [a, b]) => g.power(a, b) }],
  ["atan2", { arity: 2, build: (g, [a, b]) => g.apply(Op.Atan2, a, b) }],
  ["min", { build: (g, args) => args.reduce((a, b) => g.apply(Op.Min, a, b)) }],
  ["max", { build: (g, args) => args.reduce((a, b) => g.apply(Op.Max, a, b)) }],
  ["hypot", { build: (g, args) => g.sqrt(args.reduce((sum, a) => g.add(sum, g.square(a)), g.zero)) }],
]);
