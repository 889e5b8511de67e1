import { quote } from "@curved/bytes";
import type { Cells } from "./cells.js";
import type { DeckSurface, Fail } from "./deck.js";
import { type Assembly, inInstance, type Placed, type Spend } from "./place.js";
import type { SetFinder } from "./sets.js";

/** The labels for the two sides of a shell or beam. CalculiX also numbers them, before a shell's edges. */
const SHEET_SIDES = /^(?:SPOS|SNEG|SP|SN|)$/;

/** Surfaces may combine surfaces that combine surfaces, this deep. */
const MOST_DEPTH = 100;

/** A side of an element, or a node, as a cell. If that is the `element` itself, `label` tells its side. */
export interface Facet {
  cell: number;
  label: string;
  element?: number;
}

/** By keys that are equal for the same side of the same element. */
type Facets = Map<string, Facet>;

/** The side that a label names, or undefined if it means the element itself. */
function sideOf(cells: Cells, element: number, label: string, fail: Fail): number | undefined {
  const { family } = cells.typeOf(element);
  const [, letter, digit] = /^(S|E|END)(\d)$/.exec(label) ?? [];
  const isNumbered = letter === "S" && (family === "beam" || (family === "shell" && Number(digit) <= 2));
  if (family !== "solid" && (SHEET_SIDES.test(label) || isNumbered)) return undefined;
  const side = Number(digit) - (family === "shell" && letter === "S" ? 3 : 1);
  if (cells.sidesOf(element)[side]) return side;
  throw fail(`a ${cells.typeOf(element).layout.type} has no face ${quote(label)}.`);
}

/** Counts the elements at each side, when a surface first asks for the free ones. */
function freeSides(cells: Cells): (element: number) => number[] {
  let counts: Map<string, number> | undefined;
  const keysOf = (element: number): string[] =>
    cells.sidesOf(element).map((_, side) => `${cells.dimensionOf(element)} ${cells.sideKey(element, side)}`);
  return (element) => {
    if (!counts) {
      counts = new Map();
      for (let e = 0; e < cells.elementCount; e++)
        for (const key of keysOf(e)) counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return keysOf(element).flatMap((key, side) => (counts?.get(key) === 1 ? [side] : []));
  };
}

/** Finds the facets of surfaces. */
export class SurfaceFinder {
  /** Whether a surface calls a shell's edges S3, S4 and so on. */
  countsShellEdges = false;
  readonly #assembly: Assembly;
  readonly #cells: Cells;
  readonly #sets: SetFinder;
  readonly #spend: Spend;
  readonly #freeOf: (element: number) => number[];
  readonly #known = new Map<Placed, Map<DeckSurface, Facets | undefined>>();

  constructor(assembly: Assembly, cells: Cells, sets: SetFinder, spend: Spend) {
    this.#assembly = assembly;
    this.#cells = cells;
    this.#sets = sets;
    this.#spend = spend;
    this.#freeOf = freeSides(cells);
  }

  /** Undefined if the mesh does not give the surface, or one that it combines. */
  facets(placed: Placed, surface: DeckSurface, depth: number = 0): Facets | undefined {
    if (surface.isForeign) return undefined;
    const known = this.#known.get(placed) ?? new Map<DeckSurface, Facets | undefined>();
    this.#known.set(placed, known);
    if (!known.has(surface)) {
      known.set(surface, surface.combine ? this.#combined(placed, surface, depth) : this.#listed(placed, surface));
    }
    return known.get(surface);
  }

  #listed(placed: Placed, { entries, ofNodes }: DeckSurface): Facets {
    const [cells, found]: [Cells, Facets] = [this.#cells, new Map()];
    const add = (facet: Facet): void => void found.set(`${facet.cell} ${facet.label}`, facet);
    const addSide = (element: number, side: number): void =>
      add({ cell: cells.side(element, side), label: "", element });
    for (const { member, side: label, fail } of entries) {
      const members = this.#sets.named(placed, ofNodes ? "node" : "element", member, fail);
      this.#spend(1 + 4 * members.length);
      for (const index of members) {
        const family = ofNodes ? undefined : cells.typeOf(index).family;
        if (ofNodes) add({ cell: cells.vertex(index), label: "" });
        else if (label === "EDGE" || (label === "" && (family === "solid" || family === "plane"))) {
          for (const side of this.#freeOf(index)) addSide(index, side);
        } else {
          const side = sideOf(cells, index, label, fail);
          this.countsShellEdges ||= family === "shell" && /^S\d/.test(label);
          if (side !== undefined) addSide(index, side);
          // Without a label, a surface has both sides.
          else for (const own of label ? [label] : ["SPOS", "SNEG"]) add({ cell: index, label: own, element: index });
        }
      }
    }
    return found;
  }

  #named(placed: Placed, text: string, fail: Fail, depth: number): Facets | undefined {
    if (depth > MOST_DEPTH) throw fail(`the surface ${quote(text)} is combined from itself.`);
    const keys = [false, true].map((ofNodes) => `${ofNodes} ${text.toUpperCase()}`);
    const [surface] = placed.scopes.flatMap(({ surfaces }) => keys.flatMap((key) => surfaces.get(key) ?? []));
    if (surface) return this.facets(placed, surface, depth + 1);
    const inner = inInstance(text, this.#assembly.instances);
    if (!inner) throw fail(`there is no surface ${quote(text)}.`);
    return this.#named(inner.placed, inner.rest, fail, depth + 1);
  }

  #combined(placed: Placed, { entries, combine }: DeckSurface, depth: number): Facets | undefined {
    let found: Facets | undefined;
    for (const { member, fail } of entries) {
      const other = this.#named(placed, member, fail, depth);
      if (!other) return undefined;
      this.#spend(1 + 4 * (other.size + (found?.size ?? 0)));
      if (!found || combine === "UNION") found = new Map([...(found ?? []), ...other]);
      else found = new Map([...found].filter(([key]) => other.has(key) === (combine === "INTERSECTION")));
    }
    return found ?? new Map();
  }
}
