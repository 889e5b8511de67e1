/** For each point, the first one with exactly its coordinates. */
export function firstEqualPoints(points: Float64Array): Int32Array {
  const count = points.length / 3;
  const bits = Math.ceil(Math.log2(2 * count + 2));
  const slots = new Int32Array(2 ** bits).fill(-1);
  const first = new Int32Array(count);
  const key = new Float64Array(3);
  const words = new Int32Array(key.buffer);
  for (let p = 0; p < count; p++) {
    // Adding 0 turns -0 into 0.
    for (let c = 0; c < 3; c++) key[c] = points[3 * p + c] + 0;
    let hash = 0;
    for (let i = 0; i < 6; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], 0x9e3779b1);
    let slot = hash >>> (32 - bits);
    for (let q = slots[slot]; q >= 0; q = slots[slot]) {
      if (points[3 * q] === key[0] && points[3 * q + 1] === key[1] && points[3 * q + 2] === key[2]) break;
      slot = (slot + 1) & (slots.length - 1);
    }
    if (slots[slot] < 0) slots[slot] = p;
    first[p] = slots[slot];
  }
  return first;
}
