import type { Graph, Node } from "./graph.js";
import { CALLS, type CallName, Op } from "./program.js";

/** f'(a), where `f` is the node of f(a). */
const SLOPES: Record<CallName, (g: Graph, a: Node, f: Node) => Node> = {
  sin: (g, a) => g.call("cos", a),
  cos: (g, a) => g.negate(g.call("sin", a)),
  tan: (g, _, f) => g.add(g.one, g.square(f)),
  asin: (g, a) => g.divide(g.one, g.sqrt(g.subtract(g.one, g.square(a)))),
  acos: (g, a, f) => g.negate(SLOPES.asin(g, a, f)),
  atan: (g, a) => g.divide(g.one, g.add(g.one, g.square(a))),
  sinh: (g, a) => g.call("cosh", a),
  cosh: (g, a) => g.call("sinh", a),
  tanh: (g, _, f) => g.subtract(g.one, g.square(f)),
  asinh: (g, a) => g.divide(g.one, g.sqrt(g.add(g.square(a), g.one))),
  acosh: (g, a) => g.divide(g.one, g.sqrt(g.subtract(g.square(a), g.one))),
  atanh: (g, a) => g.divide(g.one, g.subtract(g.one, g.square(a))),
  exp: (_g, _a, f) => f,
  log: (g, a) => g.divide(g.one, a),
  log2: (g, a) => g.divide(g.constant(Math.LOG2E), a),
  log10: (g, a) => g.divide(g.constant(Math.LOG10E), a),
  cbrt: (g, _, f) => g.divide(g.constant(1 / 3), g.square(f)),
  // ±1 and never 0: at its kink |a| has the derivatives of its right side, so that |a|² keeps its curvature.
  abs: (g, a) => g.subtract(g.one, g.multiply(g.constant(2), isNegative(g, a))),
  sign: (g) => g.zero,
};

/** 1 or 0. */
function isNegative(g: Graph, a: Node): Node {
  return g.call("sign", g.apply(Op.Max, g.negate(a), g.zero));
}

/** The derivative of the node `f`, from those of its operands. */
function rule(g: Graph, f: Node, da: Node, db: Node): Node {
  const { op, a, b } = g.nodes[f];
  switch (op) {
    case Op.Add:
      return g.add(da, db);
    case Op.Subtract:
      return g.subtract(da, db);
    case Op.Multiply:
      return a === b ? g.multiply(g.add(a, a), da) : g.add(g.multiply(da, b), g.multiply(a, db));
    case Op.Chain:
      return g.add(g.chain(da, b), g.chain(a, db));
    case Op.Divide:
      return g.divide(g.subtract(da, g.multiply(f, db)), b);
    case Op.Sqrt:
      return g.chain(g.divide(g.constant(0.5), f), da);
    case Op.Power: {
      const byBase = g.chain(g.multiply(b, g.power(a, g.subtract(b, g.one))), da);
      return g.add(byBase, g.chain(g.chain(g.call("log", a), f), db));
    }
    case Op.Min:
    case Op.Max: {
      const takesB = isNegative(g, op === Op.Max ? g.subtract(a, b) : g.subtract(b, a));
      return g.add(g.chain(da, g.subtract(g.one, takesB)), g.chain(db, takesB));
    }
    case Op.Atan2:
      return g.divide(g.subtract(g.multiply(b, da), g.multiply(a, db)), g.add(g.square(a), g.square(b)));
    default:
      return g.multiply(SLOPES[CALLS[g.nodes[b].a]](g, a, f), da);
  }
}

/** The derivatives of some nodes by a variable, in forward mode. It does not recurse, so long sums are safe. */
export function differentiate(g: Graph, outputs: readonly Node[], variable: Node): Node[] {
  const derivatives = new Int32Array(g.nodes.length).fill(g.zero);
  derivatives[variable] = g.one;
  for (const node of g.needs(outputs)) {
    const { op, a, b } = g.nodes[node];
    if (op >= Op.Constant || (derivatives[a] === g.zero && derivatives[b] === g.zero)) continue;
    derivatives[node] = rule(g, node, derivatives[a], derivatives[b]);
  }
  return outputs.map((node) => derivatives[node]);
}

/**
 * Some nodes, then their derivatives order by order, as full tensors: the entry `k` of one order has its
 * derivative by variable `i` at `k * variables + i` of the next.
 */
export function withDerivatives(g: Graph, outputs: readonly Node[], order: number): Node[] {
  let all = [...outputs];
  // Mixed derivatives commute, so each is built once, under its sorted list of variables.
  const built = new Map<string, readonly Node[]>([["", outputs]]);
  let indices: number[][] = [[]];
  for (let level = 0; level < order; level++) {
    indices = indices.flatMap((index) => Array.from({ length: g.variables }, (_, i) => [...index, i]));
    const tensor = indices.map((index) => {
      const sorted = index.toSorted((i, j) => i - j);
      const nodes =
        built.get(sorted.join()) ?? differentiate(g, built.get(sorted.slice(0, -1).join()) ?? [], sorted[level]);
      built.set(sorted.join(), nodes);
      return nodes;
    });
    all = all.concat(outputs.flatMap((_, c) => tensor.map((nodes) => nodes[c])));
  }
  return all;
}
