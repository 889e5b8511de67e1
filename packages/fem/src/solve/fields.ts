import type { Field as SolverField } from "@curved/linalg/internal";
import { inner } from "../form/term.js";
import { emptyMatrix } from "../matrix/empty-matrix.js";
import { assembleMatrix, type SparseMatrix } from "../matrix/sparse-matrix.js";
import { spatialSequence } from "../matrix/spatial-sequence.js";
import { layoutOf, type Space } from "../space/layout.js";
import { geometryOf } from "../space/positions.js";
import { hierarchyOf } from "./hierarchy.js";

/** What the block preconditioner needs of the fields of a mixed space. Nothing is built until it asks. */
export function solverFields({ layout, assembled }: SparseMatrix<Space>): SolverField[] {
  return layout.fields.map((field) => {
    const { space, offset, faces } = field;
    const [grid, acrossFaces] = [geometryOf(field, assembled.grid), assembled.acrossFaces && !faces];
    return {
      offset,
      size: space.size,
      emptyBlock: () => emptyMatrix(layoutOf(space), acrossFaces, () => spatialSequence(grid)),
      mass: () => assembleMatrix(space, (u, v) => inner(u, v), { grid }).assembled.entries,
      hierarchy: hierarchyOf(space, { geometry: grid, components: space.components, acrossFaces }),
      isSolid: grid.dimension === 3,
    };
  });
}
