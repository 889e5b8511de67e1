import { CurvedError } from "@curved/core";
import type { Workspace } from "@curved/linalg/internal";
import { centreOf } from "../form/place.js";
import { BatchRecord, Kernels, LANES } from "../generated/kernels.js";
import type { EntityCursor } from "./entity-cursor.js";
import type { LocalQuadrature } from "./local-quadrature.js";
import type { LocalSpace } from "./local-space.js";
import type { Program } from "./program.js";

/** Kernels add each element to a matrix. */
export interface MatrixSink {
  matrix: number;
  /** For each thread, a word for each row. */
  places: number;
  /** The matrix's row for each of the space's. */
  permutation: Int32Array;
}

/** Gets each slot's results on the main thread, always in the same order. Its rows of blocks start at `rows[first]`. */
export type Collector = (values: Float64Array, slot: number, rows: Int32Array, first: number) => void;

/** A batch's inputs should stay in the second cache, and its work should outlast the hand-over to another thread. */
const BATCH_BYTES = 2 ** 17;
const BATCH_MULTIPLICATIONS = 2 ** 19;
const MAX_PACKS = 32;
/** The batches in flight for each thread, so that none waits while the main thread fills the next. */
const BATCHES_PER_THREAD = 8;

interface Batch {
  /** Of its `Batch` record. */
  address: number;
  inputs: number;
  outputs: number;
  rows: number;
  slots: number[];
  ticket: number | undefined;
}

/** Fills batches of the elements of one local quadrature on the main thread, while other threads integrate earlier ones. */
export class Pipeline {
  readonly #workspace: Workspace;
  readonly #space: LocalSpace | undefined;
  readonly #quadrature: LocalQuadrature;
  readonly #program: Program;
  readonly #sink: MatrixSink | Collector;
  readonly #size: number;
  readonly #capacity: number;
  /** A ring whose first batch is being filled. */
  readonly #batches: Batch[];
  #heap: Float64Array = new Float64Array(0);
  #rows: Int32Array = new Int32Array(0);

  constructor(
    workspace: Workspace,
    quadrature: LocalQuadrature,
    program: Program,
    space: LocalSpace | undefined,
    sink: MatrixSink | Collector,
  ) {
    const { grid, slots } = quadrature.integral;
    const size = space?.rows ?? 0;
    const fitting = Math.min(
      BATCH_BYTES / (program.inputs.bytes + 1),
      BATCH_MULTIPLICATIONS / (program.cost + 1),
      MAX_PACKS,
    );
    const packs = Math.ceil(Math.min(fitting, (slots?.length ?? grid.size()) / LANES));
    this.#workspace = workspace;
    this.#space = space;
    this.#quadrature = quadrature;
    this.#program = program;
    this.#sink = sink;
    this.#size = size;
    this.#capacity = packs * LANES;
    this.#batches = Array.from({ length: workspace.threads === 1 ? 1 : BATCHES_PER_THREAD * workspace.threads }, () => {
      const inputs = workspace.allocate(packs * program.inputs.bytes);
      const outputs = typeof sink === "function" ? workspace.allocate(packs * program.resultBytes) : 0;
      const rows = workspace.allocate(4 * size * this.#capacity);
      return {
        address: workspace.putRecord(BatchRecord, { inputs, outputs, rows }),
        inputs,
        outputs,
        rows,
        slots: [],
        ticket: undefined,
      };
    });
  }

  /** Takes an entity, and for an inner face the one behind it. */
  add(cursors: readonly EntityCursor[]): void {
    const batch = this.#batches[0];
    const { inputs } = this.#program;
    if (batch.ticket !== undefined) this.#retire(batch);
    const index = batch.slots.push(cursors[0].slot) - 1;
    if (index === 0 || (this.#size > 0 ? this.#rows : this.#heap).length === 0) {
      this.#heap = this.#workspace.reals(batch.inputs, (this.#capacity * inputs.bytes) / (8 * LANES));
      this.#rows = this.#workspace.words(batch.rows, this.#capacity * this.#size);
    }
    const lane = index % LANES;
    inputs.load(cursors, this.#heap, ((index - lane) * inputs.bytes) / (8 * LANES) + lane);
    this.#space?.writeRows(cursors, this.#rows, index * this.#size);
    if (typeof this.#sink !== "function") {
      const rows = this.#rows;
      const { permutation } = this.#sink;
      for (let k = index * this.#size; k < (index + 1) * this.#size; k++) rows[k] = permutation[rows[k]];
    }
    if (index + 1 === this.#capacity) this.#submit();
  }

  /** Integrates what is left. */
  flush(): void {
    if (this.#batches[0].ticket === undefined && this.#batches[0].slots.length > 0) this.#submit();
    for (const batch of this.#batches) if (batch.ticket !== undefined) this.#retire(batch);
  }

  /** Waits until no thread uses the batches, also after an error. */
  settle(): void {
    for (const { ticket } of this.#batches) if (ticket !== undefined) this.#workspace.finish(ticket);
  }

  #submit(): void {
    const batch = this.#batches[0];
    const { address, inputs, scratch } = this.#program;
    const { matrix, places } = typeof this.#sink === "function" ? { matrix: 0, places: 0 } : this.#sink;
    inputs.call(batch.inputs, batch.slots.length);
    this.#workspace.wake();
    batch.ticket = this.#workspace.submit(Kernels.integrateBatch, 0, batch.slots.length, {
      program: address,
      batch: batch.address,
      scratch,
      matrix,
      places,
    });
    this.#batches.push(this.#batches.shift() as Batch);
  }

  #retire(batch: Batch): void {
    this.#workspace.finish(batch.ticket as number);
    const { failed } = this.#workspace.fields(BatchRecord, batch.address);
    if (failed > 0) this.#fail(batch.slots[failed - 1]);
    if (typeof this.#sink === "function") this.#collect(batch, this.#sink);
    batch.slots.length = 0;
    batch.ticket = undefined;
  }

  #collect({ outputs, slots, rows }: Batch, collector: Collector): void {
    const { entries, resultBytes } = this.#program;
    const heap = this.#workspace.reals(outputs, (this.#capacity * resultBytes) / (8 * LANES));
    const ownRows = this.#workspace.words(rows, this.#capacity * this.#size);
    const values = new Float64Array(entries.length);
    for (let index = 0; index < slots.length; index++) {
      const lane = index % LANES;
      const at = ((index - lane) * resultBytes) / (8 * LANES) + lane;
      for (let k = 0; k < values.length; k++) {
        values[k] = heap[at + (entries[k] >>> 3)];
        if (!Number.isFinite(values[k])) this.#fail(slots[index]);
      }
      collector(values, slots[index], ownRows, index * this.#size);
    }
  }

  #fail(slot: number): never {
    const { grid, codim } = this.#quadrature.integral;
    const geometry = grid.elementGeometry(centreOf(grid, codim, slot).element);
    // This throws if the element is the cause.
    for (const { position } of this.#quadrature.rule(false)) geometry.jacobianInverse(position);
    throw new CurvedError(
      "NOT_FINITE",
      `The integrand is not finite on ${geometry.name}: check its coefficients there`,
    );
  }
}
