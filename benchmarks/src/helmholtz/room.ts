import { CurvedError } from "@curved/core";

/** The bytes of a 3 x 3 block in double and single precision with its column, and at least those of a node's vectors. */
const [BLOCK_BYTES, NODE_BYTES] = [112, 250];

/** The blocks in half a matrix for each triangle: the pairs of its nodes, less half of those on its edges, and its nodes. */
function blocks(order: number): number {
  const size = ((order + 1) * (order + 2)) / 2;
  const own = (size * (size - 1)) / 2 - (3 * order * (order + 1)) / 4 + order ** 2 / 2;
  return own + (order > 1 ? blocks(Math.ceil(order / 2)) : 0);
}

/** Refuses, before any work is done, a run whose matrix and multigrid cannot fit in a WebAssembly memory. */
export function requireRoom(triangles: number, order: number, level: number): void {
  const bytes = (at: number): number =>
    triangles * 4 ** at * (BLOCK_BYTES * blocks(order) + (NODE_BYTES * order ** 2) / 2);
  let last = level;
  while (last >= 0 && bytes(last) > 2 ** 32) last--;
  if (last === level) return;
  const need = `Order ${order} on level ${level} needs more than ${(bytes(level) / 2 ** 30).toFixed(1)} GiB`;
  const advice = last < 0 ? "use a coarser mesh or a lower order" : `stop at level ${last}`;
  throw new CurvedError("LIMIT_EXCEEDED", `${need}, and WebAssembly memory ends at 4 GiB: ${advice}`);
}
