import type { Lists } from "../sparse/lists.js";

/** Vectors of low energy, such as the motions of a rigid body. Vector m at unknown k is `values[k * count + m]`. */
export interface Modes {
  count: number;
  values: Float64Array;
}

/** A coarser space, as the one who made the matrix knows it. */
export interface CoarseSpace {
  nodeCount: number;
  /** For each fine row: the coarse nodes, and the values of their basis functions there. */
  prolongation: Required<Lists>;
  /** Lists of the coarse nodes that are coupled, such as those of the elements. */
  cliques: Lists;
  /** Whether it is so large that more sweeps on it save less than they cost, as one of a higher order is. */
  isHeavy: boolean;
  hierarchy: Hierarchy;
}

/** What multigrid can learn of a level from outside. `permutation` has the row of each of the level's nodes. */
export interface Hierarchy {
  /** Undefined where aggregation takes over. */
  coarser(permutation: Int32Array): CoarseSpace | undefined;
  /** For aggregation, if constants are not enough. In the order of the rows. */
  modes(permutation: Int32Array): Modes | undefined;
}
