import { copyRegister, product, storeRegister } from "./lanes";
import { acos, asin, atan2, cos, cosh, exp, log, pow, sin, sinh, tanh } from "./math";
import { Tape } from "./records";

/** The operations. `store` only occurs in a run, and those from `products` on are runs of one kind. */
export enum Op {
  sum,
  store,
  interpolate,
  load,
  constant,
  divide,
  sqrt,
  abs,
  gate,
  less,
  exp,
  log,
  sin,
  cos,
  sinh,
  cosh,
  tanh,
  asin,
  acos,
  atan2,
  pow,
  products,
  pairSums,
  pairDifferences,
  stores,
}

/** The sum of products of pairs of registers: first those to add, then those to subtract. */
function sumOfProducts(out: usize, pairs: usize, split: usize, end: usize, registers: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; pairs < split; pairs += 8) {
    const a = registers + load<usize>(pairs);
    const b = registers + load<usize>(pairs, 4);
    s0 = f64x2.add(s0, f64x2.mul(v128.load(a), v128.load(b)));
    s1 = f64x2.add(s1, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
    s2 = f64x2.add(s2, f64x2.mul(v128.load(a, 32), v128.load(b, 32)));
    s3 = f64x2.add(s3, f64x2.mul(v128.load(a, 48), v128.load(b, 48)));
  }
  for (; pairs < end; pairs += 8) {
    const a = registers + load<usize>(pairs);
    const b = registers + load<usize>(pairs, 4);
    s0 = f64x2.sub(s0, f64x2.mul(v128.load(a), v128.load(b)));
    s1 = f64x2.sub(s1, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
    s2 = f64x2.sub(s2, f64x2.mul(v128.load(a, 32), v128.load(b, 32)));
    s3 = f64x2.sub(s3, f64x2.mul(v128.load(a, 48), v128.load(b, 48)));
  }
  storeRegister(out, s0, s1, s2, s3);
}

/** A run of [target, a, b]: ab. */
function products(code: usize, end: usize, registers: usize): void {
  for (; code < end; code += 12) {
    const out = registers + load<usize>(code);
    const a = registers + load<usize>(code, 4);
    const b = registers + load<usize>(code, 8);
    const s0 = f64x2.mul(v128.load(a), v128.load(b));
    const s1 = f64x2.mul(v128.load(a, 16), v128.load(b, 16));
    const s2 = f64x2.mul(v128.load(a, 32), v128.load(b, 32));
    const s3 = f64x2.mul(v128.load(a, 48), v128.load(b, 48));
    inline.always(storeRegister(out, s0, s1, s2, s3));
  }
}

function join(x: v128, y: v128, adds: bool): v128 {
  return adds ? f64x2.add(x, y) : f64x2.sub(x, y);
}

/** A run of [target, a, b, c, d]: ab + cd or ab - cd. */
function pairs(code: usize, end: usize, registers: usize, adds: bool): void {
  for (; code < end; code += 20) {
    const out = registers + load<usize>(code);
    const a = registers + load<usize>(code, 4);
    const b = registers + load<usize>(code, 8);
    const c = registers + load<usize>(code, 12);
    const d = registers + load<usize>(code, 16);
    const s0 = join(f64x2.mul(v128.load(a), v128.load(b)), f64x2.mul(v128.load(c), v128.load(d)), adds);
    const s1 = join(f64x2.mul(v128.load(a, 16), v128.load(b, 16)), f64x2.mul(v128.load(c, 16), v128.load(d, 16)), adds);
    const s2 = join(f64x2.mul(v128.load(a, 32), v128.load(b, 32)), f64x2.mul(v128.load(c, 32), v128.load(d, 32)), adds);
    const s3 = join(f64x2.mul(v128.load(a, 48), v128.load(b, 48)), f64x2.mul(v128.load(c, 48), v128.load(d, 48)), adds);
    storeRegister(out, s0, s1, s2, s3);
  }
}

/** A run of [register, offset in the output]. */
function stores(code: usize, end: usize, registers: usize, output: usize): void {
  for (; code < end; code += 8) {
    const source = registers + load<usize>(code);
    const target = output + load<usize>(code, 4);
    inline.always(copyRegister(target, source));
  }
}

/** The operations from `gate` to `pow`. A comparison with NaN gives NaN, so that no condition hides one. */
function elementary(operation: Op, a: f64, b: f64): f64 {
  if (operation === Op.gate) return a === 0 ? 0 : a * b;
  if (operation === Op.less) return a < b ? 1 : a >= b ? 0 : a + b;
  if (operation === Op.exp) return exp(a);
  if (operation === Op.log) return log(a);
  if (operation === Op.sin) return sin(a);
  if (operation === Op.cos) return cos(a);
  if (operation === Op.sinh) return sinh(a);
  if (operation === Op.cosh) return cosh(a);
  if (operation === Op.tanh) return tanh(a);
  if (operation === Op.asin) return asin(a);
  if (operation === Op.acos) return acos(a);
  return operation === Op.atan2 ? atan2(a, b) : pow(a, b);
}

/** Runs the instructions that src/assembly/schedule.ts wrote, [operation, target, a, b, ...], at point q. */
function run(code: usize, end: usize, q: usize, registers: usize, input: usize, output: usize): void {
  while (code < end) {
    const operation = load<Op>(code);
    const out = registers + load<usize>(code, 4);
    const a = load<usize>(code, 8);
    const b = load<usize>(code, 12);
    code += 16;
    if (operation === Op.sum) {
      inline.always(sumOfProducts(out, code, code + a, code + b, registers));
      code += b;
    } else if (operation >= Op.products) {
      if (operation === Op.products) products(code, code + a, registers);
      else if (operation === Op.pairSums) inline.always(pairs(code, code + a, registers, true));
      else if (operation === Op.pairDifferences) inline.always(pairs(code, code + a, registers, false));
      else stores(code, code + a, registers, output + (q << 6));
      code += a;
    } else if (operation === Op.interpolate) {
      product(out, b, input + a, load<usize>(code, 4), load<usize>(code));
      code += 8;
    } else if (operation === Op.load) inline.always(copyRegister(out, (b ? registers : input) + a + (q << 6)));
    else if (operation === Op.constant) {
      const value = v128.load64_splat(code - 8);
      storeRegister(out, value, value, value, value);
    } else if (operation >= Op.gate) {
      for (let at: usize = 0; at < 64; at += 8) {
        store<f64>(out + at, elementary(operation, load<f64>(registers + a + at), load<f64>(registers + b + at)));
      }
    } else {
      for (let at: usize = 0; at < 64; at += 16) {
        const x = v128.load(registers + a + at);
        if (operation === Op.divide) v128.store(out + at, f64x2.div(x, v128.load(registers + b + at)));
        else v128.store(out + at, operation === Op.sqrt ? f64x2.sqrt(x) : f64x2.abs(x));
      }
    }
  }
}

export function runTape(tape: Tape, registers: usize, input: usize, output: usize): void {
  const each = tape.once + tape.onceBytes;
  run(tape.once, each, 0, registers, input, output);
  for (let q: usize = 0; q < tape.points; q++) run(each, each + tape.eachBytes, q, registers, input, output);
}
