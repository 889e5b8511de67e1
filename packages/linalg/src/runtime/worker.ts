import { FAILED, PAGES, PUBLISHED, RING, RING_SIZE, RUNNING, STOPPED, TASK_WORDS } from "../generated/kernels.js";

/** How often an idle thread looks for work before it sleeps. Waking takes longer than most gaps between tasks. */
export const SPINS = 4000;
/** After this many milliseconds without work a worker ends, and so lets go of the memory. */
const IDLE_MILLISECONDS = 1000;

export interface WorkerData {
  /** The first has the queue. A task names its module in its second byte. */
  modules: WebAssembly.Module[];
  memory: WebAssembly.Memory;
  thread: number;
}

/**
 * A worker's whole life, as text so that bundlers leave it alone. The main thread takes tasks from the same queue, and
 * never waits for a worker to start. A thread may learn late that another has grown the memory, and trap in the new
 * part; growing it by 0 tells it.
 */
export const workerSource: string = `({ modules, memory, thread }) => {
  const libraries = modules.map((module) => new WebAssembly.Instance(module, { env: { memory }, math: Math }).exports);
  const words = new Int32Array(memory.buffer, 0, ${RING + TASK_WORDS * RING_SIZE});
  for (let idle = 0, pages = 0; !Atomics.load(words, ${STOPPED}); ) {
    const published = Atomics.load(words, ${PUBLISHED});
    const slot = libraries[0].claim();
    if (slot >= 0) {
      const task = ${RING} + ${TASK_WORDS} * slot;
      try {
        if (pages !== Atomics.load(words, ${PAGES})) {
          pages = Atomics.load(words, ${PAGES});
          memory.grow(0);
        }
        libraries[words[task] >> 8].perform(4 * task, thread);
      } catch {
        Atomics.store(words, ${FAILED}, 1);
      }
      Atomics.store(words, task, 0);
      Atomics.notify(words, task);
      idle = 0;
    } else if (++idle > ${SPINS} && Atomics.wait(words, ${PUBLISHED}, published, ${IDLE_MILLISECONDS}) === "timed-out") break;
  }
  Atomics.store(words, ${RUNNING} + thread, 0);
}`;
