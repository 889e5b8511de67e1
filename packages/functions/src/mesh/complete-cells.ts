import { lagrangeBasis, type Point } from "@curved/geometry";
import { Matrix, solve } from "ml-matrix";
import type { CellBlock, CellMesh, MeshField } from "./cell-mesh.js";

/** A nodal element other than the complete Lagrange one, such as a serendipity or bubble-enriched element. */
export interface CellSpace {
  /** The local coordinates of a cell's nodes, in the order in which its block lists them. */
  nodes: readonly Point[];
  /** The values at `local` of any basis of the element's functions, as many as it has nodes. */
  span(local: Point): number[];
  /** True if function n of `span` is 1 at node n and 0 at the others, which spares a dense solve. */
  isNodal?: boolean;
}

/** A block whose cells have the nodes of `space`, if it has one. `order` is that of a Lagrange space that holds it. */
export interface IncompleteBlock extends CellBlock {
  space?: CellSpace;
}

/** For each Lagrange node: the given node at its place, or the weights of all given nodes. */
type Recipe = (number | number[])[];

function recipeFor({ type, order }: CellBlock, space: CellSpace): Recipe {
  const { nodes } = lagrangeBasis(type, order);
  const table = (points: readonly Point[]): Matrix => new Matrix(points.map((x) => space.span(x))).transpose();
  const weights = space.isNodal ? table(nodes) : solve(table(space.nodes), table(nodes));
  return nodes.map((x, n) => {
    const given = space.nodes.findIndex((y) => x.every((c, axis) => Math.abs(c - y[axis]) < 1e-12));
    return given >= 0 ? given : weights.getColumn(n).map((w) => (Math.abs(w) < 1e-13 ? 0 : w));
  });
}

/** Row `to` of `out` becomes Σ wₙ row(n). Differences to one row avoid cancellation far from the origin. */
function combine(
  weights: number[],
  rows: ArrayLike<number>,
  values: Float64Array,
  width: number,
  out: Float64Array,
  to: number,
): void {
  const base = rows[weights.findIndex((w) => w !== 0)] * width;
  for (let c = 0; c < width; c++) {
    let sum = 0;
    for (let n = 0; n < weights.length; n++) {
      if (weights[n] !== 0) sum += weights[n] * (values[rows[n] * width + c] - values[base + c]);
    }
    out[to * width + c] = values[base + c] + sum;
  }
}

/** Gives incomplete cells all their Lagrange nodes, as new points. Shapes and fields stay as they are. */
export function completeCells(mesh: Omit<CellMesh, "blocks"> & { blocks: IncompleteBlock[] }): CellMesh {
  if (mesh.blocks.every(({ space }) => !space)) return mesh;
  const known = new Map<CellSpace, Recipe>();
  let [pointCount, nodeCount] = [mesh.points.length / 3, 0];
  let total = pointCount;
  const recipes = mesh.blocks.map((block) => {
    const { space, nodes } = block;
    const recipe = space && (known.get(space) ?? recipeFor(block, space));
    if (recipe) known.set(space, recipe);
    const count = recipe ? nodes.length / space.nodes.length : 0;
    total += count * (recipe?.filter(Array.isArray).length ?? 0);
    nodeCount += recipe ? count * recipe.length : nodes.length;
    return recipe;
  });
  const positions: MeshField = { name: "", components: 3, location: "point", values: mesh.points };
  const given = [positions, ...mesh.fields];
  const fields = given.map((field) => {
    if (field.location === "cell") return field;
    const values = new Float64Array((field.location === "point" ? total : nodeCount) * field.components);
    if (field.location === "point") values.set(field.values);
    return { ...field, values };
  });
  const onPoints = fields.filter(({ location }) => location === "point");
  const onNodes = fields.flatMap(({ location, components, values }, f) =>
    location === "cellNode" ? [{ width: components, source: given[f].values, values }] : [],
  );
  const freeId = (mesh.pointIds?.reduce((most, id) => Math.max(most, id), 0) ?? 0) + 1 - pointCount;
  const pointIds = mesh.pointIds && new Int32Array(total).map((_, p) => mesh.pointIds?.[p] ?? freeId + p);
  let [from, to] = [0, 0];
  const blocks = mesh.blocks.map(({ type, order, nodes, space }, b) => {
    if (!space && onNodes.length === 0) return { type, order, nodes };
    const recipe = recipes[b] ?? lagrangeBasis(type, order).nodes.map((_, n) => n);
    const size = space?.nodes.length ?? recipe.length;
    const complete = new Int32Array((nodes.length / size) * recipe.length);
    for (let at = 0, next = 0; at < nodes.length; at += size, from += size) {
      const cell = nodes.subarray(at, at + size);
      for (const entry of recipe) {
        const isGiven = typeof entry === "number";
        if (!isGiven)
          for (const { values, components } of onPoints) combine(entry, cell, values, components, values, pointCount);
        for (const { width, source, values } of onNodes) {
          if (isGiven) values.set(source.subarray((from + entry) * width, (from + entry + 1) * width), to * width);
          else
            combine(
              entry,
              cell.map((_, n) => from + n),
              source,
              width,
              values,
              to,
            );
        }
        complete[next++] = isGiven ? cell[entry] : pointCount++;
        to++;
      }
    }
    return { type, order, nodes: complete };
  });
  const addedPoints = new Uint8Array(total).fill(1, mesh.points.length / 3);
  return { ...mesh, points: fields[0].values, blocks, fields: fields.slice(1), pointIds, addedPoints };
}
