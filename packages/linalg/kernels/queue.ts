// The first page of a memory holds the queue of tasks. These are places in it, counted in words.

/** The number of tasks that were queued, and of those that were taken. Each has a cache line of its own. */
export const PUBLISHED: usize = 16;
const CLAIMED: usize = 32;
export const STOPPED: usize = 48;
export const FAILED: usize = 49;
/** The size of the memory, as of the last task. */
export const PAGES: usize = 50;
/** One word for each thread: whether it runs. */
export const RUNNING: usize = 64;
export const MAX_THREADS: usize = 64;
/** The task that the main thread runs without the queue. */
export const OWN_TASK: usize = 240;
export const RING: usize = 256;
export const RING_SIZE: i32 = 256;
/** A task is its kernel, its range and its arguments. The first word is 0 once it is done. */
export const TASK_WORDS: usize = 16;

/** Takes the next task, and returns its place in the ring; -1 if none waits. */
export function claim(): i32 {
  let next = atomic.load<i32>(CLAIMED << 2);
  while (next !== atomic.load<i32>(PUBLISHED << 2)) {
    const found = atomic.cmpxchg<i32>(CLAIMED << 2, next, next + 1);
    if (found === next) return next & (RING_SIZE - 1);
    next = found;
  }
  return -1;
}
