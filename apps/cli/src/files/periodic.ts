import { lagrangeBasis } from "@curved/geometry";
import type { ParentLink, ReferenceGrid } from "@curved/grid";
import type { PeriodicLink } from "@curved/io-gmsh4";
import { printWarning } from "@curved/terminal";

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
export function refinedLinks(links: readonly PeriodicLink[], grid: ReferenceGrid, link: ParentLink): PeriodicLink[] {
  const supports = supportsOf(grid, link, new Set(links.flatMap(({ pairs }) => [...pairs])));
  const between = new Map([...supports].map(([point, support]) => [keyOf(support), point]));
  const direction = ({ transform }: PeriodicLink): string => transform?.map((x) => x.toPrecision(9)).join() ?? "";
  const [paired, reached] = [new Set<string>(), new Set<number>()];
  const refined = links.map((own) => {
    // The ends of a periodic curve may be in links of their own.
    const images = new Map<number, number>();
    for (const { pairs } of [...links.filter((other) => direction(other) === direction(own)), own]) {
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
    printWarning("Local refinement has put points near a periodic side that have no partner on the other");
  }
  return refined;
}
