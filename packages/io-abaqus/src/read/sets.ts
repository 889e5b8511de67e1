import { NumberList, quote } from "@curved/bytes";
import type { DeckSet, Fail, SetPart } from "./deck.js";
import { type Assembly, inInstance, type Placed, type Spend } from "./place.js";

export type Kind = "node" | "element";

/** Sets may name sets that name sets, this deep. */
const MOST_DEPTH = 100;

export function ascending(values: Int32Array): Int32Array {
  let i = 1;
  while (i < values.length && values[i - 1] < values[i]) i++;
  return i >= values.length ? values : values.sort().filter((value, j) => value !== values[j - 1]);
}

/** Finds the points and cells of sets, which may be named before they or their members are defined. */
export class SetFinder {
  /** The sets that surfaces are made of. */
  readonly ofSurfaces: Set<DeckSet> = new Set();
  readonly #assembly: Assembly;
  readonly #nodesOf: (cell: number) => Int32Array;
  readonly #spend: Spend;
  readonly #warnings: string[];
  readonly #known = new Map<Placed, Map<string, Int32Array>>();
  #depth = 0;

  constructor(assembly: Assembly, nodesOf: (cell: number) => Int32Array, spend: Spend, warnings: string[]) {
    this.#assembly = assembly;
    this.#nodesOf = nodesOf;
    this.#spend = spend;
    this.#warnings = warnings;
  }

  #definitions({ scopes }: Placed, kind: Kind, name: string): DeckSet[] {
    return scopes.flatMap(({ sets }) => sets[kind].get(name.toUpperCase()) ?? []);
  }

  /** The members of a number or a set, of `placed` or as "instance.name". A part of a set asks, or else a surface. */
  named(placed: Placed, kind: Kind, text: string, fail: Fail, asking?: SetPart): Int32Array {
    const sets = this.#definitions(placed, kind, text);
    if (!asking) for (const set of sets) this.ofSurfaces.add(set);
    if (sets.length > 0) return this.members(placed, kind, text, asking);
    if (/^\+?\d+$/.test(text)) {
      const index = placed[kind].indexOf(Number(text));
      if (index === -1) throw fail(`there is no ${kind} ${text}.`);
      return index < 0 ? new Int32Array(0) : Int32Array.of(index);
    }
    const { instances, name, root } = this.#assembly;
    const inAssembly = placed === root && name && text.slice(0, name.length + 1).toUpperCase() === `${name}.`;
    const inner = inInstance(text, instances) ?? (inAssembly && { placed, rest: text.slice(name.length + 1) });
    if (!inner) throw fail(`there is no ${kind} set ${quote(text)}.`);
    return this.named(inner.placed, kind, inner.rest, fail, asking);
  }

  /**
   * The points or cells of a set, ascending unless it is unsorted. As in the solvers, the part of another set that is
   * `asking` gets it as it stands at that line. It gets all of a set that is defined only later.
   */
  members(placed: Placed, kind: Kind, name: string, asking?: SetPart): Int32Array {
    const sets = this.#definitions(placed, kind, name);
    const all = sets.flatMap((set) => set.parts);
    this.#spend(all.length);
    // A set that names itself gains nothing by that.
    if (asking && all.includes(asking)) return new Int32Array(0);
    const earlier = all.filter(({ position }) => position < (asking?.position ?? Infinity));
    const parts = earlier.length > 0 ? earlier : all;
    const known = this.#known.get(placed) ?? new Map<string, Int32Array>();
    this.#known.set(placed, known);
    const key = `${kind} ${parts.length} ${name.toUpperCase()}`;
    if (!known.has(key)) {
      // Sets may name each other in a circle.
      known.set(key, new Int32Array(0));
      const list = new NumberList(Int32Array);
      if (++this.#depth > MOST_DEPTH)
        throw parts[0].fail(`sets name each other more than ${MOST_DEPTH} deep.`, "LIMIT_EXCEEDED");
      const lacking = parts.flatMap((part) => this.#add(placed, kind, part, list) ?? []);
      this.#depth--;
      if (lacking.length > 0)
        this.#warnings.push(`The set ${quote(name)} lists ${kind}s that the deck lacks, such as ${kind} ${lacking[0]}`);
      known.set(key, sets.some((set) => set.isUnsorted) ? list.values() : ascending(list.values()));
    }
    return known.get(key) as Int32Array;
  }

  /** Appends the members of a part, and returns the first number that it lists in vain. */
  #add(home: Placed, kind: Kind, part: SetPart, list: NumberList<Int32Array>): number | undefined {
    const { ranges, names, elementSet, instance, fail } = part;
    const placed = instance ? this.#assembly.instances.get(instance.toUpperCase()) : home;
    if (!placed) throw fail(`there is no instance ${quote(instance as string)}.`);
    const { numbers, indexOf } = placed[kind];
    const append = (members: Int32Array): void => {
      this.#spend(members.length);
      const at = list.extend(members.length);
      list.data.set(members, at);
    };
    const listed = part.numbers.values().map(indexOf);
    append(listed.filter((index) => index >= 0));
    for (const { first, last, step } of ranges) {
      // A range may have gaps, and be far longer than the deck.
      const count = Math.floor((last - first) / step) + 1;
      this.#spend(Math.min(count, numbers.length));
      const candidates =
        count > numbers.length
          ? numbers.filter((number) => number >= first && number <= last && (number - first) % step === 0)
          : new Int32Array(count).map((_, i) => first + i * step);
      append(candidates.map(indexOf).filter((index) => index >= 0));
    }
    const ofElements = (name: string): void => {
      for (const cell of this.named(placed, "element", name, fail, part)) append(this.#nodesOf(cell));
    };
    if (elementSet) ofElements(elementSet);
    for (const name of names) {
      if (elementSet === "") ofElements(name);
      else append(this.named(placed, kind, name, fail, part));
    }
    return listed.includes(-1) ? part.numbers.data[listed.indexOf(-1)] : undefined;
  }
}
