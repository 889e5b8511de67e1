/** The kernels, as kernels/index.ts numbers them. */
export const Kernel = {
  integrateBatch: 1,
  prepareBatch: 2,
  findColumns: 3,
  multiply: 4,
  sweep: 5,
  prepareSmoother: 6,
  jacobi: 7,
  galerkin: 8,
  transfer: 9,
  factorize: 10,
  substitute: 11,
  dot: 12,
  combine: 13,
  step: 14,
  narrow: 15,
  widen: 16,
  clear: 17,
} as const;

// The words of the first page of memory. A task is 16 words, and its first is 0 once it is done.
export const PUBLISHED = 16;
export const STOPPED = 48;
export const FAILED = 49;
/** The size of the memory, as of the last task. */
export const PAGES = 50;
/** One word for each thread: whether it runs. */
export const RUNNING = 64;
/** Two real arguments. */
export const FACTORS = 128;
/** The task that the main thread runs without the queue. */
export const OWN_TASK = 240;
export const RING = 256;
export const RING_SIZE = 256;
export const MAX_THREADS = 64;

export interface WorkerData {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  thread: number;
}

/**
 * A worker's whole life, as text so that bundlers leave it alone. After a second without work it ends, and so lets
 * go of the memory. The main thread takes tasks from the same queue, and never waits for a worker to start.
 * A thread may learn late that another has grown the memory, and trap in the new part; growing it by 0 tells it.
 */
export const workerSource: string = `({ module, memory, thread }) => {
  const { claim, perform } = new WebAssembly.Instance(module, { env: { memory } }).exports;
  const words = new Int32Array(memory.buffer, 0, ${RING + 16 * RING_SIZE});
  for (let idle = 0, pages = 0; !Atomics.load(words, ${STOPPED}); ) {
    const published = Atomics.load(words, ${PUBLISHED});
    const slot = claim();
    if (slot >= 0) {
      const task = ${RING} + 16 * slot;
      try {
        if (pages !== Atomics.load(words, ${PAGES})) {
          pages = Atomics.load(words, ${PAGES});
          memory.grow(0);
        }
        perform(4 * task, thread);
      } catch {
        Atomics.store(words, ${FAILED}, 1);
      }
      Atomics.store(words, task, 0);
      Atomics.notify(words, task);
      idle = 0;
    } else if (++idle > 4000 && Atomics.wait(words, ${PUBLISHED}, published, 1000) === "timed-out") break;
  }
  Atomics.store(words, ${RUNNING} + thread, 0);
}`;
