import { NumberList, quote, TagMap } from "@curved/bytes";
import type { IncompleteBlock } from "@curved/functions";
import type { DeckType } from "../element-types.js";
import type { Deck, ElementRun, Fail, Motion, Scope } from "./deck.js";
import { placement } from "./motions.js";

/** Books numbers before they are made, so that a small deck cannot fill the memory. */
export type Spend = (numbers: number) => void;

/** The nodes or the elements of an instance. */
export interface Numbering {
  numbers: Int32Array;
  /** The point or cell with a number: -1 if there is none, and {@link SKIPPED} if its type is not supported. */
  indexOf(number: number): number;
}

export const SKIPPED = -2;

/** An instance with its part, or the deck outside of all instances, at its place in the mesh. */
export interface Placed {
  name: string;
  scopes: Scope[];
  node: Numbering;
  element: Numbering;
}

/** The nodes and elements of all instances. */
export interface Assembly {
  points: Float64Array;
  blocks: IncompleteBlock[];
  /** For each block. */
  types: { name: string; type: DeckType }[];
  nodeNumbers: Int32Array;
  elementNumbers: Int32Array;
  /** For the beams that name one, the point that turns the cross-section. */
  sectionPoints: Map<number, number>;
  /** The name of the assembly in upper case, which may stand before that of an instance. */
  name: string | undefined;
  root: Placed;
  /** By their names in upper case. */
  instances: Map<string, Placed>;
}

function joined(parts: Int32Array[]): Int32Array {
  if (parts.length === 1) return parts[0];
  const all = new NumberList(Int32Array);
  for (const part of parts) {
    const at = all.extend(part.length);
    all.data.set(part, at);
  }
  return all.values();
}

/** The numbers of all instances. If any two share one, each instance's move beyond those before it. */
function distinct(lists: Int32Array[]): Int32Array {
  const filled = lists.filter((list) => list.length > 0);
  const all = joined(filled);
  if (filled.length < 2 || !new TagMap(new Float64Array(all)).repeats) return all;
  let [at, highest] = [0, 0];
  for (const list of filled) {
    const shift = highest;
    for (const number of list) {
      all[at++] = number + shift;
      highest = Math.max(highest, number + shift);
    }
  }
  return highest < 2 ** 31 ? all : all.map((_, i) => i + 1);
}

/** The instances, or if there are none each part once, and then the rest of the deck. */
function unitsOf(
  { root, parts, instances }: Deck,
  warnings: string[],
): { name: string; scopes: Scope[]; move?: Motion }[] {
  const units = [...instances.values()].map(({ scope, part, placement: lines, fail }) => {
    const own = parts.get(part.toUpperCase());
    if (!own) throw fail(`there is no part ${quote(part)}.`);
    return { name: scope.name, scopes: [own, scope], move: lines.length > 0 ? placement(lines, fail) : undefined };
  });
  const used = new Set(units.map(({ scopes }) => scopes[0]));
  const unused = [...parts.values()].filter((part) => !used.has(part) && part.elementNumbers.length > 0);
  const rest = { name: "", scopes: [root] };
  if (units.length === 0) return [...unused.map((part) => ({ name: part.name, scopes: [part] })), rest];
  if (unused.length > 0)
    warnings.push(`Parts without an instance are left out: ${unused.length}, first ${quote(unused[0].name)}`);
  return [...units, rest];
}

/** Of nodes with one number the last counts, as in the solvers: the first gets its place. */
function nodeNumbering(numbers: Int32Array, points: Float64Array, first: number, warnings: string[]): Numbering {
  const map = new TagMap(new Float64Array(numbers));
  let moved: number | undefined;
  for (let n = 0; map.repeats && n < numbers.length; n++) {
    const [from, to] = [3 * (first + n), 3 * (first + map.indexOf(numbers[n]))];
    if ([0, 1, 2].some((c) => points[from + c] !== points[to + c])) moved ??= numbers[n];
    points.copyWithin(to, from, from + 3);
  }
  if (moved !== undefined)
    warnings.push(`Some nodes, such as node ${moved}, are defined at several places: the last counts`);
  return {
    numbers,
    indexOf(number) {
      const index = map.indexOf(number);
      return index < 0 ? -1 : first + index;
    },
  };
}

/** The instance and the rest of a name such as "Wing-1.12". */
export function inInstance(text: string, instances: Map<string, Placed>): { placed: Placed; rest: string } | undefined {
  for (let dot = text.indexOf("."); dot >= 0; dot = text.indexOf(".", dot + 1)) {
    const placed = instances.get(text.slice(0, dot).toUpperCase());
    if (placed) return { placed, rest: text.slice(dot + 1) };
  }
  return undefined;
}

/** The point of "instance.number", or -1. */
function foreignPoint(text: string, instances: Map<string, Placed>): number {
  const found = inInstance(text, instances);
  return found ? found.placed.node.indexOf(Number(found.rest)) : -1;
}

function blockOf(run: ElementRun, scope: Scope, node: Numbering, instances: Map<string, Placed>): IncompleteBlock {
  const { type, order, positions, space } = (run.type as DeckType).layout;
  const [given, size] = [run.nodes.values(), positions.length];
  const places = space ? positions.map((_, n) => n) : positions;
  const nodes = new Int32Array(given.length);
  for (let at = 0; at < given.length; at += size) {
    for (let n = 0; n < size; n++) {
      const number = given[at + n];
      const point = number < 0 ? foreignPoint(scope.foreignNodes[~number], instances) : node.indexOf(number);
      nodes[at + places[n]] = point;
      if (point >= 0) continue;
      const element = scope.elementNumbers.data[run.first + at / size];
      const missing = number < 0 ? quote(scope.foreignNodes[~number]) : number;
      throw run.fail(`element ${element} refers to node ${missing}, which the deck does not have.`);
    }
  }
  return { type, order, nodes, ...(space && { space }) };
}

/** Puts the instances in their places, and the nodes of the elements into Curved's order. */
export function assemble(deck: Deck, spend: Spend, fail: Fail, warnings: string[]): Assembly {
  const units = unitsOf(deck, warnings);
  const scopes = units.flatMap((unit) => unit.scopes);
  for (const { points, runs } of scopes) spend(runs.reduce((sum, { nodes }) => sum + 1 + nodes.length, points.length));
  const points = new Float64Array(scopes.reduce((sum, scope) => sum + scope.points.length, 0));
  const [blocks, types]: [IncompleteBlock[], Assembly["types"]] = [[], []];
  const instances = new Map<string, Placed>();
  const [elementLists, skipped] = [[] as Int32Array[], new Map<string, number>()];
  const sectionPoints = new Map<number, number>();
  let [at, cellCount] = [0, 0];
  const placed = units.map(({ name, scopes, move }): Placed => {
    const start = at;
    for (const scope of scopes) {
      points.set(scope.points.values(), at);
      at += scope.points.length;
    }
    for (let p = start; move && p < at; p += 3) move(points, p);
    const node = nodeNumbering(
      joined(scopes.map(({ nodeNumbers }) => nodeNumbers.values())),
      points,
      start / 3,
      warnings,
    );
    const numbers = joined(scopes.map(({ elementNumbers }) => elementNumbers.values()));
    const cells = new Int32Array(numbers.length).fill(SKIPPED);
    let e = 0;
    for (const scope of scopes) {
      for (const run of scope.runs.filter(({ count }) => count > 0)) {
        if (run.type) {
          blocks.push(blockOf(run, scope, node, instances));
          types.push({ name: run.name, type: run.type });
          for (const [i, text] of run.sectionNodes) {
            const point = /^\d+$/.test(text) ? node.indexOf(Number(text)) : foreignPoint(text, instances);
            if (point >= 0) sectionPoints.set(cellCount + i, point);
            else if (Number(text) !== 0)
              warnings.push("Some beams name a node for their cross-section that the deck lacks");
          }
          for (let i = 0; i < run.count; i++) cells[e + i] = cellCount++;
        } else skipped.set(run.name, (skipped.get(run.name) ?? 0) + run.count);
        e += run.count;
      }
    }
    const map = new TagMap(new Float64Array(numbers));
    if (map.repeats)
      throw fail(`two elements have the number ${numbers.find((number, i) => map.indexOf(number) !== i)}.`);
    elementLists.push(cells.includes(SKIPPED) ? numbers.filter((_, i) => cells[i] >= 0) : numbers);
    const own = {
      name,
      scopes,
      node,
      element: { numbers, indexOf: (number: number) => cells[map.indexOf(number)] ?? -1 },
    };
    if (name) instances.set(name.toUpperCase(), own);
    return own;
  });
  const list = [...skipped]
    .slice(0, 10)
    .map(([name, count]) => `${count} of the type ${quote(name)}`)
    .join(", ");
  if (blocks.length === 0) {
    if (list)
      throw fail(
        `the deck has no solids, shells, plane elements or beams, only elements such as ${list}.`,
        "UNSUPPORTED",
      );
    throw fail("the deck has no elements. It may be cut short, or meant to be included in another.");
  }
  if (list) warnings.push(`Elements that are no solids, shells, plane elements or beams are left out: ${list}`);
  const [nodeNumbers, elementNumbers] = [placed.map(({ node }) => node.numbers), elementLists].map(distinct);
  return {
    points,
    blocks,
    types,
    nodeNumbers,
    elementNumbers,
    sectionPoints,
    name: deck.assemblyName,
    root: placed[placed.length - 1],
    instances,
  };
}
