import { CurvedError, formatPoint, requireInteger, requireOptions } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { type Grid, type GridFunctionLike, type GroupSelector, localFunction, toGridFunction } from "@curved/grid";

/** Fixes the solution at the nodes of the boundary or of a group. */
export interface DirichletCondition {
  /** Default: the whole boundary. */
  group?: GroupSelector;
  /** A number for all components, a number for each, or a function with all of them. Default 0. */
  value?: number | readonly number[] | GridFunctionLike;
  /** The components to fix. Default: all. */
  components?: readonly number[];
}

type Value = Required<DirichletCondition>["value"];

/** Positions that differ by less than this share of their size are the same. */
const SAME_PLACE = 1e-12;

function isConstant(value: Value): value is number | readonly number[] {
  return typeof value === "number" || Array.isArray(value);
}

/** Visits each of some nodes once, in an element that has it, with its local coordinates there. */
function forNodes(
  space: LagrangeSpace,
  nodes: Int32Array,
  visit: (node: number, element: number, local: readonly number[]) => void,
): void {
  const waiting = new Uint8Array(space.nodeCount);
  for (const node of nodes) waiting[node] = 1;
  for (let e = 0; e < space.grid.size(); e++) {
    for (let k = space.offsets[e]; k < space.offsets[e + 1]; k++) {
      if (!waiting[space.nodes[k]]) continue;
      waiting[space.nodes[k]] = 0;
      visit(space.nodes[k], e, space.basis(e).nodes[k - space.offsets[e]]);
    }
  }
}

/** Visits each of some nodes once, with the value of a condition there. */
function sample(
  space: LagrangeSpace,
  grid: Grid,
  nodes: Int32Array,
  value: Value,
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
  if (isConstant(value)) {
    const values = checked(typeof value === "number" ? new Array(space.components).fill(value) : value, () => "");
    for (const node of nodes) visit(node, values);
    return;
  }
  let last: { element: number; local: ReturnType<typeof localFunction> } | undefined;
  forNodes(space, nodes, (node, element, x) => {
    if (last?.element !== element) last = { element, local: localFunction(value, grid.element(element)) };
    visit(
      node,
      checked(last.local.evaluate(x), () => ` at ${formatPoint(grid.elementGeometry(element).global(x))}`),
    );
  });
}

/** The fixed coefficients with their values, which are taken on `grid`. Where conditions overlap, the later one holds. */
export function fixedCoefficients(
  space: LagrangeSpace,
  grid: Grid,
  conditions: readonly DirichletCondition[],
): { unknowns: Int32Array; values: Float64Array } {
  const fixed = new Map<number, number>();
  for (const condition of conditions) {
    requireOptions("a Dirichlet condition", condition, ["group", "value", "components"]);
    const { group, value = 0, components = Array.from({ length: space.components }, (_, c) => c) } = condition;
    for (const c of components) requireInteger("A component of a Dirichlet condition", c, 0, space.components - 1);
    const nodes = space.boundaryNodes(group);
    if (nodes.length === 0 && group === undefined) {
      throw new CurvedError("INVALID_ARGUMENT", "The grid has no boundary for a Dirichlet condition: name a group");
    }
    sample(space, grid, nodes, value, (node, values) => {
      for (const c of components) fixed.set(node * space.components + c, values[c]);
    });
  }
  return { unknowns: Int32Array.from(fixed.keys()), values: Float64Array.from(fixed.values()) };
}

/** Whether a value is a function of the position, at a node that lies elsewhere on another geometry. */
export function dependsOnGeometry(
  space: LagrangeSpace,
  other: Grid,
  conditions: readonly DirichletCondition[],
): boolean {
  let differs = false;
  for (const { group, value = 0 } of other === space.grid ? [] : conditions) {
    if (isConstant(value) || toGridFunction(value).grid) continue;
    forNodes(space, space.boundaryNodes(group), (_, element, local) => {
      if (differs) return;
      const [own, moved] = [space.grid, other].map((grid) => grid.elementGeometry(element));
      const [x, y] = [own.global(local), moved.global(local)];
      differs = x.length !== y.length || distance(x, y) > SAME_PLACE * (norm(x) + distance(x, own.center()));
    });
  }
  return differs;
}
