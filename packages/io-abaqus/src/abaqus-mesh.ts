import type { CellMesh } from "@curved/functions";

/** A deck as plain arrays. Its elements come first, then a cell for each face of a surface and each node of a set. */
export interface AbaqusMesh extends CellMesh {
  /** The number of each of the deck's nodes, which are the first points. Instances that share numbers are shifted. */
  nodeNumbers: Int32Array;
  /** The same for the elements. */
  elementNumbers: Int32Array;
  /** For each element, its place in `typeNames`. */
  elementTypes: Int32Array;
  /** Such as "C3D8R". */
  typeNames: string[];
  /**
   * The groups that are surfaces, by their tags. Where one has shells or beams, `sides` has a label for each cell. Where
   * it has the ends of beams, `ends` has the element and the point of each.
   */
  surfaces: Map<number, { sides?: string[]; ends?: { element: number; point: number }[] }>;
  /** The points of the node sets that are `UNSORTED`, in the deck's order, by the tags of their groups. */
  unsortedSets: Map<number, Int32Array>;
  /** For the beams that name one, the point that turns the cross-section. */
  sectionPoints: Map<number, number>;
  /** True if surfaces call a shell's edges S3, S4 and so on, as CalculiX does, and not E1, E2. */
  countsShellEdges: boolean;
  warnings: string[];
}

/** The comment above a set that Curved adds for a solver's use, and that is no group when it is read again. */
export const ADDED_SET = "** Added by Curved";
