import type { LagrangeSpace } from "@curved/functions";
import { Engine } from "../runtime/engine.js";
import { runtimeInfo } from "../runtime/settings.js";
import type { Preconditioner } from "../solve/preconditioner.js";
import { Blocks, PARALLEL_ENTRIES } from "./blocks.js";
import { type Lists, renumbered, transpose } from "./lists.js";
import { orderItems, permute, spatialSequence } from "./ordering.js";

/** More parts would feed more threads, and lengthen the separator that one thread takes alone. */
const MAX_PARTS = 16;

function elementLists({ offsets, nodes }: LagrangeSpace): Lists {
  return { offsets, items: nodes };
}

/** The members and lists for `Blocks` that couple the nodes of each element. */
export function elementPattern(space: LagrangeSpace, ranks: Int32Array): [members: Lists, lists: Lists] {
  const rows = renumbered(elementLists(space), ranks);
  return [transpose(rows, space.nodeCount), rows];
}

/** What a `SparseMatrix` owns: a memory with its pattern, then its values, then its preconditioner. */
export class System {
  readonly space: LagrangeSpace;
  readonly engine: Engine;
  readonly blocks: Blocks;
  readonly ranks: Int32Array;
  /** The elements in the order of their rows. */
  readonly sequence: Int32Array;
  /** Counts the assemblies. */
  version: number = 0;
  preconditioner: Preconditioner | undefined;
  readonly #patternEnd: number;
  #valuesEnd = 0;

  constructor(space: LagrangeSpace) {
    const elements = space.grid.size();
    const work = (space.nodes.length * space.components) ** 2 / elements / PARALLEL_ENTRIES;
    const parts = Math.min(2 ** Math.max(0, Math.floor(Math.log2(work / 4))), MAX_PARTS);
    const cuts = Array.from({ length: parts + 1 }, (_, part) => Math.round((part * elements) / parts));
    this.space = space;
    this.engine = new Engine(parts === 1 ? 1 : runtimeInfo().threads);
    this.engine.wake();
    this.sequence = spatialSequence(space.grid);
    const { ranks, bounds } = orderItems(elementLists(space), space.nodeCount, this.sequence, cuts);
    this.ranks = ranks;
    this.blocks = new Blocks(this.engine, space.components, bounds, ...elementPattern(space, ranks));
    this.#patternEnd = this.engine.top;
  }

  /** Sets all values to zero. */
  reset(symmetric: boolean): void {
    this.version++;
    if (this.#valuesEnd > 0 && symmetric === this.blocks.symmetric) {
      this.blocks.clear();
      return;
    }
    this.preconditioner = undefined;
    this.#valuesEnd = 0;
    this.engine.top = this.#patternEnd;
    this.blocks.allocateValues(symmetric);
    this.#valuesEnd = this.engine.top;
  }

  dropPreconditioner(): void {
    this.preconditioner = undefined;
    this.engine.top = this.#valuesEnd;
  }

  /** Allocates a vector, with the given coefficients or zeros. */
  vector(coefficients?: Float64Array): number {
    const { size, components } = this.space;
    const address = this.engine.allocate(8 * size);
    if (coefficients) permute(this.ranks, components, coefficients, this.engine.reals(address, size), false);
    return address;
  }

  /** Copies a vector out as coefficients. */
  read(address: number, out: Float64Array): Float64Array {
    permute(this.ranks, this.space.components, out, this.engine.reals(address, this.space.size), true);
    return out;
  }
}
