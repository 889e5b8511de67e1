import { Kernels } from "../generated/kernels.js";
import type { Blocks } from "../sparse/blocks.js";

/** The address of a byte for each unknown that says whether it is fixed; 0 if none is. */
export function allocateMask({ workspace, size }: Blocks, fixed: Int32Array): number {
  if (fixed.length === 0) return 0;
  const address = workspace.allocate(size);
  const mask = workspace.bytes(address, size);
  for (const k of fixed) mask[k] = 1;
  return address;
}

/** Fills the single-precision parts of a matrix, times `scale`. `fixed` is the address of a mask. */
export function prepareSmoother(blocks: Blocks, scale: number, fixed: number, meanwhile?: () => void): void {
  const { workspace, address, rows, blockSize } = blocks;
  workspace.scoped(() => {
    const args = { matrix: address, fixed, scratch: workspace.perThread(8 * blockSize ** 2), scale };
    workspace.runChunks(Kernels.prepareSmoother, rows, args, meanwhile);
  });
}
