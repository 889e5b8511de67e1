import { CALLS, type CallName, execute, Op, Program } from "./program.js";

/** A node of a {@link Graph}, by its index. Its operands have lower indices. */
export type Node = number;

/** Whole powers up to this one become products. */
const LARGEST_EXPANDED_POWER = 64;

/** Expressions in which equal terms are one node and constants are folded. The first nodes are the variables. */
export class Graph {
  /** For a constant, `a` is its value. */
  readonly nodes: { op: Op; a: number; b: Node }[] = [];
  readonly variables: number;
  readonly zero: Node;
  readonly one: Node;
  readonly #known = new Map<string, Node>();

  constructor(variables: number) {
    this.variables = variables;
    for (let i = 0; i < variables; i++) this.#intern(Op.Variable, i, 0);
    this.zero = this.constant(0);
    this.one = this.constant(1);
  }

  constant(value: number): Node {
    return this.#intern(Op.Constant, value, 0);
  }

  /** The value of a node, if it is a constant. */
  valueOf(node: Node): number | undefined {
    return this.nodes[node].op === Op.Constant ? this.nodes[node].a : undefined;
  }

  add(a: Node, b: Node): Node {
    return a === this.zero ? b : b === this.zero ? a : this.apply(Op.Add, Math.min(a, b), Math.max(a, b));
  }

  subtract(a: Node, b: Node): Node {
    return b === this.zero ? a : this.apply(Op.Subtract, a, b);
  }

  negate(a: Node): Node {
    return this.subtract(this.zero, a);
  }

  multiply(a: Node, b: Node): Node {
    if (a === this.zero || b === this.zero) return this.zero;
    return a === this.one ? b : b === this.one ? a : this.apply(Op.Multiply, Math.min(a, b), Math.max(a, b));
  }

  chain(a: Node, b: Node): Node {
    return (this.valueOf(a) ?? this.valueOf(b)) === undefined ? this.apply(Op.Chain, a, b) : this.multiply(a, b);
  }

  divide(a: Node, b: Node): Node {
    return b === this.one || (a === this.zero && b !== this.zero) ? a : this.apply(Op.Divide, a, b);
  }

  square(a: Node): Node {
    return this.multiply(a, a);
  }

  sqrt(a: Node): Node {
    return this.apply(Op.Sqrt, a, a);
  }

  power(a: Node, b: Node): Node {
    const n = this.valueOf(b) ?? Number.NaN;
    if (n === 0.5) return this.sqrt(a);
    const expands = Number.isInteger(n) && Math.abs(n) <= LARGEST_EXPANDED_POWER && this.valueOf(a) === undefined;
    if (!expands) return this.apply(Op.Power, a, b);
    if (n < 0) return this.divide(this.one, this.power(a, this.constant(-n)));
    if (n === 0) return this.one;
    return this.multiply(this.square(this.power(a, this.constant(n >> 1))), n % 2 ? a : this.one);
  }

  call(name: CallName, a: Node): Node {
    return this.apply(Op.Call, a, this.constant(CALLS.indexOf(name)));
  }

  apply(op: Op, a: Node, b: Node): Node {
    const [left, right] = [this.valueOf(a), this.valueOf(b)];
    if (left === undefined || right === undefined) return this.#intern(op, a, b);
    const registers = Float64Array.of(left, right, 0);
    execute(Int32Array.of(op, 0, 1), registers);
    return this.constant(registers[2]);
  }

  /** The nodes that some outputs depend on, themselves included, operands first. */
  needs(outputs: readonly Node[]): Node[] {
    const needed = new Uint8Array(this.nodes.length);
    for (const node of outputs) needed[node] = 1;
    const list: Node[] = [];
    for (let node = needed.length - 1; node >= 0; node--) {
      if (!needed[node]) continue;
      list.push(node);
      const { op, a, b } = this.nodes[node];
      if (op < Op.Constant) needed[a] = needed[b] = 1;
    }
    return list.reverse();
  }

  compile(outputs: readonly Node[]): Program {
    const needed = this.needs(outputs);
    const constants = needed.filter((node) => this.nodes[node].op === Op.Constant);
    const steps = needed.filter((node) => this.nodes[node].op < Op.Constant);
    const registers = new Map([...constants, ...steps].map((node, i) => [node, this.variables + i]));
    const register = (node: Node): number => registers.get(node) ?? node;
    const code = steps.map((node) => this.nodes[node]).flatMap(({ op, a, b }) => [op, register(a), register(b)]);
    const values = constants.map((node) => this.nodes[node].a);
    return new Program(this.variables, values, code, outputs.map(register));
  }

  #intern(op: Op, a: number, b: Node): Node {
    const key = `${op} ${a} ${b}`;
    const node = this.#known.get(key) ?? this.nodes.push({ op, a, b }) - 1;
    this.#known.set(key, node);
    return node;
  }
}
