import type { ElementCertificate, ParametrizedGeometry } from "@curved/geometry";
import type { Topology } from "../topology.js";

export interface Folds {
  /** 1 for each element that lies on a neighbour. */
  folded: Uint8Array;
  /** In a grid that fills its space: the sign of det J with which each element agrees with most of its part. */
  signs?: Int8Array;
}

/** Finds the elements that are on the same side of a face as their neighbour, however valid each is alone. */
export interface FoldFinder {
  /** Called for each element, before `finish`. */
  observe(element: number, geometry: ParametrizedGeometry, certificate: ElementCertificate): void;
  finish(): Folds;
}

/** Marks both elements of each pair that shares a face, and that `overlap` accepts. */
export function markPairs(
  topology: Topology,
  folded: Uint8Array,
  overlap: (slot: number, other: number) => boolean,
): void {
  const { stride } = topology.entities(1);
  const next = topology.nextOnFace;
  for (let slot = 0; slot < next.length; slot++) {
    for (let other = next[slot]; other >= 0 && other !== slot; other = next[other]) {
      if (other < slot || !overlap(slot, other)) continue;
      folded[Math.floor(slot / stride)] = 1;
      folded[Math.floor(other / stride)] = 1;
    }
  }
}
