import { CurvedError } from "@curved/core";
import { lagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";

/** Elements times their nodes. Each takes about 100 bytes. */
export const MAX_NODES = 50_000_000;

/** Refuses a result that is too large, before any of it is made. */
export function requireRoom(grid: Grid, refine: number, order: number): void {
  const { topology, dimension } = grid;
  let nodes = 0;
  for (let e = 0; e < grid.size(); e++) nodes += lagrangeBasis(topology.elementType(e), order).size;
  const factor = 2 ** (dimension * refine);
  if (nodes * factor <= MAX_NODES) return;
  const count = (nodes * factor).toPrecision(2);
  const size = `${grid.size()} elements with --refine ${refine} at order ${order} have ${count} nodes`;
  throw new CurvedError("LIMIT_EXCEEDED", `${size}, and the limit is ${MAX_NODES}: lower --refine or --order`);
}

/** A solid's certificate gets dear with its order, so solids stop where Gmsh's do. */
export function requireCertifiable({ dimension, topology }: Grid, order: number): void {
  const most = topology.shapes.every((type) => type === "tetrahedron") ? 10 : 9;
  if (dimension < 3 || order <= most) return;
  throw new CurvedError("LIMIT_EXCEEDED", `These solids are curved up to --order ${most}, not ${order}`);
}
