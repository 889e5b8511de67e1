import { CurvedError } from "@curved/core";
import type { TracedIntegral } from "../form/form.js";
import type { Engine } from "../runtime/engine.js";
import { Kernel } from "../runtime/protocol.js";
import type { Program } from "./program.js";
import type { Site } from "./site.js";
import { LANES } from "./tape.js";

/** Kernels add each element to a matrix, at the rows that `rows` writes. */
export interface MatrixSink {
  matrix: number;
  /** For each thread, a word for each row. */
  places: number;
  rows(element: number, out: Int32Array, at: number): void;
}

/** Gets each element's results on the main thread, always in the same order. */
export type Collector = (element: number, values: Float64Array) => void;

interface Batch {
  header: number;
  inputs: number;
  outputs: number;
  rows: number;
  elements: number[];
  ticket: number | undefined;
}

/** Fills batches of the elements of one site on the main thread, while other threads integrate earlier ones. */
export class Pipeline {
  readonly #engine: Engine;
  readonly #integral: TracedIntegral;
  readonly #site: Site;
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
    engine: Engine,
    integral: TracedIntegral,
    site: Site,
    program: Program,
    size: number,
    sink: MatrixSink | Collector,
  ) {
    const fitting = Math.min(2 ** 17 / (program.inputs.bytes + 1), 2 ** 19 / (program.cost + 1), 32);
    const packs = Math.ceil(Math.min(fitting, integral.grid.size() / LANES));
    this.#engine = engine;
    this.#integral = integral;
    this.#site = site;
    this.#program = program;
    this.#sink = sink;
    this.#size = size;
    this.#capacity = packs * LANES;
    this.#batches = Array.from({ length: engine.threads === 1 ? 1 : 8 * engine.threads }, () => {
      const inputs = engine.allocate(packs * program.inputs.bytes);
      const outputs = typeof sink === "function" ? engine.allocate(packs * program.resultBytes) : 0;
      const rows = engine.allocate(4 * size * this.#capacity);
      return {
        header: engine.putWords([0, inputs, outputs, rows]),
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
      this.#heap = this.#engine.reals(batch.inputs, (this.#capacity * inputs.bytes) / (8 * LANES));
      this.#rows = this.#engine.words(batch.rows, this.#capacity * this.#size);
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
    for (const { ticket } of this.#batches) if (ticket !== undefined) this.#engine.finish(ticket);
  }

  #submit(): void {
    const batch = this.#batches[0];
    const { address, inputs, scratch } = this.#program;
    const target = typeof this.#sink === "function" ? [0, 0] : [this.#sink.matrix, this.#sink.places];
    inputs.call(batch.inputs, batch.elements.length);
    this.#engine.wake();
    batch.ticket = this.#engine.submit(Kernel.integrateBatch, 0, batch.elements.length, [
      address,
      batch.header,
      scratch,
      ...target,
    ]);
    this.#batches.push(this.#batches.shift() as Batch);
  }

  #retire(batch: Batch): void {
    this.#engine.finish(batch.ticket as number);
    const [failed] = this.#engine.words(batch.header, 1);
    if (failed > 0) this.#fail(batch.elements[failed - 1]);
    if (typeof this.#sink === "function") this.#collect(batch, this.#sink);
    batch.elements.length = 0;
    batch.ticket = undefined;
  }

  #collect({ outputs, elements }: Batch, collector: Collector): void {
    const { entries, resultBytes } = this.#program;
    const heap = this.#engine.reals(outputs, (this.#capacity * resultBytes) / (8 * LANES));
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
    for (const { position } of this.#site.rule) geometry.jacobianInverse(position);
    throw new CurvedError(
      "NOT_FINITE",
      `The integrand is not finite on ${geometry.name}: check its coefficients there`,
    );
  }
}
