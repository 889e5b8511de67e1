import type { CellMesh } from "@curved/functions";
import { lagrangeBasis, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import type { PeriodicLink } from "./gmsh-mesh.js";

/** Calls `visit` for each corner of each element, with the mesh's point there and its slot in `topology.corners`. */
export function forCorners(mesh: CellMesh, { topology }: Grid, visit: (point: number, slot: number) => void): void {
  let element = 0;
  for (const { type, order, nodes } of mesh.blocks) {
    const basis = lagrangeBasis(type, order);
    if (basis.dimension !== topology.dimension) continue;
    const corners = referenceElement(type).corners.map((x) => basis.indexOf(x.map((c) => c * order)));
    for (let at = 0; at < nodes.length; at += basis.size, element++) {
      for (let j = 0; j < corners.length; j++) visit(nodes[at + corners[j]], element * topology.cornerStride + j);
    }
  }
}

/** The links in another numbering of the points, without the pairs that it lacks (-1). */
export function renumberLinks(links: readonly PeriodicLink[], numbers: Int32Array): PeriodicLink[] {
  return links.map((link) => {
    const pairs = link.pairs.map((p) => numbers[p] ?? -1);
    return { ...link, pairs: pairs.filter((p, i) => p >= 0 && pairs[i ^ 1] >= 0) };
  });
}

/** A text that links with the same transform share. */
export function transformKey({ transform }: PeriodicLink): string | undefined {
  return transform?.map((x) => x.toPrecision(9)).join();
}

/** The pairs for each periodic direction. Links with the same transform are one direction. */
export function directionsOf(links: readonly PeriodicLink[]): Int32Array[] {
  const directions = new Map<string, number[]>();
  links.forEach((link, l) => {
    const key = transformKey(link) ?? `${l}`;
    const list = directions.get(key) ?? [];
    for (const p of link.pairs) list.push(p);
    directions.set(key, list);
  });
  return [...directions.values()].map((pairs) => Int32Array.from(pairs));
}

/** The link for a periodic direction of a grid, with its transform if that is a translation. */
export function linkOf(pairs: Int32Array, points: Float64Array, dimension: number): PeriodicLink {
  const shift = (i: number, c: number): number => points[3 * pairs[i] + c] - points[3 * pairs[i + 1] + c];
  const [x, y, z] = [0, 1, 2].map((c) => shift(0, c));
  const tolerance = 1e-9 * Math.hypot(x, y, z);
  const isShift = pairs.every((_, i) => i % 2 || [x, y, z].every((s, c) => Math.abs(shift(i, c) - s) <= tolerance));
  const transform = isShift ? [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1] : undefined;
  return { dimension, entity: 0, master: 0, transform, pairs };
}
