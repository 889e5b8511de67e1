import type { Point } from "@curved/geometry";
import type { Graph, Node } from "./graph.js";
import { CALLS, Op, type Program } from "./program.js";

/** The smooth pieces of an expression with `min`, `max` and `abs`. */
export class Branches {
  readonly #graph: Graph;
  readonly #root: Node;
  readonly #needed: Node[];
  /** The nodes that choose between two expressions. */
  readonly #choices = new Set<Node>();
  /** Gives for each of them a number that is negative where it takes the second. */
  readonly #tests: Program;
  readonly #known = new Map<string, Node>();

  constructor(graph: Graph, root: Node) {
    this.#graph = graph;
    this.#root = root;
    this.#needed = graph.needs([root]);
    const tests: Node[] = [];
    for (const node of this.#needed) {
      const { op, a, b } = graph.nodes[node];
      const isAbs = op === Op.Call && graph.valueOf(b) === CALLS.indexOf("abs");
      if (!isAbs && op !== Op.Min && op !== Op.Max) continue;
      this.#choices.add(node);
      tests.push(isAbs ? a : op === Op.Max ? graph.subtract(a, b) : graph.subtract(b, a));
    }
    this.#tests = graph.compile(tests);
  }

  /** The expression with each choice made as at x. Equal pieces are one node. */
  at(x: Point): Node {
    const sides = Array.from(this.#tests.run(x), (test) => Number(test < 0));
    const key = sides.join("");
    if (!this.#known.has(key)) this.#known.set(key, this.#build(sides));
    return this.#known.get(key) as Node;
  }

  #build(sides: number[]): Node {
    const graph = this.#graph;
    const built = new Map<Node, Node>();
    let choice = 0;
    for (const node of this.#needed) {
      const { op, a, b } = graph.nodes[node];
      const [left, right] = [built.get(a) as Node, built.get(b) as Node];
      if (op >= Op.Constant) built.set(node, node);
      else if (!this.#choices.has(node)) built.set(node, graph.apply(op, left, right));
      else built.set(node, sides[choice++] === 0 ? left : op === Op.Call ? graph.negate(left) : right);
    }
    return built.get(this.#root) as Node;
  }
}
