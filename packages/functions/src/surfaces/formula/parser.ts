import { CurvedError } from "@curved/core";
import { FormulaError, similarName } from "./formula-error.js";
import type { Graph, Node } from "./graph.js";
import { CONSTANTS, FUNCTIONS } from "./vocabulary.js";

const MAX_LENGTH = 20_000;
const MAX_NESTING = 200;

export const NAME: RegExp = /^[\p{L}_][\p{L}\d_]*$/u;
const NUMBER = /^\.?\d/;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\d_]*|\*\*|\S/gu;

/** The end of the formula has no text. */
interface Token {
  text: string;
  index: number;
}

/**
 * Reads a formula into a graph, by recursive descent:
 *
 *     sum = product {("+" | "-") product}        product = signed {("*" | "/") signed}
 *     signed = ("+" | "-") signed | power        power = atom [("^" | "**") signed]
 */
export class Parser {
  readonly #text: string;
  readonly #graph: Graph;
  readonly #variables: readonly string[];
  readonly #tokens: Token[];
  #at = 0;
  #depth = 0;

  constructor(text: string, graph: Graph, variables: readonly string[]) {
    if (typeof text !== "string") throw new CurvedError("INVALID_ARGUMENT", `A formula must be text, not ${text}`);
    if (text.length > MAX_LENGTH) {
      throw new CurvedError("LIMIT_EXCEEDED", `The formula has ${text.length} characters; the limit is ${MAX_LENGTH}`);
    }
    this.#text = text;
    this.#graph = graph;
    this.#variables = variables;
    this.#tokens = Array.from(text.matchAll(TOKEN), (match) => ({ text: match[0], index: match.index }));
    this.#tokens.push({ text: "", index: text.length });
  }

  /** The whole text. An equation `a = b`, where allowed, is a - b. */
  parse(allowsEquation: boolean): Node {
    let node = this.#sum();
    if (allowsEquation && this.#take("=")) node = this.#graph.subtract(node, this.#sum());
    if (!this.#take("")) throw this.#unexpected();
    return node;
  }

  #take(...texts: string[]): Token | undefined {
    return texts.includes(this.#tokens[this.#at].text) ? this.#tokens[this.#at++] : undefined;
  }

  #fault({ text, index }: Token, fault: string, advice?: string): FormulaError {
    return new FormulaError(this.#text, index, text.length, fault, advice);
  }

  /** The fault where an operator or the end of a group should come. */
  #unexpected(): FormulaError {
    const token = this.#tokens[this.#at];
    const { text } = token;
    if (text === ")") return this.#fault(token, "Unmatched closing parenthesis");
    if (text === "(" || NAME.test(text) || NUMBER.test(text)) {
      return this.#fault(token, "Missing operator", "write a product with *, as in 2*x");
    }
    const advice = text === "," ? "write decimals with a point" : "the operators are + - * / ^ and **";
    return this.#fault(token, "Unexpected character", advice);
  }

  /** `node`, unless it is a constant such as 1/0. */
  #finite(token: Token, node: Node): Node {
    const value = this.#graph.valueOf(node) ?? 0;
    if (Number.isFinite(value)) return node;
    throw this.#fault(token, `A constant term is ${value}`);
  }

  #sum(): Node {
    let node = this.#product();
    for (let sign = this.#take("+", "-"); sign; sign = this.#take("+", "-")) {
      node = this.#finite(sign, this.#graph[sign.text === "+" ? "add" : "subtract"](node, this.#product()));
    }
    return node;
  }

  #product(): Node {
    let node = this.#signed();
    for (let sign = this.#take("*", "/"); sign; sign = this.#take("*", "/")) {
      const right = this.#signed();
      if (sign.text === "/" && right === this.#graph.zero) throw this.#fault(sign, "Division by zero");
      node = this.#finite(sign, this.#graph[sign.text === "*" ? "multiply" : "divide"](node, right));
    }
    return node;
  }

  /** Every recursion passes through here. */
  #signed(): Node {
    if (this.#depth++ > MAX_NESTING) {
      const where = `position ${this.#tokens[this.#at].index + 1}`;
      throw new CurvedError("LIMIT_EXCEEDED", `The formula is nested more than ${MAX_NESTING} levels deep at ${where}`);
    }
    const sign = this.#take("+", "-");
    const node = sign ? this.#signed() : this.#power();
    this.#depth--;
    return sign?.text === "-" ? this.#graph.negate(node) : node;
  }

  #power(): Node {
    const base = this.#atom();
    const sign = this.#take("^", "**");
    return sign ? this.#finite(sign, this.#graph.power(base, this.#signed())) : base;
  }

  #atom(): Node {
    const token = this.#tokens[this.#at++];
    if (NUMBER.test(token.text)) return this.#finite(token, this.#graph.constant(Number(token.text)));
    if (NAME.test(token.text)) return this.#named(token);
    if (token.text !== "(") {
      throw this.#fault(
        token,
        token.text ? "Unexpected character" : "Unexpected end",
        "expected a number, a name or (",
      );
    }
    const node = this.#sum();
    this.#close(token);
    return node;
  }

  #close(opening: Token): void {
    if (this.#take(")")) return;
    throw this.#take("") ? this.#fault(opening, "Unclosed parenthesis") : this.#unexpected();
  }

  #named(token: Token): Node {
    const name = token.text;
    if (this.#variables.includes(name)) return this.#variables.indexOf(name);
    const constant = CONSTANTS.get(name);
    if (constant !== undefined) return this.#graph.constant(constant);
    const f = FUNCTIONS.get(name);
    if (!f) throw this.#fault(token, "Unknown name", this.#adviceOn(name));
    const opening = this.#take("(");
    if (!opening) throw this.#fault(token, "Function without parentheses", `write ${name}(...)`);
    const args = [this.#sum()];
    while (this.#take(",")) args.push(this.#sum());
    this.#close(opening);
    if (f.arity ? args.length !== f.arity : args.length < 2) {
      throw this.#fault(
        token,
        "Wrong number of arguments",
        `${name} takes ${f.arity ?? "2 or more"}, not ${args.length}`,
      );
    }
    return this.#finite(token, f.build(this.#graph, args));
  }

  #adviceOn(name: string): string {
    const variables = this.#variables;
    const isProduct = name.length < 9 && [...name].every((letter) => variables.includes(letter));
    const similar = isProduct
      ? [...name].join("*")
      : similarName(name, [...variables, ...CONSTANTS.keys(), ...FUNCTIONS.keys()]);
    if (similar) return `did you mean ${similar}?`;
    const isCall = this.#tokens[this.#at].text === "(";
    return isCall
      ? `the functions are ${[...FUNCTIONS.keys()].join(", ")}`
      : `the variables are ${variables.join(", ")}`;
  }
}
