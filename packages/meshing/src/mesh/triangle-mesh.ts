import type { Polyline } from "./polyline.js";

/** An edge on a boundary or a sharp edge: its two vertices, and their arc lengths on the curve. */
export interface Segment {
  curve: Polyline;
  ends: [number, number];
  arcs: [number, number];
}

/**
 * Triangles in space that can be split, collapsed and flipped. Each vertex lists its triangles, so an edge may
 * have any number of them. The operations change the connectivity and do not judge shapes.
 */
export class TriangleMesh {
  readonly points: number[] = [];
  /** Three vertices for each triangle; -1 for a removed one. */
  readonly corners: number[] = [];
  /** For each triangle: the part of the surface between curves that it belongs to. */
  readonly patches: number[] = [];
  /** The triangles at each vertex; none at a removed one. */
  readonly fans: number[][] = [];
  readonly segments: (Segment[] | undefined)[] = [];
  /** Corners of the surface, which neither move nor go. */
  readonly pinned: boolean[] = [];
  /** The edge length wanted at each vertex. */
  readonly sizes: number[] = [];
  /** Where remeshing may work. */
  readonly active: boolean[] = [];
  readonly #vacant: number[] = [];

  /** One more than the highest triangle number. */
  get slots(): number {
    return this.patches.length;
  }

  get triangleCount(): number {
    return this.slots - this.#vacant.length;
  }

  /** The numbers of the triangles that exist now. */
  triangles(): number[] {
    const result: number[] = [];
    for (let t = 0; t < this.slots; t++) if (this.corners[3 * t] >= 0) result.push(t);
    return result;
  }

  cornersOf(t: number): [number, number, number] {
    return [this.corners[3 * t], this.corners[3 * t + 1], this.corners[3 * t + 2]];
  }

  point(v: number): number[] {
    return [this.points[3 * v], this.points[3 * v + 1], this.points[3 * v + 2]];
  }

  place(v: number, x: ArrayLike<number>): void {
    for (let c = 0; c < 3; c++) this.points[3 * v + c] = x[c];
  }

  addVertex(x: ArrayLike<number>, size: number = Infinity): number {
    this.points.push(x[0], x[1], x[2]);
    this.segments.push(undefined);
    this.pinned.push(false);
    this.sizes.push(size);
    this.active.push(true);
    return this.fans.push([]) - 1;
  }

  addTriangle(a: number, b: number, c: number, patch: number = 0): void {
    const t = this.#vacant.pop() ?? this.slots;
    this.corners[3 * t] = a;
    this.corners[3 * t + 1] = b;
    this.corners[3 * t + 2] = c;
    this.patches[t] = patch;
    this.fans[a].push(t);
    this.fans[b].push(t);
    this.fans[c].push(t);
  }

  removeTriangle(t: number): void {
    for (let i = 3 * t; i < 3 * t + 3; i++) {
      this.#leave(this.corners[i], t);
      this.corners[i] = -1;
    }
    this.#vacant.push(t);
  }

  reverse(t: number): void {
    const { corners } = this;
    [corners[3 * t + 1], corners[3 * t + 2]] = [corners[3 * t + 2], corners[3 * t + 1]];
  }

  addSegment(segment: Segment): void {
    for (const v of segment.ends) this.segments[v] = [...(this.segments[v] ?? []), segment];
  }

  segment(a: number, b: number): Segment | undefined {
    return this.segments[a]?.find(({ ends }) => ends[0] === b || ends[1] === b);
  }

  has(t: number, v: number): boolean {
    const { corners } = this;
    return corners[3 * t] === v || corners[3 * t + 1] === v || corners[3 * t + 2] === v;
  }

  /** The corner of a triangle that follows `v`. */
  after(t: number, v: number): number {
    const { corners } = this;
    return corners[3 * t + (corners[3 * t] === v ? 1 : corners[3 * t + 1] === v ? 2 : 0)];
  }

  /** The corner of a triangle that is neither `a` nor `b`. */
  apex(t: number, a: number, b: number): number {
    return this.corners[3 * t] + this.corners[3 * t + 1] + this.corners[3 * t + 2] - a - b;
  }

  trianglesOn(a: number, b: number): number[] {
    const result: number[] = [];
    for (const t of this.fans[a]) if (this.has(t, b)) result.push(t);
    return result;
  }

  neighbours(v: number): number[] {
    const result: number[] = [];
    for (const t of this.fans[v]) {
      for (let i = 3 * t; i < 3 * t + 3; i++) {
        const w = this.corners[i];
        if (w !== v && !result.includes(w)) result.push(w);
      }
    }
    return result;
  }

  /** Visits the edges at active vertices. `visit` may change the mesh; an edge may then be left out or come twice. */
  forEdges(visit: (a: number, b: number) => void): void {
    const { corners, active, segments, slots } = this;
    for (let i = 0; i < 3 * slots; i++) {
      const a = corners[i];
      const b = corners[i % 3 === 2 ? i - 2 : i + 1];
      if (a < 0 || !(active[a] || active[b])) continue;
      if (a < b || (segments[a] && this.segment(a, b))) visit(a, b);
    }
  }

  /** Puts a new vertex at `x` into an edge. On a curve it gets the arc length `at`, or the mean. */
  split(a: number, b: number, x: ArrayLike<number>, at?: number): number {
    const m = this.addVertex(x, (this.sizes[a] + this.sizes[b]) / 2);
    for (const t of this.trianglesOn(a, b)) {
      const c = this.apex(t, a, b);
      if (this.after(t, a) === b) this.addTriangle(m, b, c, this.patches[t]);
      else this.addTriangle(b, m, c, this.patches[t]);
      this.#replace(t, b, m);
    }
    const segment = this.segment(a, b);
    if (segment) {
      const { curve, ends, arcs } = segment;
      const arc = at ?? (arcs[0] + arcs[1]) / 2;
      this.#removeSegment(segment);
      this.addSegment({ curve, ends: [ends[0], m], arcs: [arcs[0], arc] });
      this.addSegment({ curve, ends: [m, ends[1]], arcs: [arc, arcs[1]] });
    }
    return m;
  }

  /** Whether merging `a` into `b` keeps the topology of the surface and of its curves: the link condition. */
  canCollapse(a: number, b: number): boolean {
    if (this.pinned[a] || (this.segments[a] && !this.segment(a, b))) return false;
    const apexes = this.trianglesOn(a, b).map((t) => this.apex(t, a, b));
    if (apexes.some((c) => this.segment(a, c))) return false;
    for (const t of this.fans[a]) {
      if (this.has(t, b)) continue;
      const c = this.after(t, a);
      const d = this.after(t, c);
      for (const u of this.fans[b]) {
        const [hasC, hasD] = [this.has(u, c), this.has(u, d)];
        if ((hasC && hasD) || (hasC && !apexes.includes(c)) || (hasD && !apexes.includes(d))) return false;
      }
    }
    return true;
  }

  /** Merges `a` into `b`, which stays where it is. */
  collapse(a: number, b: number): void {
    for (const t of [...this.fans[a]]) {
      if (this.has(t, b)) this.removeTriangle(t);
      else this.#replace(t, a, b);
    }
    const [first, second] = this.#inOrder(a);
    if (!first) return;
    this.#removeSegment(first);
    this.#removeSegment(second);
    this.addSegment({
      curve: first.curve,
      ends: [first.ends[0], second.ends[1]],
      arcs: [first.arcs[0], second.arcs[1]],
    });
  }

  /** The apexes c and d of the triangles abc and bad, if the edge can be replaced by cd. */
  flipped(a: number, b: number): [number, number] | undefined {
    if (this.segments[a] && this.segment(a, b)) return undefined;
    let [c, d, count] = [-1, -1, 0];
    for (const t of this.fans[a]) {
      if (!this.has(t, b)) continue;
      count++;
      if (this.after(t, a) === b) c = this.apex(t, a, b);
      else d = this.apex(t, a, b);
    }
    if (count !== 2 || c < 0 || d < 0) return undefined;
    for (const t of this.fans[c]) if (this.has(t, d)) return undefined;
    return [c, d];
  }

  flip(a: number, b: number, c: number, d: number): void {
    for (const t of this.trianglesOn(a, b)) {
      if (this.has(t, c)) this.#replace(t, b, d);
      else this.#replace(t, a, c);
    }
  }

  /** The segments that end and start at a vertex inside a curve. */
  #inOrder(v: number): Segment[] {
    const pair = this.segments[v] ?? [];
    return pair[0]?.ends[0] === v ? pair.toReversed() : pair;
  }

  #removeSegment(segment: Segment): void {
    for (const v of segment.ends) this.segments[v] = this.segments[v]?.filter((other) => other !== segment);
  }

  #leave(v: number, t: number): void {
    const fan = this.fans[v];
    fan[fan.indexOf(t)] = fan[fan.length - 1];
    fan.pop();
  }

  #replace(t: number, old: number, v: number): void {
    this.corners[this.corners.indexOf(old, 3 * t)] = v;
    this.#leave(old, t);
    this.fans[v].push(t);
  }
}
