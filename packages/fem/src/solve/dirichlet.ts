import { CurvedError, formatPoint, requireInteger, requireOptions } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { type Grid, type GridFunctionLike, type GroupSelector, localFunction, toGridFunction } from "@curved/grid";
import { checkedTest } from "../form/place.js";
import { fieldNamed, type Layout } from "../space/layout.js";
import { geometryOf } from "../space/positions.js";

/** Fixes the solution at the nodes of the boundary or of groups. */
export interface DirichletCondition {
  /** For a mixed space: the name of the field. */
  field?: string;
  /** One or several. Default: the whole boundary. */
  group?: GroupSelector | readonly GroupSelector[];
  /** Only those nodes whose position passes this test. On a closed grid it chooses among all nodes. */
  where?: (position: number[]) => boolean;
  /** `false` chooses among all nodes, in place of those on the boundary. */
  boundary?: boolean;
  /** A number for all components, a number for each, or a function with all of them. Default 0. */
  value?: number | readonly number[] | GridFunctionLike;
  /** The components to fix. Default: all. */
  components?: readonly number[];
}

/** Unknowns with their values. */
export interface Fixed {
  unknowns: Int32Array;
  values: Float64Array;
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

/** The nodes that a condition fixes. `grid` is the geometry for their positions. */
function nodesOf(space: LagrangeSpace, grid: Grid, { group, where, boundary = true }: DirichletCondition): Int32Array {
  const all = (): Int32Array => new Int32Array(space.nodeCount).map((_, node) => node);
  if (typeof boundary !== "boolean")
    throw new CurvedError("INVALID_ARGUMENT", "boundary is true or false; group names a part of it");
  let nodes: Int32Array;
  if (group !== undefined)
    nodes = Int32Array.from(new Set([group].flat().flatMap((own) => [...space.boundaryNodes(own)])));
  else nodes = boundary ? space.boundaryNodes() : all();
  if (nodes.length === 0 && group === undefined) {
    if (!where)
      throw new CurvedError(
        "INVALID_ARGUMENT",
        "The grid has no boundary for a Dirichlet condition: give a group, or where",
      );
    nodes = all();
  }
  if (where === undefined) return nodes;
  const [passes, waiting, chosen] = [checkedTest(where), new Uint8Array(space.nodeCount), new Set<number>()];
  for (const node of nodes) waiting[node] = 1;
  // A node on a periodic seam has two positions, so each of its elements is asked.
  for (let e = 0; e < grid.size(); e++) {
    const own = space.elementNodes(e);
    if (!own.some((node) => waiting[node])) continue;
    const [basis, world] = [space.basis(e), grid.worldDimension];
    const positions = new Float64Array(basis.size * world);
    grid.nodePositions(e, basis, positions);
    own.forEach((node, n) => {
      if (waiting[node] && passes(Array.from(positions.subarray(n * world, (n + 1) * world)))) chosen.add(node);
    });
  }
  if (chosen.size > 0) return Int32Array.from(chosen);
  const among =
    nodes.length === space.nodeCount
      ? ""
      : group === undefined
        ? " on the boundary; boundary: false adds the inner ones"
        : " of its group";
  throw new CurvedError(
    "INVALID_ARGUMENT",
    `where of a Dirichlet condition holds at no node${among}. Compare positions with a tolerance`,
  );
}

/** The fixed coefficients with their values, which are taken on `geometry`. Where conditions overlap, the later one holds. */
export function fixedCoefficients(layout: Layout, geometry: Grid, conditions: readonly DirichletCondition[]): Fixed {
  const fixed = new Map<number, number>();
  for (const condition of conditions) {
    requireOptions("a Dirichlet condition", condition, ["field", "group", "where", "boundary", "value", "components"]);
    const field = fieldNamed(layout, condition.field, "A Dirichlet condition");
    const [{ space, offset }, grid] = [field, geometryOf(field, geometry)];
    const { value = 0, components = Array.from({ length: space.components }, (_, c) => c) } = condition;
    for (const c of components) requireInteger("A component of a Dirichlet condition", c, 0, space.components - 1);
    sample(space, grid, nodesOf(space, grid, condition), value, (node, values) => {
      for (const c of components) fixed.set(offset + node * space.components + c, values[c]);
    });
  }
  return { unknowns: Int32Array.from(fixed.keys()), values: Float64Array.from(fixed.values()) };
}

/** Whether a value is a function of the position, at a node that lies elsewhere on another geometry. */
export function dependsOnGeometry(layout: Layout, other: Grid, conditions: readonly DirichletCondition[]): boolean {
  let differs = false;
  for (const condition of other === layout.grid ? [] : conditions) {
    const { value = 0 } = condition;
    const { space, faces } = fieldNamed(layout, condition.field, "A Dirichlet condition");
    if (faces || isConstant(value) || toGridFunction(value).grid) continue;
    forNodes(space, nodesOf(space, layout.grid, condition), (_, element, local) => {
      if (differs) return;
      const [own, moved] = [layout.grid, other].map((grid) => grid.elementGeometry(element));
      const [x, y] = [own.global(local), moved.global(local)];
      differs = x.length !== y.length || distance(x, y) > SAME_PLACE * (norm(x) + distance(x, own.center()));
    });
  }
  return differs;
}
