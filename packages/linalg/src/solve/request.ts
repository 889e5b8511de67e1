import type { Field } from "../fields/field.js";
import type { Hierarchy } from "../multigrid/hierarchy.js";
import type { Settings } from "./options.js";
import type { Diagnosis } from "./singular.js";

/** A solve, with all that the maker of the matrix knows. Vectors are in the order of the unknowns. */
export interface Request extends Settings {
  load: Float64Array;
  guess: Float64Array | undefined;
  fixed: { unknowns: Int32Array; values: Float64Array };
  /** Constants that the matrix leaves open, and that the caller settles. See `OpenConstants`. */
  open?: { components: readonly number[]; direction: Float64Array };
  /** Whether a singular system that has solutions gives one, with a warning. */
  allowSingular: boolean;
  diagnose: Diagnosis;
  hierarchy?: Hierarchy;
  /** In place of a hierarchy: multigrid is then a part of a block preconditioner. */
  fields?: readonly Field[];
  /** Whether the unknowns fill a volume, so that factors are dear. */
  isSolid: boolean;
}
