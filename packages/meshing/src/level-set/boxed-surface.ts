import { LevelSet, LevelSetProjection, SimpleImplicitSurfaceProjection } from "@curved/functions";
import { CurvedError, distance, type Mapping, norm } from "@curved/geometry";
import { edgeLength } from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import type { Surface } from "../remesh/surface.js";

/** The angle, in radians, by which the normal may turn along an edge. */
const TURN = 0.5;
const PRECISE = { tolerance: 1e-12 };

function attempt(projection: Mapping, x: number[]): number[] | undefined {
  try {
    return projection.evaluate(x);
  } catch (error) {
    if (error instanceof CurvedError) return undefined;
    throw error;
  }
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

  project(x: number[]): number[] | undefined {
    const y = attempt(this.#descent, x);
    return y && distance(y, this.#clamp(y)) <= distance(x, y) + this.#rounding ? y : undefined;
  }

  closest(x: number[]): number[] | undefined {
    return attempt(this.#closest, x) ?? attempt(this.#descent, x);
  }

  snap(x: number[]): number[] {
    const faces = this.faces(x);
    this.#inFaces[faces] ??= new SimpleImplicitSurfaceProjection(
      new LevelSet((y) => this.#levelSet.value(y), {
        gradient: (y) => this.#levelSet.gradient(y).map((g, c) => ((faces >> (2 * c)) & 3 ? 0 : g)),
      }),
      PRECISE,
    );
    return this.#clamp(attempt(this.#inFaces[faces], x) ?? x);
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

  #clamp(x: number[]): number[] {
    return x.map((value, c) => Math.min(Math.max(value, this.#box[2 * c]), this.#box[2 * c + 1]));
  }
}
