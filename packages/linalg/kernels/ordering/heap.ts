import { Ints } from "../records";
import { Scratch } from "./graph";

/** A binary heap of vertices, with the greatest gain on top. */
@unmanaged
export class Heap {
  size: i32;
  vertices: Ints;
  /** By vertex. The place is -1 for one that is not in the heap. */
  gains: Ints;
  places: Ints;

  static create(capacity: i32, scratch: Scratch): Heap {
    const heap = changetype<Heap>(scratch.ints(i32(offsetof<Heap>() >> 2)));
    heap.size = 0;
    heap.vertices = scratch.ints(capacity);
    heap.gains = scratch.ints(capacity);
    heap.places = scratch.ints(capacity).fill(-1, capacity);
    return heap;
  }

  push(vertex: i32, gain: i32): void {
    this.places[vertex] = this.size++;
    this.raise(vertex, gain);
  }

  /** Gives a vertex in the heap a greater gain. It passes its equals, so that the search stays in one place. */
  raise(vertex: i32, gain: i32): void {
    let place = this.places[vertex];
    for (; place > 0 && this.gains[this.vertices[(place - 1) >> 1]] <= gain; place = (place - 1) >> 1) {
      this.put(this.vertices[(place - 1) >> 1], place);
    }
    this.gains[vertex] = gain;
    this.put(vertex, place);
  }

  pop(): i32 {
    const vertices = this.vertices;
    const gains = this.gains;
    const top = vertices[0];
    const last = vertices[--this.size];
    let place = 0;
    for (let child = 1; child < this.size; place = child, child = 2 * child + 1) {
      if (child + 1 < this.size && gains[vertices[child + 1]] > gains[vertices[child]]) child++;
      if (gains[vertices[child]] < gains[last]) break;
      this.put(vertices[child], place);
    }
    this.put(last, place);
    this.places[top] = -1;
    return top;
  }

  clear(): void {
    while (this.size > 0) this.places[this.vertices[--this.size]] = -1;
  }

  @inline
  put(vertex: i32, place: i32): void {
    this.vertices[place] = vertex;
    this.places[vertex] = place;
  }
}
