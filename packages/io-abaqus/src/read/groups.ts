import { quote } from "@curved/bytes";
import type { CellGroup } from "@curved/functions";
import type { AbaqusMesh } from "../abaqus-mesh.js";
import type { Cells } from "./cells.js";
import type { DeckSet, DeckSurface, Fail } from "./deck.js";
import type { Assembly, Placed, Spend } from "./place.js";
import { type Kind, SetFinder } from "./sets.js";

/** The labels for the two sides of a shell or beam. CalculiX also numbers them, before a shell's edges. */
const SHEET_SIDES = /^(?:SPOS|SNEG|SP|SN|)$/;

/** What a group takes in memory beside its cells, in numbers. */
const GROUP_NUMBERS = 64;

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

/** The sets and surfaces of all instances as groups, one for each dimension that they have cells of. */
export function groupsOf(
  assembly: Assembly,
  cells: Cells,
  spend: Spend,
  warnings: string[],
): Pick<AbaqusMesh, "groups" | "surfaces" | "countsShellEdges"> {
  const { root, instances } = assembly;
  const finder = new SetFinder(assembly, (cell) => cells.ownNodes(cell), spend, warnings);
  let countsShellEdges = false;
  const freeOf = freeSides(cells);
  const vertices = (points: Int32Array): Int32Array => points.map((point) => cells.vertex(point));

  /** The cells, each with the label of its side if it is an element. */
  const surfaceCells = (placed: Placed, { entries, ofNodes }: DeckSurface): Map<number, string> => {
    const found = new Map<number, string>();
    for (const { member, side: label, fail } of entries) {
      const members = finder.named(placed, ofNodes ? "node" : "element", member, fail, true);
      spend(1 + 4 * members.length);
      for (const index of members) {
        const { family } = ofNodes ? { family: undefined } : cells.typeOf(index);
        if (ofNodes) found.set(cells.vertex(index), "");
        else if (label === "EDGE" || (label === "" && (family === "solid" || family === "plane"))) {
          for (const side of freeOf(index)) found.set(cells.side(index, side), "");
        } else {
          const side = sideOf(cells, index, label, fail);
          countsShellEdges ||= family === "shell" && /^S\d/.test(label);
          if (side !== undefined) found.set(cells.side(index, side), "");
          // Without a label, a surface has both sides.
          else found.set(index, (found.get(index) ?? label) === label ? label : "");
        }
      }
    }
    return found;
  };

  const all = [...instances.values(), root];
  const surfaceLists = all.map((placed) =>
    placed.scopes
      .flatMap(({ surfaces }) => [...surfaces.values()])
      .map((surface) => ({ surface, found: surfaceCells(placed, surface) })),
  );
  const namesOf = ({ scopes }: Placed): string[] =>
    scopes
      .flatMap(({ sets, surfaces }) => [...sets.node.values(), ...sets.element.values(), ...surfaces.values()])
      .map(({ name }) => name.toUpperCase());
  const rootNames = new Set(namesOf(root));
  const result: ReturnType<typeof groupsOf> = { groups: [], surfaces: new Map(), countsShellEdges };
  const add = (placed: Placed, own: string, members: Int32Array, emptyDimension: number): CellGroup[] => {
    // The name of a lone instance tells nothing.
    const isQualified = placed !== root && (instances.size > 1 || rootNames.has(own.toUpperCase()));
    const name = isQualified ? `${placed.name}.${own}` : own;
    spend(GROUP_NUMBERS);
    const parts = [3, 2, 1, 0].map((dimension) => ({
      dimension,
      cells: members.filter((cell) => cells.dimensionOf(cell) === dimension),
    }));
    return parts
      .filter((part) => (members.length > 0 ? part.cells.length > 0 : part.dimension === emptyDimension))
      .map((part) => result.groups[result.groups.push({ ...part, tag: result.groups.length + 1, name }) - 1]);
  };
  const highest = assembly.types.reduce(
    (most, { type }) => Math.max(most, { solid: 3, shell: 2, plane: 2, beam: 1 }[type.family]),
    0,
  );
  const isHidden = (set: DeckSet): boolean =>
    set.origin === "added" || (set.origin === "internal" && finder.ofSurfaces.has(set));
  const setsOf = ({ scopes }: Placed, kind: Kind): DeckSet[] =>
    [...new Map(scopes.flatMap(({ sets }) => [...sets[kind]])).values()].filter((set) => !isHidden(set));
  for (const placed of all) {
    for (const { name } of setsOf(placed, "element"))
      add(placed, name, finder.members(placed, "element", name), highest);
  }
  all.forEach((placed, i) => {
    for (const { surface, found } of surfaceLists[i]) {
      for (const { tag, cells: own } of add(
        placed,
        surface.name,
        Int32Array.from(found.keys()).sort(),
        surface.ofNodes ? 0 : highest - 1,
      )) {
        const hasElements = own.some((cell) => cell < cells.elementCount);
        result.surfaces.set(tag, hasElements ? { sides: Array.from(own, (cell) => found.get(cell) as string) } : {});
      }
    }
  });
  for (const placed of all) {
    for (const { name } of setsOf(placed, "node"))
      add(placed, name, vertices(finder.members(placed, "node", name)).sort(), 0);
  }
  return result;
}
