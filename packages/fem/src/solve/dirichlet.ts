import { CurvedError, formatPoint, requireInteger } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import { type GridFunctionLike, type GroupSelector, localFunction } from "@curved/grid";

/** Fixes the solution at the nodes of the boundary or of a group. */
export interface DirichletCondition {
  /** Default: the whole boundary. */
  group?: GroupSelector;
  /** A number for all components, a number for each, or a function with all of them. Default 0. */
  value?: number | readonly number[] | GridFunctionLike;
  /** The components to fix. Default: all. */
  components?: readonly number[];
}

/** Visits each of some nodes once, with the value of a condition there. */
function sample(
  space: LagrangeSpace,
  nodes: Int32Array,
  value: Required<DirichletCondition>["value"],
  visit: (node: number, values: readonly number[]) => void,
): void {
  const checked = (values: readonly number[], where: () => string): readonly number[] => {
    if (values.length === space.components && values.every(Number.isFinite)) return values;
    const code = values.length === space.components ? "NOT_FINITE" : "DIMENSION_MISMATCH";
    throw new CurvedError(
      code,
      `A Dirichlet value${where()} is ${formatPoint(values)}, and needs ${space.components} finite numbers`,
    );
  };
  if (typeof value === "number" || Array.isArray(value)) {
    const values = checked(typeof value === "number" ? new Array(space.components).fill(value) : value, () => "");
    for (const node of nodes) visit(node, values);
    return;
  }
  const waiting = new Uint8Array(space.nodeCount);
  for (const node of nodes) waiting[node] = 1;
  for (let e = 0; e < space.grid.size(); e++) {
    let local: ReturnType<typeof localFunction> | undefined;
    for (let k = space.offsets[e]; k < space.offsets[e + 1]; k++) {
      if (!waiting[space.nodes[k]]) continue;
      waiting[space.nodes[k]] = 0;
      local ??= localFunction(value as GridFunctionLike, space.grid.element(e));
      const x = space.basis(e).nodes[k - space.offsets[e]];
      visit(
        space.nodes[k],
        checked(local.evaluate(x), () => ` at ${formatPoint(space.grid.elementGeometry(e).global(x))}`),
      );
    }
  }
}

/** The value of each fixed coefficient. Where conditions overlap, the later one holds. */
export function fixedCoefficients(
  space: LagrangeSpace,
  conditions: readonly DirichletCondition[],
): Map<number, number> {
  const fixed = new Map<number, number>();
  for (const condition of conditions) {
    const keys = typeof condition === "object" && condition ? Object.keys(condition) : [""];
    if (keys.some((key) => !["group", "value", "components"].includes(key))) {
      throw new CurvedError("INVALID_ARGUMENT", "A Dirichlet condition is an object { group, value, components }");
    }
    const { group, value = 0, components = Array.from({ length: space.components }, (_, c) => c) } = condition;
    for (const c of components) requireInteger("A component of a Dirichlet condition", c, 0, space.components - 1);
    const nodes = space.boundaryNodes(group);
    if (nodes.length === 0 && group === undefined) {
      throw new CurvedError("INVALID_ARGUMENT", "The grid has no boundary for a Dirichlet condition: name a group");
    }
    sample(space, nodes, value, (node, values) => {
      for (const c of components) fixed.set(node * space.components + c, values[c]);
    });
  }
  return fixed;
}
