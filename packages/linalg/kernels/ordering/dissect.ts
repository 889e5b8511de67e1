import { PerThread } from "../memory";
import { Dissection, Ints } from "../records";
import { Scratch, subgraph } from "./graph";
import { orderByMinimumDegree } from "./minimum-degree";
import { SEPARATOR, separate } from "./separator";

/** Up to this many vertices, minimum degree is as good as dissection, and faster. */
const LEAF_SIZE = 128;

/** Sorts a range by side, with the separator last, and writes where the two sides end. */
function bisect(whole: Dissection, from: i32, to: i32, scratch: Scratch, ends: Ints): void {
  const sides = separate(subgraph(whole, from, to, scratch), scratch);
  const vertices = scratch.ints(to - from);
  vertices.copy(whole.order.from(from), to - from);
  for (let side = 0, position = from; side <= SEPARATOR; side++) {
    for (let v = 0; v < to - from; v++) {
      if (sides[v] !== side) continue;
      whole.order[position] = vertices[v];
      whole.positions[vertices[v]] = position++;
    }
    if (side < SEPARATOR) ends[side] = position;
  }
}

/**
 * George's nested dissection of a range of positions. With `halves`, it cuts only once and writes there where the two
 * sides end, so that other threads can go on with them. `haloBits` has a word for each vertex, which is 0.
 */
export function dissect(
  from: i32,
  to: i32,
  whole: Dissection,
  halves: Ints,
  memory: PerThread,
  haloBits: PerThread,
): void {
  const scratch = changetype<Scratch>(memory);
  scratch.top = memory + 16;
  scratch.end = memory + whole.scratchBytes;
  // The order must not depend on which thread finds it.
  scratch.seed = u32(from) * 31 + u32(to);
  const ends = changetype<usize>(halves) ? halves : scratch.ints(2);
  ends.fill(from, 2);
  if (to - from <= LEAF_SIZE) {
    orderByMinimumDegree(whole, from, to, changetype<Ints>(haloBits), scratch);
    return;
  }
  bisect(whole, from, to, scratch, ends);
  // A side that has everything cannot be cut further.
  if (max(ends[0] - from, ends[1] - ends[0]) === to - from) ends.fill(from, 2);
  if (ends === halves) return;
  const middle = ends[0];
  const end = ends[1];
  dissect(from, middle, whole, halves, memory, haloBits);
  dissect(middle, end, whole, halves, memory, haloBits);
}
