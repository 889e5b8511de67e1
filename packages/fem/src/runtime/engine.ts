import { CurvedError } from "@curved/core";
import { startWorker } from "#threads";
import { plainKernels, sharedKernels } from "../generated/kernels.js";
import { Arena } from "./arena.js";
import { FACTORS, FAILED, OWN_TASK, PAGES, PUBLISHED, RING, RING_SIZE, RUNNING, STOPPED } from "./protocol.js";

interface Exports {
  claim(): number;
  perform(task: number, thread: number): void;
}

/** The length of the ranges that long loops are cut into. kernels/vectors.ts knows it too. */
export const CHUNK: number = 2 ** 14;

/** The bounds of ranges of a length that cover 0 to `count`. */
function cut(count: number, length: number): number[] {
  return Array.from({ length: Math.ceil(count / length) + 1 }, (_, r) => Math.min(r * length, count));
}

const modules = new Map<string, WebAssembly.Module>();
/** False on a page's main thread, which may not block. */
const maySleep = !("document" in globalThis);

function compile(base64: string): WebAssembly.Module {
  try {
    const module = modules.get(base64) ?? new WebAssembly.Module(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)));
    modules.set(base64, module);
    return module;
  } catch (cause) {
    throw new CurvedError("UNSUPPORTED", `Finite elements need WebAssembly with SIMD (${cause})`, { cause });
  }
}

/** A memory with the kernels and the threads that work on it. Every call is synchronous. */
export class Engine extends Arena {
  readonly threads: number;
  readonly #module: WebAssembly.Module;
  readonly #exports: Exports;
  #control: Int32Array;
  #published = 0;

  constructor(threads: number) {
    const module = compile(threads > 1 ? sharedKernels : plainKernels);
    super(threads > 1);
    this.threads = threads;
    this.#module = module;
    this.#exports = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports as unknown as Exports;
    this.#control = new Int32Array(0);
  }

  /** Allocates a block for each thread, and returns the address of the list of them. */
  perThread(bytes: number): number {
    return this.putWords(Array.from({ length: this.threads }, () => this.allocate(bytes)));
  }

  setFactors(alpha: number, beta: number = 0): void {
    this.reals(4 * FACTORS, 2).set([alpha, beta]);
  }

  /** Runs a kernel on this thread. */
  run(kernel: number, from: number, to: number, args: readonly number[]): void {
    this.#write(OWN_TASK, kernel, from, to, args);
    this.#exports.perform(4 * OWN_TASK, 0);
  }

  /** Queues a task for any thread, and returns its ticket for `finish`. */
  submit(kernel: number, from: number, to: number, args: readonly number[]): number {
    const ticket = RING + 16 * (this.#published & (RING_SIZE - 1));
    this.finish(ticket);
    this.#write(ticket, kernel, from, to, args);
    this.#published = (this.#published + 1) | 0;
    Atomics.store(this.#words, PAGES, this.pages);
    Atomics.store(this.#words, PUBLISHED, this.#published);
    if (this.threads > 1) Atomics.notify(this.#words, PUBLISHED, 1);
    return ticket;
  }

  /** Works on the queue until a task is done. */
  finish(ticket: number): void {
    const words = this.#words;
    for (let idle = 0, kernel = Atomics.load(words, ticket); kernel !== 0; kernel = Atomics.load(words, ticket)) {
      const slot = this.#exports.claim();
      if (slot >= 0) {
        try {
          this.#exports.perform(4 * (RING + 16 * slot), 0);
        } finally {
          Atomics.store(words, RING + 16 * slot, 0);
        }
      } else if (maySleep && ++idle > 4000) Atomics.wait(words, ticket, kernel);
    }
    if (words[FAILED]) throw new Error("A kernel failed on a worker thread");
  }

  /** Runs a kernel on each range between `bounds`, in parallel, and waits for all. This thread first does `meanwhile`. */
  runRanges(kernel: number, bounds: ArrayLike<number>, args: readonly number[], meanwhile?: () => void): void {
    const tickets: number[] = [];
    const alone = this.threads === 1 || bounds.length <= 2;
    if (!alone) this.wake();
    for (let r = 1; r < bounds.length; r++) {
      if (alone) this.run(kernel, bounds[r - 1], bounds[r], args);
      else tickets.push(this.submit(kernel, bounds[r - 1], bounds[r], args));
    }
    try {
      meanwhile?.();
    } finally {
      for (const ticket of tickets) this.finish(ticket);
    }
  }

  /** Runs a kernel on 0 to `count` in chunks. */
  runChunks(kernel: number, count: number, args: readonly number[], meanwhile?: () => void): void {
    this.runRanges(kernel, cut(count, CHUNK), args, meanwhile);
  }

  /** Starts the workers that do not run. */
  wake(): void {
    for (let thread = 1; thread < this.threads; thread++) {
      if (Atomics.exchange(this.#words, RUNNING + thread, 1) === 1) continue;
      try {
        startWorker({ module: this.#module, memory: this.memory, thread });
      } catch {
        // Where workers are forbidden, this thread empties the queue alone.
      }
    }
  }

  /** Ends the workers now. */
  stop(): void {
    Atomics.store(this.#words, STOPPED, 1);
    if (this.threads > 1) Atomics.notify(this.#words, PUBLISHED);
  }

  get #words(): Int32Array {
    // Growing a memory that is not shared empties its views.
    if (this.#control.length === 0) this.#control = this.words(0, RING + 16 * RING_SIZE);
    return this.#control;
  }

  #write(task: number, kernel: number, from: number, to: number, args: readonly number[]): void {
    const words = this.#words;
    words[task] = kernel;
    words[task + 1] = from;
    words[task + 2] = to;
    for (let i = 0; i < args.length; i++) words[task + 3 + i] = args[i];
  }
}
