// Symbolic differentiation in forward mode, and the change of side at an inner face.
import { CurvedError } from "@curved/core";
import { differenced } from "./differences.js";
import {
  add,
  type Callback,
  divide,
  gate,
  type Leaf,
  multiply,
  type Node,
  type Operation,
  operate,
  power,
  type Scalar,
  subtract,
  sumOfProducts,
  visiting,
} from "./scalar.js";
import type { Source } from "./source.js";

type Mapper = (scalar: Scalar) => Scalar;

/** The derivative of an operation by its first operand. At a kink it is 0. */
function slope(node: { op: Operation; a: Scalar; b: Scalar }): Scalar {
  const { op, a, b } = node;
  switch (op) {
    case "sqrt":
      return gate(operate("less", 0, a), divide(0.5, node));
    case "abs":
      return subtract(operate("less", 0, a), operate("less", a, 0));
    case "exp":
      return node;
    case "log":
      return divide(1, a);
    case "sin":
      return operate("cos", a);
    case "cos":
      return subtract(0, operate("sin", a));
    case "sinh":
      return operate("cosh", a);
    case "cosh":
      return operate("sinh", a);
    case "tanh":
      return subtract(1, multiply(node, node));
    case "asin":
    case "acos":
      return divide(op === "asin" ? 1 : -1, operate("sqrt", subtract(1, multiply(a, a))));
    case "pow":
      return gate(operate("less", 0, operate("abs", a)), multiply(b, power(a, subtract(b, 1))));
    default:
      return 0;
  }
}

function chainRule(node: Exclude<Node, Leaf>, da: Scalar, db: Scalar): Scalar {
  const { op, a, b } = node;
  if (da === 0 && db === 0) return 0;
  switch (op) {
    case "add":
    case "subtract":
      return operate(op, da, db);
    case "multiply":
      return add(multiply(da, b), multiply(a, db));
    case "divide":
      return multiply(subtract(da, multiply(node, db)), divide(1, b));
    case "gate":
      return gate(a, db);
    case "atan2":
      return multiply(subtract(multiply(b, da), multiply(a, db)), divide(1, sumOfProducts([a, b], [a, b])));
    case "pow":
      return add(multiply(slope(node), da), db === 0 ? 0 : multiply(multiply(node, operate("log", a)), db));
    default:
      return multiply(slope(node), da);
  }
}

/** The derivative that `special` gives for all leaves, and for the nodes whose derivative it knows better. */
function derivation(special: (node: Node, derive: Mapper) => Scalar | undefined): Mapper {
  return visiting<Scalar>(
    () => 0,
    (node, derive) => special(node, derive) ?? ("a" in node ? chainRule(node, derive(node.a), derive(node.b)) : 0),
  );
}

const knownGradients = new WeakMap<Node, () => readonly Scalar[]>();

/** Gives some scalars a gradient that is shorter than the one of the chain rule. */
export function knowGradients(scalars: readonly Scalar[], gradientOf: (index: number) => readonly Scalar[]): void {
  scalars.forEach((scalar, index) => {
    if (typeof scalar !== "number") knownGradients.set(scalar, () => gradientOf(index));
  });
}

/** The derivative by a world coordinate. Each source has it on the geometry that it was taken on. */
export function worldDerivative(axis: number): Mapper {
  const mirror = otherSide();
  return derivation((node, derive) => {
    const known = knownGradients.get(node);
    if (known) return known()[axis];
    if (node.op === "callback") {
      const { equals, args } = node.callback;
      if (equals) return derive(equals[node.component]);
      if (args.flat().every((arg) => derive(arg) === 0)) return 0;
      const message =
        "grad() cannot see into pointwise(): write the function with terms such as exp() and conditional()";
      throw new CurvedError("NOT_DIFFERENTIABLE", message);
    }
    if (node.op !== "source") return undefined;
    const { source, component, by, outside } = node;
    const dual = source.setting.dual().map((row) => (outside ? mirror(row[axis]) : row[axis]));
    return sumOfProducts(
      dual.map((_, i) => source.leaf(component, [...by, i], outside)),
      dual,
    );
  });
}

/** The Gateaux derivative by some sources, each in the direction of another. */
export function variation(directions: ReadonlyMap<Source, Source>): Mapper {
  const slopes = new Map<Callback, Callback[]>();
  return derivation((node, derive) => {
    if (node.op === "source") return directions.get(node.source)?.leaf(node.component, node.by, node.outside);
    if (node.op !== "callback") return undefined;
    const { callback, component } = node;
    const args = callback.args.flat();
    const partials = slopes.get(callback) ?? args.map((_, index) => differenced(callback, index));
    slopes.set(callback, partials);
    return sumOfProducts(
      args.map(derive),
      partials.map((partial) => ({ op: "callback", callback: partial, component })),
    );
  });
}

const mirroredCallbacks = new WeakMap<Callback, Callback>();
const mirroredLeaves = new WeakMap<Leaf, Leaf>();

function mirroredLeaf(leaf: Leaf, mirror: Mapper): Leaf {
  if (leaf.op === "source")
    return leaf.source.leaf(leaf.component, leaf.by, !leaf.outside && !leaf.source.setting.onFaces);
  if (leaf.op !== "callback") return { ...leaf, outside: !leaf.outside };
  const { args, equals } = leaf.callback;
  const callback = mirroredCallbacks.get(leaf.callback) ?? {
    ...leaf.callback,
    args: args.map((arg) => (Array.isArray(arg) ? arg.map(mirror) : mirror(arg))),
    equals: equals?.map(mirror),
  };
  mirroredCallbacks.set(leaf.callback, callback).set(callback, leaf.callback);
  return { ...leaf, callback };
}

/** The same scalar as the element behind an inner face sees it. */
export function otherSide(): Mapper {
  return visiting<Scalar>(
    (value) => value,
    (node, mirror) => {
      if ("a" in node) {
        const mirrored = operate(node.op, mirror(node.a), mirror(node.b));
        const known = knownGradients.get(node);
        if (known) knowGradients([mirrored], () => known().map(mirror));
        return mirrored;
      }
      const mirrored = mirroredLeaves.get(node) ?? mirroredLeaf(node, mirror);
      mirroredLeaves.set(node, mirrored).set(mirrored, node);
      return mirrored;
    },
  );
}
