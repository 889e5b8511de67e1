import type { LagrangeSpace } from "@curved/functions";
import type { Grid } from "@curved/grid";
import type { Field as SolverField } from "@curved/linalg/internal";
import { inner } from "../form/term.js";
import { emptyMatrix } from "../matrix/empty-matrix.js";
import { assembleMatrix, type SparseMatrix } from "../matrix/sparse-matrix.js";
import { spatialSequence } from "../matrix/spatial-sequence.js";
import { layoutOf, type Space } from "../space/layout.js";
import { geometryOf, nodePositions } from "../space/positions.js";
import { hierarchyOf } from "./hierarchy.js";

/** The coordinate that varies most, less its mean, in each component. */
function longestCoordinate(space: LagrangeSpace, grid: Grid): Float64Array {
  const [positions, world] = [nodePositions(space, grid), grid.worldDimension];
  const coordinates = Array.from({ length: world }, (_, axis) => {
    const values = new Float64Array(space.size).map(
      (_, k) => positions[Math.floor(k / space.components) * world + axis],
    );
    const mean = values.reduce((sum, x) => sum + x) / values.length;
    return { values: values.map((x) => x - mean), spread: values.reduce((sum, x) => sum + (x - mean) ** 2, 0) };
  });
  return coordinates.reduce((a, b) => (b.spread > a.spread ? b : a)).values;
}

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
      smoothFunction: () => longestCoordinate(space, grid),
      hierarchy: hierarchyOf(space, { geometry: grid, components: space.components, acrossFaces }),
      isSolid: grid.dimension === 3,
    };
  });
}
