import { zero } from "../memory";
import { Dissection, Ints } from "../records";
import { Scratch } from "./graph";

/** The vertices and their halo together have at most this many bits. More of the halo would hardly change the order. */
const MAX_BITS = 512;

/** The address of word w in the set of vertex v. */
function wordOf(sets: usize, v: i32, w: i32): usize {
  return sets + usize(v * (MAX_BITS >> 3) + (w << 3));
}

function toggle(sets: usize, v: i32, bit: i32): void {
  const address = wordOf(sets, v, bit >> 6);
  store<u64>(address, load<u64>(address) ^ (u64(1) << u64(bit & 63)));
}

/**
 * Orders a small range by minimum degree, on an elimination graph of bit sets. Degrees count the halo, the neighbours
 * in the separators around it (Pellegrini, Roman and Amestoy). `haloBits` is 0 for every vertex, before and after.
 */
export function orderByMinimumDegree(whole: Dissection, from: i32, to: i32, haloBits: Ints, scratch: Scratch): void {
  const size = to - from;
  const sets = changetype<usize>(scratch.ints(size * (MAX_BITS >> 5)));
  const vertices = scratch.ints(MAX_BITS);
  const degrees = scratch.ints(size).fill(0, size);
  zero(sets, usize(size * (MAX_BITS >> 3)));
  vertices.copy(whole.order.from(from), size);
  let bits = size;
  for (let v = 0; v < size; v++) {
    for (let k = whole.offsets[vertices[v]]; k < whole.offsets[vertices[v] + 1]; k++) {
      const u = whole.neighbours[k];
      let bit = whole.positions[u] - from;
      if (u32(bit) >= u32(size)) {
        if (haloBits[u] === 0 && bits === MAX_BITS) continue;
        if (haloBits[u] === 0) {
          vertices[bits] = u;
          haloBits[u] = bits++;
        }
        bit = haloBits[u];
      }
      toggle(sets, v, bit);
      degrees[v]++;
    }
  }
  for (let bit = size; bit < bits; bit++) haloBits[vertices[bit]] = 0;

  for (let position = from; position < to; position++) {
    let pivot = 0;
    for (let v = 1, least = degrees[0]; v < size; v++) {
      pivot = select(v, pivot, degrees[v] < least);
      least = min(least, degrees[v]);
    }
    degrees[pivot] = i32.MAX_VALUE;
    whole.order[position] = vertices[pivot];
    whole.positions[vertices[pivot]] = position;
    // The pivot's neighbours become a clique.
    for (let first = 0; first < size; first += 64) {
      for (let rest = load<u64>(wordOf(sets, pivot, first >> 6)); rest !== 0; rest &= rest - 1) {
        const v = first + i32(ctz(rest));
        if (v >= size) break;
        degrees[v] = -2;
        for (let w = 0; w << 6 < bits; w++) {
          const joined = load<u64>(wordOf(sets, v, w)) | load<u64>(wordOf(sets, pivot, w));
          store<u64>(wordOf(sets, v, w), joined);
          degrees[v] += i32(popcnt(joined));
        }
        toggle(sets, v, v);
        toggle(sets, v, pivot);
      }
    }
  }
}
