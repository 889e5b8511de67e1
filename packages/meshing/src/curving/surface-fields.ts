import { CurvedError, formatPoint, requireOptions } from "@curved/core";
import { DiscreteGridViewFunction, interpolate, LagrangeSpace, type Surface } from "@curved/functions";
import { norm, type Point } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { fillsSpace, type Part, partsOn, type SurfacePart } from "./parts.js";

/** A `Surface` answers for a position, and a `Geometry` for local coordinates. */
type Shape = Pick<Surface, "normal" | "meanCurvature" | "gaussianCurvature">;

/** Which fields to make. */
export interface SurfaceFieldOptions {
  /** The field `normal`. */
  normals?: boolean;
  /** The fields `meanCurvature` and `gaussianCurvature`. */
  curvatures?: boolean;
}

export interface SurfaceFields {
  pointData: Record<string, DiscreteGridViewFunction>;
  warnings: string[];
}

type Add = (node: number, shape: Shape, at: Point) => void;

function visitSurfaces(space: LagrangeSpace, parts: readonly Part[], add: Add): void {
  const { grid, order } = space;
  const { coefficients, components } = interpolate(grid, (x) => x, { order });
  for (const { surface, group } of parts) {
    for (const node of fillsSpace(grid) ? space.boundaryNodes(group) : new Int32Array(space.nodeCount).keys()) {
      add(node, surface, coefficients.subarray(node * components, (node + 1) * components));
    }
  }
}

function visitElements(space: LagrangeSpace, add: Add): void {
  for (let e = 0; e < space.grid.size(); e++) {
    const geometry = space.grid.elementGeometry(e);
    const { nodes } = space.basis(e);
    for (const [n, node] of space.elementNodes(e).entries()) add(node, geometry, nodes[n]);
  }
}

/**
 * The normals and curvatures that the options ask for. They are those of the surfaces, and 0 at nodes that lie
 * on none. Without surfaces, as for a scan, they are those of the elements. A node with several values gets their mean.
 */
export function surfaceFields(
  grid: Grid,
  surfaces: Surface | readonly SurfacePart[] | undefined,
  options: SurfaceFieldOptions,
): SurfaceFields {
  requireOptions("surfaceFields", options, ["normals", "curvatures"]);
  const names: (keyof Shape)[] = options.normals ? ["normal"] : [];
  if (options.curvatures) names.push("meanCurvature", "gaussianCurvature");
  if (names.length === 0) return { pointData: {}, warnings: [] };
  const parts = surfaces && partsOn(grid, surfaces);
  const isFlat = options.curvatures && !parts && grid.order === 1;
  const warnings = isFlat ? ["Flat elements have no curvature: set the option order to 2 or more"] : [];
  const spaces = names.map(
    (name) => new LagrangeSpace(grid, { components: name === "normal" ? grid.worldDimension : 1 }),
  );
  const sums = spaces.map(({ size }) => new Float64Array(size));
  const counts = new Int32Array(spaces[0].nodeCount);
  const add: Add = (node, shape, at) => {
    counts[node]++;
    names.forEach((name, i) => {
      const value = [shape[name](at)].flat();
      if (!value.every(Number.isFinite))
        throw new CurvedError("NOT_FINITE", `The ${name} is ${value.join(", ")} at ${formatPoint(at)}`);
      for (let c = 0; c < value.length; c++) sums[i][node * value.length + c] += value[c];
    });
  };
  if (parts) visitSurfaces(spaces[0], parts, add);
  else visitElements(spaces[0], add);
  const fields = spaces.map((space, i) => {
    counts.forEach((count, node) => {
      if (count < 2) return;
      const value = sums[i].subarray(node * space.components, (node + 1) * space.components);
      const divisor = names[i] === "normal" ? norm(value) || 1 : count;
      for (let c = 0; c < value.length; c++) value[c] /= divisor;
    });
    return [names[i], new DiscreteGridViewFunction(space, sums[i])];
  });
  return { pointData: Object.fromEntries(fields), warnings };
}
