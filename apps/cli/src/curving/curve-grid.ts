import { BoundaryGridFunction, type DiscreteGridViewFunction, interpolate } from "@curved/functions";
import { distance } from "@curved/geometry";
import { CurvedGrid, type Grid, type GridFunction, toGridFunction } from "@curved/grid";
import { type RepairedGrid, repairGrid } from "@curved/meshing";
import { progressBetween } from "@curved/terminal";
import { isMisfit, warnOfJumps } from "./misfit.js";
import { fillsSpace, type Part } from "./parts.js";

/** The nodes of a mapping, computed once for the certificate, the fields and the file. */
function storedNodes(grid: Grid, f: GridFunction, order: number): DiscreteGridViewFunction {
  const progress = progressBetween(0.1, 0.6);
  const watched: GridFunction = {
    grid: f.grid,
    localFunction: (element) => f.localFunction(element),
    sampleNodes(on, element, basis, out) {
      if (element % 256 === 0) progress("Curving", element / on.size());
      return f.sampleNodes?.(on, element, basis, out);
    },
  };
  return interpolate(grid, watched, { order });
}

/** A blend starts from the flat grid. So that other curved faces stay curved, nodes that it leaves alone go back. */
function keepCurving(nodes: DiscreteGridViewFunction, before: Grid, parts: readonly Part[]): void {
  const { space, coefficients, components, order } = nodes;
  const [flat, old] = [before.referenceGrid, before].map((grid) => interpolate(grid, (x) => x, { order }).coefficients);
  const settled = new Uint8Array(space.nodeCount);
  for (const { group } of parts) for (const node of space.boundaryNodes(group)) settled[node] = 1;
  const at = (values: Float64Array, node: number): Float64Array =>
    values.subarray(node * components, (node + 1) * components);
  for (let e = 0; e < before.size(); e++) {
    const own = space.elementNodes(e);
    const width = distance(at(flat, own[0]), at(flat, own[own.length - 1]));
    for (const node of own) {
      if (!settled[node] && distance(at(coefficients, node), at(flat, node)) <= 1e-8 * width)
        coefficients.set(at(old, node), node * components);
      settled[node] = 1;
    }
  }
}

/** Projects a surface or curve, or blends the boundary of a grid that fills its space. Then certifies and repairs. */
export function curveGrid(grid: Grid, parts: readonly Part[], order: number, repair: boolean): RepairedGrid {
  const fills = fillsSpace(grid);
  const domain = fills ? grid.referenceGrid : grid;
  const mapping = fills ? new BoundaryGridFunction(domain, parts) : toGridFunction(parts[0].surface);
  const nodes = storedNodes(domain, mapping, order);
  const keeps = fills && grid.order !== 1;
  if (keeps) keepCurving(nodes, grid, parts);
  const stored = new CurvedGrid(domain, nodes);
  const found = repairGrid(stored, { refine: false, relax: false, onProgress: progressBetween(0.6, 0.7) });
  if (found.certificate.status === "valid" || isMisfit(grid, stored)) return found;
  warnOfJumps(domain, parts);
  if (!repair) return found;
  // New elements must get their nodes from the surface, which only the mapping itself knows.
  return repairGrid(keeps ? stored : new CurvedGrid(domain, mapping, { order }), {
    onProgress: progressBetween(0.7, 0.9),
  });
}
