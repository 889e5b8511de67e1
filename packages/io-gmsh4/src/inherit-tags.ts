import { CurvedError } from "@curved/core";
import { lagrangeBasis } from "@curved/geometry";
import type { Grid, ParentLink, ReferenceGrid } from "@curved/grid";
import type { GmshTags, PeriodicLink } from "./gmsh-mesh.js";
import { renumberLinks, transformKey } from "./periodic.js";

function keyOf(points: readonly number[]): string {
  return points.toSorted((a, b) => a - b).join();
}

/** For each point that a refinement put between `linked` points alone: those points. */
function supportsOf({ topology }: ReferenceGrid, link: ParentLink, linked: Set<number>): Map<number, number[]> {
  const { grid, elements, placements, localGeometries } = link;
  const { corners, cornerStride, pointCount } = grid.topology;
  const supports = new Map<number, number[]>();
  topology.corners.forEach((point, slot) => {
    if (point < pointCount || supports.has(point)) return;
    const e = Math.floor(slot / topology.cornerStride);
    const own = corners.subarray(elements[e] * cornerStride, (elements[e] + 1) * cornerStride);
    if (!own.some((p) => linked.has(p))) return;
    const local = localGeometries[placements[e]].corners()[slot % topology.cornerStride];
    const values = lagrangeBasis(grid.topology.elementType(elements[e]), 1).values(local);
    const support = [...own].filter((_, j) => values[j] > 1e-9);
    if (support.every((p) => linked.has(p))) supports.set(point, support);
  });
  return supports;
}

/** The links of a grid's parent, with a pair for each new point: the middle of an edge repeats that of its image. */
function refinedLinks(
  links: readonly PeriodicLink[],
  grid: ReferenceGrid,
  link: ParentLink,
  warnings: Set<string>,
): PeriodicLink[] {
  const supports = supportsOf(grid, link, new Set(links.flatMap(({ pairs }) => [...pairs])));
  const between = new Map([...supports].map(([point, support]) => [keyOf(support), point]));
  const [paired, reached] = [new Set<string>(), new Set<number>()];
  const refined = links.map((own) => {
    // The ends of a periodic curve may be in links of their own.
    const images = new Map<number, number>();
    for (const { pairs } of [...links.filter((other) => transformKey(other) === transformKey(own)), own]) {
      for (let i = 0; i < pairs.length; i += 2) images.set(pairs[i], pairs[i + 1]);
    }
    const members = new Set(own.pairs);
    const pairs = [...own.pairs];
    for (const [point, support] of own.dimension > 0 ? supports : []) {
      const image = support.some((p) => members.has(p))
        ? between.get(keyOf(support.map((p) => images.get(p) ?? -1)))
        : undefined;
      if (image === undefined || paired.has(`${point} ${image}`)) continue;
      paired.add(`${point} ${image}`);
      reached.add(point).add(image);
      pairs.push(point, image);
    }
    return { ...own, pairs: Int32Array.from(pairs) };
  });
  if (grid.size() < link.grid.size() * 2 ** grid.dimension && reached.size < supports.size) {
    warnings.add("Local refinement has put points near a periodic side that have no partner on the other");
  }
  return refined;
}

/** The links of a grid's parent, between the points that a part or a reoriented copy has kept. */
function keptLinks(
  links: readonly PeriodicLink[],
  { topology, dimension }: ReferenceGrid,
  link: ParentLink,
): PeriodicLink[] {
  const parent = link.grid.topology;
  const numbers = new Int32Array(parent.pointCount).fill(-1);
  link.elements.forEach((element, e) => {
    const basis = lagrangeBasis(parent.elementType(element), 1);
    link.localGeometries[link.placements[e]].corners().forEach((local, j) => {
      const corner = basis.indexOf(Array.from(local, (x) => Math.round(x) + 0));
      numbers[parent.corners[element * parent.cornerStride + corner]] = topology.corners[e * topology.cornerStride + j];
    });
  });
  return renumberLinks(links, numbers).filter((own) => own.dimension < dimension && own.pairs.length > 0);
}

function inherited(
  tags: Partial<GmshTags>,
  source: Grid,
  grid: ReferenceGrid,
  warnings: Set<string>,
): Partial<GmshTags> {
  if (grid.topology === source.topology) return tags;
  const link = grid.parentLink;
  if (!link && grid.size() === source.size() && grid.topology.pointCount === source.topology.pointCount) return tags;
  if (!link) throw new CurvedError("INVALID_ARGUMENT", "The grid was not derived from the one that has the tags");
  const { entityTags, partitions, ghosts, periodicLinks } = inherited(tags, source, link.grid, warnings);
  const copies = new Set(ghosts);
  return {
    entityTags: entityTags && link.elements.map((e) => entityTags[e]),
    partitions: partitions && link.elements.map((e) => partitions[e]),
    ghosts: ghosts && link.elements.map((_, e) => e).filter((e) => copies.has(link.elements[e])),
    periodicLinks: periodicLinks?.length
      ? (link.refinement ? refinedLinks : keptLinks)(periodicLinks, grid, link, warnings)
      : periodicLinks,
  };
}

/**
 * The tags of `source` for a grid that was derived from it, such as a refinement. Elements inherit theirs, and new
 * points on periodic sides are paired.
 */
export function inheritGmshTags(
  tags: Partial<GmshTags>,
  source: Grid,
  grid: Grid,
): Partial<GmshTags> & { warnings: string[] } {
  const warnings = new Set<string>();
  const { entityTags, partitions, ghosts, periodicLinks } = inherited(tags, source, grid.referenceGrid, warnings);
  return { entityTags, partitions, ghosts, periodicLinks, warnings: [...warnings] };
}
