import { CurvedError } from "@curved/core";
import { startWorker } from "#threads";
import {
  CHUNK,
  FAILED,
  library,
  OWN_TASK,
  PAGES,
  PUBLISHED,
  RING,
  RING_SIZE,
  RUNNING,
  STOPPED,
  TASK_WORDS,
} from "../generated/kernels.js";
import { Arena } from "./arena.js";
import type { Arguments, Kernel, Library } from "./kernel.js";
import { SPINS } from "./worker.js";

interface Exports {
  claim(): number;
  perform(task: number, thread: number): void;
}

/** The bounds of ranges of a length that cover 0 to `count`. */
export function cut(count: number, length: number): number[] {
  return Array.from({ length: Math.ceil(count / length) + 1 }, (_, r) => Math.min(r * length, count));
}

/** The flag of a memory's limits that says "shared". */
const SHARED = 2;
const compiled = { plain: new Map<Library, WebAssembly.Module>(), shared: new Map<Library, WebAssembly.Module>() };
/** False on a page's main thread, which may not block. */
const maySleep = !("document" in globalThis);
const real = new Float64Array(1);
const realWords = new Int32Array(real.buffer);

function compile(source: Library, shared: boolean): WebAssembly.Module {
  const modules = shared ? compiled.shared : compiled.plain;
  const known = modules.get(source);
  if (known) return known;
  const text = atob(source.code);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  if (shared) bytes[source.memoryFlags] |= SHARED;
  try {
    const module = new WebAssembly.Module(bytes);
    modules.set(source, module);
    return module;
  } catch (cause) {
    throw new CurvedError("UNSUPPORTED", `Matrices and solvers need WebAssembly with SIMD (${cause})`, { cause });
  }
}

/** A memory with the kernels and the threads that work on it. Every call is synchronous. */
export class Workspace extends Arena {
  readonly threads: number;
  readonly #libraries: Library[];
  readonly #modules: WebAssembly.Module[];
  readonly #exports: Exports[];
  #control: Int32Array = new Int32Array(0);
  #published = 0;

  /** `libraries` are the kernels of other packages. */
  constructor(threads: number, libraries: readonly Library[] = []) {
    const modules = [library, ...libraries].map((source) => compile(source, threads > 1));
    super(threads > 1);
    this.threads = threads;
    this.#libraries = [library, ...libraries];
    this.#modules = modules;
    const imports = { env: { memory: this.memory }, math: Math as unknown as WebAssembly.ModuleImports };
    this.#exports = modules.map((module) => new WebAssembly.Instance(module, imports).exports as unknown as Exports);
  }

  /** Allocates a zeroed block for each thread, and returns the address of the list of them. */
  perThread(bytes: number): number {
    return this.putWords(Array.from({ length: this.threads }, () => this.allocate(bytes)));
  }

  /** Runs a kernel on this thread. */
  run<Name extends string>(kernel: Kernel<Name>, from: number, to: number, args: Arguments<Name>): void {
    this.#write(OWN_TASK, kernel, from, to, args);
    this.#perform(OWN_TASK);
  }

  /** Queues a task for any thread, and returns its ticket for `finish`. */
  submit<Name extends string>(kernel: Kernel<Name>, from: number, to: number, args: Arguments<Name>): number {
    const ticket = RING + TASK_WORDS * (this.#published & (RING_SIZE - 1));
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
      const slot = this.#exports[0].claim();
      if (slot >= 0) {
        try {
          this.#perform(RING + TASK_WORDS * slot);
        } finally {
          Atomics.store(words, RING + TASK_WORDS * slot, 0);
        }
      } else if (maySleep && ++idle > SPINS) Atomics.wait(words, ticket, kernel);
    }
    if (words[FAILED]) throw new Error("A kernel failed on a worker thread");
  }

  /** Runs a kernel on each range between `bounds`, in parallel, and waits for all. This thread first does `meanwhile`. */
  runRanges<Name extends string>(
    kernel: Kernel<Name>,
    bounds: ArrayLike<number>,
    args: Arguments<Name>,
    meanwhile?: () => void,
  ): void {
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
  runChunks<Name extends string>(
    kernel: Kernel<Name>,
    count: number,
    args: Arguments<Name>,
    meanwhile?: () => void,
  ): void {
    this.runRanges(kernel, cut(count, CHUNK), args, meanwhile);
  }

  /** Runs tasks that each have their own range and arguments, in parallel, and waits for all. */
  runTasks<Name extends string>(
    kernel: Kernel<Name>,
    tasks: readonly { from: number; to: number; args: Arguments<Name> }[],
  ): void {
    if (tasks.length > 1) this.wake();
    for (const ticket of tasks.map(({ from, to, args }) => this.submit(kernel, from, to, args))) this.finish(ticket);
  }

  /** Starts the workers that do not run. */
  wake(): void {
    for (let thread = 1; thread < this.threads; thread++) {
      if (Atomics.exchange(this.#words, RUNNING + thread, 1) === 1) continue;
      try {
        startWorker({ modules: this.#modules, memory: this.memory, thread });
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
    if (this.#control.length === 0) this.#control = this.words(0, RING + TASK_WORDS * RING_SIZE);
    return this.#control;
  }

  #perform(task: number): void {
    this.#exports[this.#words[task] >> 8].perform(4 * task, 0);
  }

  #write<Name extends string>(
    task: number,
    kernel: Kernel<Name>,
    from: number,
    to: number,
    args: Arguments<Name>,
  ): void {
    const words = this.#words;
    let at = task;
    words[at++] = (this.#libraries.indexOf(kernel.library) << 8) | kernel.number;
    words[at++] = from;
    words[at++] = to;
    for (const name of kernel.words) words[at++] = Number(args[name]);
    for (const name of kernel.reals) {
      real[0] = Number(args[name]);
      words[at++] = realWords[0];
      words[at++] = realWords[1];
    }
  }
}
