import type { CellGroup } from "@curved/functions";
import type { AbaqusMesh } from "../abaqus-mesh.js";
import { listOf } from "../list-of.js";
import type { Cells } from "./cells.js";
import type { DeckSet } from "./deck.js";
import type { Assembly, Placed, Spend } from "./place.js";
import { ascending, type Kind, SetFinder } from "./sets.js";
import { SurfaceFinder } from "./surfaces.js";

/** What a group takes in memory beside its cells, in numbers. */
const GROUP_NUMBERS = 64;

/** The sets and surfaces of all instances as groups, one for each dimension that they have cells of. */
export function groupsOf(
  assembly: Assembly,
  cells: Cells,
  spend: Spend,
  warnings: string[],
): Pick<AbaqusMesh, "groups" | "surfaces" | "unsortedSets" | "countsShellEdges"> {
  const { root, instances } = assembly;
  const finder = new SetFinder(assembly, (cell) => cells.ownNodes(cell), spend, warnings);
  const surfaceFinder = new SurfaceFinder(assembly, cells, finder, spend);
  const vertices = (points: Int32Array): Int32Array => points.map((point) => cells.vertex(point));

  const all = [...instances.values(), root];
  const lost: string[] = [];
  const surfaceLists = all.map((placed) =>
    placed.scopes
      .flatMap(({ surfaces }) => [...surfaces.values()])
      .flatMap((surface) => {
        const facets = surfaceFinder.facets(placed, surface);
        if (!facets) lost.push(surface.name);
        return facets ? [{ surface, facets: [...facets.values()] }] : [];
      }),
  );
  if (lost.length > 0)
    warnings.push(`Analytical, cropped and other surfaces that list no faces are left out: ${listOf(lost)}`);
  const namesOf = ({ scopes }: Placed): string[] =>
    scopes
      .flatMap(({ sets, surfaces }) => [...sets.node.values(), ...sets.element.values(), ...surfaces.values()])
      .map(({ name }) => name.toUpperCase());
  const rootNames = new Set(namesOf(root));
  const result: ReturnType<typeof groupsOf> = {
    groups: [],
    surfaces: new Map(),
    unsortedSets: new Map(),
    countsShellEdges: surfaceFinder.countsShellEdges,
  };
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
    for (const { surface, facets } of surfaceLists[i]) {
      // An element that is there with both sides has no label.
      const found = new Map<number, string>();
      for (const { cell, label } of facets) found.set(cell, found.has(cell) ? "" : label);
      const ends = facets.flatMap(({ cell, element }) =>
        element !== undefined && cells.dimensionOf(cell) === 0 ? [{ element, point: cells.pointOf(cell) }] : [],
      );
      for (const { tag, dimension, cells: own } of add(
        placed,
        surface.name,
        Int32Array.from(found.keys()).sort(),
        surface.ofNodes ? 0 : highest - 1,
      )) {
        const hasElements = own.some((cell) => cell < cells.elementCount);
        result.surfaces.set(
          tag,
          hasElements
            ? { sides: Array.from(own, (cell) => found.get(cell) as string) }
            : dimension === 0 && ends.length > 0
              ? { ends }
              : {},
        );
      }
    }
  });
  for (const placed of all) {
    for (const { name, isUnsorted } of setsOf(placed, "node")) {
      const points = finder.members(placed, "node", name);
      const [{ tag }] = add(placed, name, ascending(vertices(points)), 0);
      if (isUnsorted) result.unsortedSets.set(tag, points);
    }
  }
  return result;
}
