import { Kernel } from "../runtime/protocol.js";
import type { Blocks } from "../sparse/blocks.js";
import type { System } from "../sparse/system.js";
import { allocateMask, Level, prepareSmoother } from "./level.js";

export type PreconditionerKind = "multigrid" | "jacobi";

/** Approximates x = (scale · A)⁻¹b in single precision. */
type Cycle = Pick<Level, "b" | "x" | "update" | "cycle">;

/** Kept with a matrix for the next solve. */
export interface Preconditioner {
  readonly kind: PreconditionerKind;
  readonly fixed: Int32Array;
  readonly top: Cycle;
  /** The scale when it was built. */
  readonly firstScale: number;
  /** Brings the matrix into the range of single precision, whatever its units. */
  scale: number;
  /** The assembly that it was last updated for. */
  version: number;
}

function blockJacobi(blocks: Blocks, fixed: Int32Array): Cycle {
  const { engine, rows, components, address } = blocks;
  const [b, x] = [1, 2].map(() => engine.allocate(4 * rows * (components + 1)));
  const mask = allocateMask(blocks, fixed);
  blocks.allocateSmoother(false);
  return {
    b,
    x,
    update: (scale) => prepareSmoother(blocks, scale, mask, false),
    cycle: () => engine.runChunks(Kernel.jacobi, rows, [address, x, b]),
  };
}

/** The matrix's preconditioner, built or brought up to date. */
export function preconditionerOf(system: System, kind: PreconditionerKind, fixed: Int32Array): Preconditioner {
  const { blocks, space, ranks } = system;
  let kept = system.preconditioner;
  const { largest, mean } = blocks.sampleDiagonal();
  const scale = 1 / (largest || 1);
  // Aggregates depend on the values: those of a mass matrix, say, do not serve a stiffness matrix.
  if (kept && Math.abs(Math.log2(scale / kept.firstScale)) > 2) kept = undefined;
  if (kept?.kind !== kind || kept.fixed.length !== fixed.length || kept.fixed.some((k, i) => k !== fixed[i])) {
    system.dropPreconditioner();
    // A penalty of the fine grid locks much coarser ones, so the direct solver takes over as early as it is cheap.
    const directSize = Math.min(Math.max(space.size / 32, 400), space.grid.dimension === 3 ? 1500 : 3000);
    const options = { ranked: { space, ranks }, directSize, extraSweeps: 0, fixed };
    kept = {
      kind,
      fixed,
      top: kind === "jacobi" ? blockJacobi(blocks, fixed) : new Level(blocks, options),
      firstScale: scale,
      scale,
      version: -1,
    };
  }
  if (kept.version !== system.version) {
    // If the update fails, nothing half built is kept.
    system.preconditioner = undefined;
    kept.scale = scale;
    kept.top.update(kept.scale, mean * space.size);
    kept.version = system.version;
  }
  system.preconditioner = kept;
  return kept;
}
