import { factorize, substitute } from "./direct";
import { integrateBatch, prepareBatch } from "./elements";
import { galerkin } from "./galerkin";
import { word, zero } from "./memory";
import { multiply } from "./multiply";
import { findColumns } from "./pattern";
import { jacobi, prepareSmoother, sweep } from "./smooth";
import { prolongOrRestrict } from "./transfer";
import { combine, dot, narrow, step, widen } from "./vectors";

const PUBLISHED: usize = 64;
const CLAIMED: usize = 128;

/** Takes the next ticket of the queue; -1 if none waits. */
export function claim(): i32 {
  let next = atomic.load<i32>(CLAIMED);
  while (next !== atomic.load<i32>(PUBLISHED)) {
    const found = atomic.cmpxchg<i32>(CLAIMED, next, next + 1);
    if (found === next) return next & 255;
    next = found;
  }
  return -1;
}

/** Runs a task: a kernel's number in `Kernel` of src/runtime/protocol.ts, a range, and the kernel's arguments. */
export function perform(task: usize, thread: usize): void {
  const kernel = word(task, 0);
  const from = word(task, 1);
  const to = word(task, 2);
  const a = word(task, 3);
  const b = word(task, 4);
  const c = word(task, 5);
  const d = word(task, 6);
  const e = word(task, 7);
  const f = word(task, 8);
  const g = word(task, 9);
  if (kernel === 1) integrateBatch(to, a, b, word(c, thread), d, e ? word(e, thread) : 0);
  else if (kernel === 2) prepareBatch(to, a, b, word(c, thread), d, e);
  else if (kernel === 3) findColumns(from, to, a, b, c, d, word(e, thread), f, g);
  else if (kernel === 4) multiply(from, to, a, b, c);
  else if (kernel === 5) sweep(from, to, a, b, c, d, e, f);
  else if (kernel === 6) prepareSmoother(from, to, a, b, c, word(d, thread));
  else if (kernel === 7) jacobi(from, to, a, b, c);
  else if (kernel === 8) galerkin(from, to, a, word(b, thread), word(c, thread));
  else if (kernel === 9) prolongOrRestrict(from, to, a, b, c, d, e !== 0);
  else if (kernel === 10) factorize(to, a, b, c, d);
  else if (kernel === 11) substitute(to, a, b, c, d, e);
  else if (kernel === 12) dot(from, to, a, b, c);
  else if (kernel === 13) combine(from, to, a, b);
  else if (kernel === 14) step(from, to, a, b, c, d, e);
  else if (kernel === 15) narrow(from, to, a, b, c);
  else if (kernel === 16) widen(from, to, a, b, c, d, e);
  else if (kernel === 17) zero(a + from * b, (to - from) * b);
}
