import { type CellBlock, type CellMesh, type MeshField, pickRows } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";

/** Whether values at a pyramid's nodes are, at the first `count` of them, those of the interpolant of a lower order. */
function isOfOrder(values: Float64Array, order: number, lower: number, count?: number): boolean {
  if (lower >= order) return true;
  const [own, low] = [lagrangeBasis("pyramid", order), lagrangeBasis("pyramid", lower)];
  const width = values.length / own.size;
  const [coarse, back] = [new Float64Array(low.size * width), new Float64Array(values.length)];
  own.resample(values, width, low.nodes, coarse);
  low.resample(coarse, width, own.nodes, back);
  const spread = values.reduce((most, x, i) => Math.max(most, Math.abs(x - values[i % width])), 0);
  const differs = (x: number, i: number): boolean => Math.abs(x - back[i]) > 1e-10 * spread + 1e-14 * Math.abs(x);
  return !values.subarray(0, (count ?? own.size) * width).some(differs);
}

/** Whether VTK's quadratic pyramid and ours are the same function: they are if the base is bilinear. */
export function fitsQuadraticPyramid(values: Float64Array, order: number): boolean {
  return isOfOrder(values, order, 2) && isOfOrder(values, order, 1, (order + 1) ** 2);
}

function extended(values: Float64Array, more: number[]): Float64Array {
  const all = new Float64Array(values.length + more.length);
  all.set(values);
  all.set(more, values.length);
  return all;
}

/** Lowers each pyramid to order 1 where that is exact, else to order 2: VTK has no other. Fields are on points. */
export function lowerPyramids(mesh: CellMesh, warnings: string[]): CellMesh {
  if (!mesh.blocks.some(({ type, order }) => type === "pyramid" && order > 1)) return mesh;
  const positions: MeshField = { name: "", components: 3, location: "point", values: mesh.points };
  const nodal = [positions, ...mesh.fields.filter(({ location }) => location === "point")];
  const added = nodal.map((): number[] => []);
  const inexact = { shape: 0, field: 0 };
  let pointCount = mesh.points.length / 3;
  const lower = (cell: Int32Array, order: number): CellBlock => {
    const own = lagrangeBasis("pyramid", order);
    const values = nodal.map((field) => pickRows(field.values, field.components, cell));
    const low = lagrangeBasis("pyramid", values.every((v) => isOfOrder(v, order, 1)) ? 1 : 2);
    if (low.order === 2 && !fitsQuadraticPyramid(values[0], order)) inexact.shape++;
    else if (low.order === 2 && !values.every((v) => fitsQuadraticPyramid(v, order))) inexact.field++;
    const nodes = Int32Array.from(low.nodes, (x) => {
      const n = own.indexOf(x.map((c) => c * order));
      if (n >= 0) return cell[n];
      for (const [f, v] of values.entries()) added[f].push(...own.interpolant(v).evaluate(x));
      return pointCount++;
    });
    return { type: "pyramid", order: low.order, nodes };
  };
  const blocks = mesh.blocks.flatMap((block) => {
    if (block.type !== "pyramid" || block.order === 1) return [block];
    const { size } = lagrangeBasis("pyramid", block.order);
    return Array.from({ length: block.nodes.length / size }, (_, c) =>
      lower(block.nodes.subarray(c * size, (c + 1) * size), block.order),
    );
  });
  const reason = "VTK has no Lagrange pyramid, so quadratic pyramids of 13 nodes approximate";
  if (inexact.shape > 0) warnings.push(`${reason} the shape of ${inexact.shape} curved pyramids`);
  if (inexact.field > 0) warnings.push(`${reason} the fields on ${inexact.field} pyramids`);
  const grown = (field: MeshField): MeshField =>
    field.location === "point" ? { ...field, values: extended(field.values, added[nodal.indexOf(field)]) } : field;
  const { pointIds: ids } = mesh;
  const free = (ids?.reduce((most, id) => Math.max(most, id), 0) ?? 0) + 1;
  const pointIds = ids && new Int32Array(pointCount).map((_, p) => ids[p] ?? free + p - ids.length);
  return { ...mesh, points: grown(positions).values, blocks, fields: mesh.fields.map(grown), pointIds };
}
