import type { Locus } from "./locus.js";
import type { NodeMesh } from "./node-mesh.js";
import type { Stratum } from "./skeleton.js";
import type { Vector } from "./vector.js";

/** How a node of the skeleton may move: within a flat, along orthonormal directions, or on a curved locus. */
export type Freedom = { directions: Vector[]; locus?: undefined } | { locus: Locus; directions?: undefined };

export const FIXED: Freedom = { directions: [] };

/** A node's place on a given surface: a piece of it, a sharp edge or a corner. */
export interface Home {
  locus: Locus;
  dimension: number;
}

/**
 * The freedom of each node of a skeleton; the others are free. A node follows the lowest stratum that it is in.
 * A curved entity keeps its shape only if all its nodes stay, unless `homes` says what they can slide on.
 */
export function freedomsOf(
  mesh: NodeMesh,
  strata: readonly Stratum[],
  homes?: { get(node: number): Home | undefined },
): Map<number, Freedom> {
  const freedoms = new Map<number, Freedom>();
  const held = new Set<number>();
  for (let dimension = strata.length - 1; dimension >= 0; dimension--) {
    const { labels, flats } = strata[dimension];
    const found = new Map<number, Freedom | undefined>();
    for (const index of labels.keys()) {
      const flat = flats.get(index);
      const { nodes } = mesh.entity(dimension, index);
      for (let n = 0; n < nodes.length; n++) {
        const node = nodes[n];
        const home = homes?.get(node);
        if (!flat && !home) held.add(node);
        const isTorn = found.has(node) && found.get(node) !== flat;
        if (!isTorn) found.set(node, flat);
        else found.set(node, FIXED);
        const slides =
          home && home.dimension > 0 && (home.dimension < dimension || (home.dimension === dimension && !flat));
        const isCorner = home?.dimension === 0;
        freedoms.set(node, isTorn || isCorner ? FIXED : slides ? { locus: home.locus } : (flat ?? FIXED));
      }
    }
  }
  for (const node of held) freedoms.set(node, FIXED);
  return freedoms;
}
