import { CurvedError } from "@curved/core";
import { FrontRecord, Kernels, PanelsRecord } from "../generated/kernels.js";
import type { Workspace } from "../runtime/workspace.js";
import { frontBytes, type PartBudget } from "./budget.js";

/** An update with fewer multiplications than this is not worth waking a thread. */
const PARALLEL_UPDATE = 2 ** 19;
/** The ranges of columns for each thread, so that none waits long for the last. */
const RANGES = 4;

export interface FrontsJob {
  /** Of the `Factorization` record. */
  matrix: number;
  size: number;
  symmetric: boolean;
  /** See `AssemblyTree`. */
  partBounds: Int32Array;
  /** The unknowns of the last part. */
  sharedCount: number;
  budgets: readonly PartBudget[];
}

function lacksRoom({ overflow, notFinite }: Record<"overflow" | "notFinite", number>): boolean {
  if (notFinite)
    throw new CurvedError("NOT_FINITE", "The factors have left the range of numbers: scale the matrix nearer to 1");
  return overflow !== 0;
}

/** Ranges of columns with equal areas, that start at multiples of 4. */
function columnRanges(from: number, to: number, count: number, symmetric: boolean): number[] {
  const share = (r: number): number => (symmetric ? 1 - Math.sqrt(1 - r / count) : r / count);
  return [...Array.from({ length: count }, (_, r) => (from + share(r) * (to - from)) & ~3), to];
}

/** Near the root this thread finds the pivots, and all threads apply them. */
function factorizeTogether(
  workspace: Workspace,
  { matrix, symmetric }: FrontsJob,
  front: number,
  from: number,
  to: number,
): void {
  const args = { matrix, front };
  const state = (): Record<(typeof FrontRecord)[number], number> => workspace.fields(FrontRecord, front);
  for (let supernode = from; supernode < to && !state().overflow; supernode++) {
    workspace.run(Kernels.startFront, supernode, to, args);
    for (;;) {
      workspace.run(Kernels.nextPanel, supernode, to, args);
      const { pending, eliminated, height } = state();
      if (pending === 0) break;
      const count = pending * (height - eliminated) ** 2 < PARALLEL_UPDATE ? 1 : RANGES * workspace.threads;
      workspace.runRanges(Kernels.updateFront, columnRanges(eliminated, height, count, symmetric), args);
    }
    workspace.run(Kernels.finishFront, supernode, to, args);
  }
}

/**
 * The numerical factorization. The factors stay on the workspace's stack. Returns the address of a list with the
 * `Panels` record of each part, or undefined if delayed pivots needed more than the budgets.
 */
export function factorizeFronts(workspace: Workspace, job: FrontsJob): number | undefined {
  const { matrix, size, symmetric, partBounds, budgets } = job;
  const last = budgets.length - 1;
  const starts = budgets.map(({ panelBytes }) => workspace.reserve(panelBytes));
  const lastPanels = workspace.scoped(() => {
    const stacks = budgets.map(({ stackBytes }) => workspace.reserve(stackBytes));
    const open = (part: number): number => {
      const { height, panelBytes, stackBytes } = budgets[part];
      const { values, pending } = frontBytes(height, symmetric);
      const [rows, columns, places] = [height, height, size].map((count) => workspace.reserve(4 * count));
      const [left, right, leftTiles, rightTiles] = [0, 1, 2, 3].map(() => workspace.reserve(pending));
      return workspace.putRecord(FrontRecord, {
        ...{
          capacity: height,
          rows,
          columns,
          places,
          left,
          right,
          leftTiles,
          rightTiles,
          values: workspace.reserve(values),
        },
        ...{ stackStart: stacks[part], stackTop: stacks[part], stackEnd: stacks[part] + stackBytes },
        ...{ panelsTop: starts[part], panelsEnd: starts[part] + panelBytes },
      });
    };
    const states = workspace.scoped(() => {
      const tasks = budgets
        .slice(0, last)
        .map((_, p) => ({ from: partBounds[p], to: partBounds[p + 1], args: { matrix, front: open(p) } }));
      workspace.runTasks(Kernels.factorizeFronts, tasks);
      return tasks.map(({ args }) => workspace.fields(FrontRecord, args.front));
    });
    if (states.some(lacksRoom)) return undefined;
    const front = open(last);
    factorizeTogether(workspace, job, front, partBounds[last], partBounds[last + 1]);
    const shared = workspace.fields(FrontRecord, front);
    return lacksRoom(shared) ? undefined : [...states, shared].map(({ lastPanel }) => lastPanel);
  });
  const records = lastPanels?.map((lastPanel, part) => {
    const sharedShift = part === last ? 0 : (part + 1) * job.sharedCount;
    return workspace.putRecord(PanelsRecord, { first: starts[part], last: lastPanel, sharedShift });
  });
  return records && workspace.putWords(records);
}
