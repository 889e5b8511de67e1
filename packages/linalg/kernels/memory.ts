/** The second half of the first page holds a lock for every 8192nd row. */
const LOCKS: usize = 32768;

/** A kernel's argument that is a list of addresses, of which it gets that of its own thread. */
export type PerThread = usize;

/** Entry i of an array of indices or addresses. */
export function word(array: usize, i: usize): usize {
  return load<usize>(array + (i << 2));
}

export function setWord(array: usize, i: usize, value: usize): void {
  store<usize>(array + (i << 2), value);
}

export function real(array: usize, i: usize): f64 {
  return load<f64>(array + (i << 3));
}

export function setReal(array: usize, i: usize, value: f64): void {
  store<f64>(array + (i << 3), value);
}

export function addReal(array: usize, i: usize, value: f64): void {
  setReal(array, i, real(array, i) + value);
}

export function single(array: usize, i: usize): f32 {
  return load<f32>(array + (i << 2));
}

export function setSingle(array: usize, i: usize, value: f32): void {
  store<f32>(array + (i << 2), value);
}

/** Single-precision vectors pad three components to four. */
export function padded(blockSize: usize): usize {
  return blockSize === 3 ? 4 : blockSize;
}

/** Gives one thread a row of a matrix to add to. */
export function lock(row: usize): void {
  while (atomic.xchg<i32>(LOCKS + ((row & 8191) << 2), 1) !== 0) {}
}

export function unlock(row: usize): void {
  atomic.store<i32>(LOCKS + ((row & 8191) << 2), 0);
}

/** Clears a multiple of 8 bytes. `memory.fill` would check against the thread's own idea of the size, which can lag. */
export function zero(start: usize, bytes: usize): void {
  const end = start + (bytes & ~15);
  for (; start < end; start += 16) v128.store(start, f64x2.splat(0));
  if (bytes & 8) store<f64>(end, 0);
}

/** Clears a range of items. */
export function clear(from: usize, to: usize, array: usize, itemBytes: usize): void {
  zero(array + from * itemBytes, (to - from) * itemBytes);
}
