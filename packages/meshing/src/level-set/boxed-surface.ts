import { CurvedError } from "@curved/core";
import { LevelSet, LevelSetProjection, SimpleImplicitSurfaceProjection } from "@curved/functions";
import { distance, dot, type Mapping, norm, type Point } from "@curved/geometry";
import { cosine, edgeLength, normalOf } from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import type { Surface } from "../remesh/surface.js";

/** The angle, in radians, by which the normal may turn along an edge. */
const TURN = 0.5;
/** The cosine beyond which a normal faces clearly with or against a triangle. */
const OPPOSITE = 0.7;
const PRECISE = { tolerance: 1e-12 };

function attempt(projection: Mapping, x: number[]): number[] | undefined {
  try {
    return projection.evaluate(x);
  } catch (error) {
    if (error instanceof CurvedError) return undefined;
    throw error;
  }
}

/** Walks on the sheet of `from` to its point closest to `x`. */
function slide(descent: Mapping, gradientAt: (y: Point) => number[], from: number[], x: number[]): number[] {
  let y = from;
  for (let round = 0; round < 4; round++) {
    const gradient = gradientAt(y);
    const off = gradient.reduce((sum, g, i) => sum + g * (x[i] - y[i]), 0) / dot(gradient, gradient);
    const start = x.map((c, i) => c - off * gradient[i]);
    y = attempt(descent, start) ?? y;
  }
  return y;
}

/** The part of a zero set in a box. Its curves are where the faces of the box cut it. */
export class BoxedSurface implements Surface {
  readonly smooth = true;
  readonly #levelSet: LevelSet;
  readonly #box: readonly number[];
  readonly #rounding: number;
  readonly #descent: Mapping;
  readonly #closest: Mapping;
  /** Descents that leave some coordinates alone, by the faces that they stay in. */
  readonly #inFaces: Mapping[] = [];
  /** Negative for each patch whose triangles face the negative side. */
  #sides: number[] = [];

  constructor(levelSet: LevelSet, box: readonly number[]) {
    this.#levelSet = levelSet;
    this.#box = box;
    this.#rounding = 1e-14 * Math.max(...box.map(Math.abs));
    this.#descent = new SimpleImplicitSurfaceProjection(levelSet, PRECISE);
    this.#closest = new LevelSetProjection(levelSet);
  }

  /** A bit for each face of the box that has `x` within this share of the box's width. */
  faces(x: number[], tolerance: number = 0): number {
    const box = this.#box;
    let bits = 0;
    for (let i = 0; i < 6; i++)
      if (Math.abs(x[i >> 1] - box[i]) <= tolerance * (box[i | 1] - box[i & 6])) bits |= 1 << i;
    return bits;
  }

  /** Without `up`, any side will do. */
  project(x: number[], patch: number = 0, up?: number[]): number[] | undefined {
    const y = this.#onSide(x, attempt(this.#descent, x), patch, up);
    return y && distance(y, this.#clamp(y)) <= distance(x, y) + this.#rounding ? y : undefined;
  }

  closest(x: number[], patch: number, up: number[]): number[] | undefined {
    return this.#onSide(x, attempt(this.#closest, x) ?? attempt(this.#descent, x), patch, up);
  }

  align(mesh: TriangleMesh): void {
    this.#sides = [];
    for (const t of mesh.triangles()) {
      const along = cosine(normalOf(mesh, t), this.#levelSet.gradient(mesh.point(mesh.corners[3 * t])));
      this.#sides[mesh.patches[t]] = (this.#sides[mesh.patches[t]] ?? 0) + along;
    }
  }

  snap(x: number[], near?: number[]): number[] {
    const faces = this.faces(x);
    const gradient = (y: Point): number[] => this.#levelSet.gradient(y).map((g, c) => ((faces >> (2 * c)) & 3 ? 0 : g));
    this.#inFaces[faces] ??= new SimpleImplicitSurfaceProjection(
      new LevelSet((y) => this.#levelSet.value(y), { gradient }),
      PRECISE,
    );
    const descent = this.#inFaces[faces];
    const y = attempt(descent, x) ?? x;
    const isBack = near && cosine(gradient(y), gradient(near)) < -OPPOSITE;
    return this.#clamp(isBack ? slide(descent, gradient, near, x) : y);
  }

  bendSizes(mesh: TriangleMesh): (a: number, b: number) => number {
    const normals = mesh.fans.map((fan, v) => {
      const gradient = [0, 0, 0];
      if (fan.length > 0) this.#levelSet.valueAndGradient(mesh.point(v), gradient);
      const length = norm(gradient);
      return gradient.map((c) => c / length);
    });
    return (a, b) => (TURN * edgeLength(mesh, a, b)) / distance(normals[a], normals[b]) || Infinity;
  }

  /** `y`, unless that is the back of a thin part. The front is then reached from a little further out or in. */
  #onSide(x: number[], y: number[] | undefined, patch: number, up: number[] | undefined): number[] | undefined {
    if (!y || !up) return y;
    const side = this.#sides[patch] < 0 ? -1 : 1;
    const facing = (p: number[]): number => side * cosine(this.#levelSet.gradient(p), up);
    const area = norm(up);
    if (!(area > 0 && facing(y) < -OPPOSITE)) return y;
    for (let reach = Math.sqrt(area) / 256; reach < Math.sqrt(area) / 2; reach *= 2) {
      for (const step of [reach / area, -reach / area]) {
        const start = x.map((c, i) => c + step * up[i]);
        const front = attempt(this.#descent, start);
        if (front && facing(front) > OPPOSITE) return slide(this.#descent, (p) => this.#levelSet.gradient(p), front, x);
      }
    }
    return y;
  }

  #clamp(x: number[]): number[] {
    return x.map((value, c) => Math.min(Math.max(value, this.#box[2 * c]), this.#box[2 * c + 1]));
  }
}
