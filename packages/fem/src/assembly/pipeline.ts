import { CurvedError } from "@curved/core";
import type { Workspace } from "@curved/linalg/internal";
import type { TracedIntegral } from "../form/form.js";
import { BatchRecord, Kernels, LANES } from "../generated/kernels.js";
import type { LocalQuadrature } from "./local-quadrature.js";
import type { Program } from "./program.js";

/** Kernels add each element to a matrix, at the rows that `rows` writes. */
export interface MatrixSink {
  matrix: number;
  /** For each thread, a word for each row. */
  places: number;
  rows(element: number, out: Int32Array, at: number): void;
}

/** Gets each element's results on the main thread, always in the same order. */
export type Collector = (element: number, values: Float64Array) => void;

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
  elements: number[];
  ticket: number | undefined;
}

/** Fills batches of the elements of one local quadrature on the main thread, while other threads integrate earlier ones. */
export class Pipeline {
  readonly #workspace: Workspace;
  readonly #integral: TracedIntegral;
  readonly #quadrature: LocalQuadrature;
  readonly #program: Program;
  readonly #sink: MatrixSink | Collector;
  readonly #size: number;
  readonly #capacity: number;
  /** A ring whose first batch is being filled. */
  readonly #batches: Batch[];
  #heap: Float64Array = new Float64Array(0);
  #rows: Int32Array = new Int32Array(0);

  /** Elements have `size` nodes. */
  constructor(
    workspace: Workspace,
    integral: TracedIntegral,
    quadrature: LocalQuadrature,
    program: Program,
    size: number,
    sink: MatrixSink | Collector,
  ) {
    const fitting = Math.min(
      BATCH_BYTES / (program.inputs.bytes + 1),
      BATCH_MULTIPLICATIONS / (program.cost + 1),
      MAX_PACKS,
    );
    const packs = Math.ceil(Math.min(fitting, integral.grid.size() / LANES));
    this.#workspace = workspace;
    this.#integral = integral;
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
        elements: [],
        ticket: undefined,
      };
    });
  }

  /** `nodes` are those of the element's geometry, if it has an order. */
  add(element: number, nodes: Float64Array): void {
    const batch = this.#batches[0];
    const { inputs } = this.#program;
    if (batch.ticket !== undefined) this.#retire(batch);
    const index = batch.elements.push(element) - 1;
    if (index === 0 || this.#rows.length === 0) {
      this.#heap = this.#workspace.reals(batch.inputs, (this.#capacity * inputs.bytes) / (8 * LANES));
      this.#rows = this.#workspace.words(batch.rows, this.#capacity * this.#size);
    }
    const lane = index % LANES;
    inputs.load(
      element,
      this.#heap,
      ((index - lane) * inputs.bytes) / (8 * LANES) + lane,
      this.#integral.geometry,
      nodes,
    );
    if (typeof this.#sink !== "function") this.#sink.rows(element, this.#rows, index * this.#size);
    if (index + 1 === this.#capacity) this.#submit();
  }

  /** Integrates what is left. */
  flush(): void {
    if (this.#batches[0].ticket === undefined && this.#batches[0].elements.length > 0) this.#submit();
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
    inputs.call(batch.inputs, batch.elements.length);
    this.#workspace.wake();
    batch.ticket = this.#workspace.submit(Kernels.integrateBatch, 0, batch.elements.length, {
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
    if (failed > 0) this.#fail(batch.elements[failed - 1]);
    if (typeof this.#sink === "function") this.#collect(batch, this.#sink);
    batch.elements.length = 0;
    batch.ticket = undefined;
  }

  #collect({ outputs, elements }: Batch, collector: Collector): void {
    const { entries, resultBytes } = this.#program;
    const heap = this.#workspace.reals(outputs, (this.#capacity * resultBytes) / (8 * LANES));
    const values = new Float64Array(entries.length);
    for (let index = 0; index < elements.length; index++) {
      const lane = index % LANES;
      const at = ((index - lane) * resultBytes) / (8 * LANES) + lane;
      for (let k = 0; k < values.length; k++) {
        values[k] = heap[at + (entries[k] >>> 3)];
        if (!Number.isFinite(values[k])) this.#fail(elements[index]);
      }
      collector(elements[index], values);
    }
  }

  #fail(element: number): never {
    const geometry = this.#integral.grid.elementGeometry(element);
    // This throws if the element is the cause.
    for (const { position } of this.#quadrature.rule) geometry.jacobianInverse(position);
    throw new CurvedError(
      "NOT_FINITE",
      `The integrand is not finite on ${geometry.name}: check its coefficients there`,
    );
  }
}
