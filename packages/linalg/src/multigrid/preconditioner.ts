import { Kernels } from "../generated/kernels.js";
import type { Preconditioner } from "../operator.js";
import type { Vector } from "../runtime/vector.js";
import type { Blocks } from "../sparse/blocks.js";
import { padded } from "./coarsening.js";
import { Level, type Source } from "./level.js";
import { allocateMask, prepareSmoother } from "./smoother.js";

/** Approximates x = (scale · A)⁻¹b in single precision. */
type Cycle = Pick<Level, "b" | "x" | "update" | "cycle" | "coarsest" | "dispose">;

/**
 * The unknowns of the coarsest level: this share of all, within bounds. A penalty of the fine grid locks much coarser
 * ones, so the direct solver takes over as early as it is cheap, which is earlier for a surface than for a solid.
 */
const DIRECT_SIZE = { share: 1 / 32, least: 400, most: 3000, mostInSolids: 1500 };
/** Aggregates depend on the values: those of a mass matrix do not serve a stiffness matrix. This factor shows a change. */
const NEW_SCALE = 4;

function blockJacobi(blocks: Blocks, fixed: Int32Array): Cycle {
  const { workspace, rows, blockSize, address } = blocks;
  const [b, x] = [1, 2].map(() => workspace.allocate(4 * rows * padded(blockSize)));
  const mask = allocateMask(blocks, fixed);
  blocks.allocateSmoother(false);
  return {
    b,
    x,
    coarsest: undefined,
    update: (scale) => prepareSmoother(blocks, scale, mask),
    cycle: () => workspace.runChunks(Kernels.jacobi, rows, { matrix: address, x, b }),
    dispose: () => {},
  };
}

/** Brings the matrix into the range of single precision, whatever its units, and also with a huge penalty. */
function scaleOf(blocks: Blocks): number {
  const { smallest, largest } = blocks.sampleDiagonal();
  return 1 / (Math.sqrt(smallest) * Math.sqrt(largest) || 1);
}

/** A multigrid cycle, or block Jacobi. It lies on the workspace's stack, so `update` must not run within a scope. */
export class SinglePrecisionPreconditioner implements Preconditioner {
  /** Of the matrix, once a solve has estimated it for the present values. */
  condition: number | undefined;
  readonly suitsCg = true;
  readonly #blocks: Blocks;
  readonly #top: Cycle;
  readonly #firstScale: number;
  #scale = 1;

  constructor(blocks: Blocks, kind: "multigrid" | "jacobi", fixed: Int32Array, source: Source & { isSolid: boolean }) {
    const { share, least, most, mostInSolids } = DIRECT_SIZE;
    const directSize = Math.min(Math.max(share * blocks.size, least), source.isSolid ? mostInSolids : most);
    this.#blocks = blocks;
    this.#top =
      kind === "jacobi"
        ? blockJacobi(blocks, fixed)
        : new Level(blocks, { known: source.known, directSize, extraSweeps: 0, fixed, isCoarse: false });
    this.#firstScale = scaleOf(blocks);
  }

  /** Whether its levels still suit the values. */
  get suitsValues(): boolean {
    const ratio = scaleOf(this.#blocks) / this.#firstScale;
    return ratio <= NEW_SCALE && ratio >= 1 / NEW_SCALE;
  }

  get coarsest(): Level["coarsest"] {
    return this.#top.coarsest;
  }

  /** Takes up the values of the matrix. */
  update(): void {
    this.condition = undefined;
    this.#scale = scaleOf(this.#blocks);
    this.#top.update(this.#scale, this.#blocks.sampleDiagonal().mean * this.#blocks.size);
  }

  apply(r: Vector, z: Vector): void {
    const { workspace, rows, blockSize: n } = this.#blocks;
    const norm = r.norm() || 1;
    workspace.runChunks(Kernels.narrow, rows, { n, x: r.address, target: this.#top.b, alpha: 1 / norm });
    this.#top.cycle();
    workspace.runChunks(Kernels.widen, rows, { n, x: this.#top.x, target: z.address, alpha: norm * this.#scale });
  }

  dispose(): void {
    this.#top.dispose();
  }
}
