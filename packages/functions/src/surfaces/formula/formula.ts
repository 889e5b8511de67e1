import { CurvedError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import type { Mapping, Matrix, Point } from "@curved/geometry";
import { tabulate } from "../surface.js";
import { Branches } from "./branches.js";
import { withDerivatives } from "./differentiate.js";
import { Graph, type Node } from "./graph.js";
import { NAME, Parser } from "./parser.js";
import type { Program } from "./program.js";

export interface FormulaOptions {
  /** The names of the coordinates, in their order. Default: x, y and z. */
  variables?: readonly string[];
}

/** Parsed formulas, one for each component. The code for each order of derivatives is built on first use. */
export class Formula implements Required<Mapping> {
  readonly #graph: Graph;
  readonly #variables: readonly string[];
  readonly #components: Node[];
  /** A point may leave out the last variables if they do not occur. */
  readonly #least: number;
  readonly #programs: Program[] = [];
  readonly #pieces = new Map<Node, Formula>();
  #branches?: Branches;

  private constructor(graph: Graph, components: Node[], variables: readonly string[]) {
    this.#variables = [...variables];
    this.#graph = graph;
    this.#components = components;
    this.#least = 1 + (graph.needs(components).findLast((node) => node < variables.length) ?? -1);
  }

  static parse(
    texts: readonly string[],
    variables: readonly string[] = ["x", "y", "z"],
    allowsEquation = false,
  ): Formula {
    const graph = new Graph(variables.length);
    return new Formula(
      graph,
      texts.map((text) => new Parser(text, graph, variables).parse(allowsEquation)),
      variables,
    );
  }

  /** The first component, with each `min`, `max` and `abs` decided as at x. */
  branchAt(x: Point): Formula {
    this.#branches ??= new Branches(this.#graph, this.#components[0]);
    const node = this.#branches.at(x);
    if (node === this.#components[0]) return this;
    if (!this.#pieces.has(node)) this.#pieces.set(node, new Formula(this.#graph, [node], this.#variables));
    return this.#pieces.get(node) as Formula;
  }

  /** The values and derivatives up to an order, laid out as by `withDerivatives`. The next call overwrites them. */
  derivatives(x: Point, order: number): Float64Array {
    if (x.length < this.#least || x.length > this.#variables.length) {
      const names = this.#variables.slice(0, Math.max(this.#least, x.length)).join(", ");
      throw new CurvedError(
        "DIMENSION_MISMATCH",
        `The formula is one of (${names}), and cannot take ${formatPoint(x)}`,
      );
    }
    this.#programs[order] ??= this.#graph.compile(withDerivatives(this.#graph, this.#components, order));
    return this.#programs[order].run(x);
  }

  evaluate(x: Point, out: number[] = []): number[] {
    const values = this.derivatives(x, 0);
    for (let c = 0; c < values.length; c++) out[c] = values[c];
    if (out.length > values.length) out.length = values.length;
    return out;
  }

  jacobian(x: Point): Matrix {
    const values = this.derivatives(x, 1);
    const [m, n] = [this.#components.length, this.#variables.length];
    return tabulate(m, (c) => tabulate(x.length, (i) => values[m + c * n + i]));
  }

  hessian(x: Point): Matrix[] {
    const values = this.derivatives(x, 2);
    const [m, n] = [this.#components.length, this.#variables.length];
    return tabulate(m, (c) =>
      tabulate(x.length, (i) => tabulate(x.length, (j) => values[m + (m + c * n + i) * n + j])),
    );
  }
}

/**
 * A formula, or one for each component, as a mapping with exact first and second derivatives.
 * The text is parsed, and never run as JavaScript.
 * @throws FormulaError with the position of a typo.
 */
export function parseFormula(formula: string | readonly string[], options: FormulaOptions = {}): Required<Mapping> {
  warnOfUnknownOptions("parseFormula", options, ["variables"]);
  const { variables } = options;
  const texts: readonly string[] = Array.isArray(formula) ? formula : [formula];
  if (texts.length === 0) throw new CurvedError("INVALID_ARGUMENT", "A mapping needs at least one formula");
  const isFine = (name: string, i: number): boolean => NAME.test(name) && variables?.indexOf(name) === i;
  if (variables !== undefined && !(Array.isArray(variables) && variables.length > 0 && variables.every(isFine))) {
    const message = `The option variables must be a list of different names, not ${JSON.stringify(variables)}`;
    throw new CurvedError("INVALID_ARGUMENT", message);
  }
  return Formula.parse(texts, variables);
}
