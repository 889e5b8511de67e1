import { ExplicitSurfaceProjection } from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { between, cosine, edgeLength, normalOf } from "../mesh/shape.js";
import { toGrid } from "../mesh/to-grid.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import { sizeForSag } from "../remesh/sizing.js";
import { projectEdge, type Surface } from "../remesh/surface.js";

/** The triangles of a scan. Each patch has its own projection, so no point jumps over a sharp edge or a gap. */
export class ScanSurface implements Surface {
  readonly smooth = false;
  readonly #patches: { projection: ExplicitSurfaceProjection; normals: number[][] }[];
  readonly #size: number;
  readonly #minSizes: number[];

  constructor(mesh: TriangleMesh, patches: number[][], size: number, minSizes: number[]) {
    this.#patches = patches.map((triangles) => ({
      projection: new ExplicitSurfaceProjection(toGrid(mesh, triangles), { cached: false }),
      normals: triangles.map((t) => normalOf(mesh, t)),
    }));
    this.#size = size;
    this.#minSizes = minSizes;
  }

  project(x: number[], patch: number, up: number[]): number[] {
    const { projection, normals } = this.#patches[patch];
    const nearest = projection.closest(x);
    if (cosine(normals[nearest.element], up) > -0.1 || !(norm(up) > 0)) return nearest.point;
    // That is the back of a thin part. Its front is nearest from a little further out or in.
    for (let reach = this.#minSizes[patch] / 16; reach < this.#size / 2; reach *= 2) {
      for (const step of [reach / norm(up), -reach / norm(up)]) {
        const { point, element } = projection.closest(x.map((c, i) => c + step * up[i]));
        if (cosine(normals[element], up) > 0.3) return point;
      }
    }
    return nearest.point;
  }

  closest(x: number[], patch: number, up: number[]): number[] {
    return this.project(x, patch, up);
  }

  snap(x: number[]): number[] {
    return x;
  }

  bendSizes(mesh: TriangleMesh): (a: number, b: number) => number {
    return (a, b) => {
      const length = edgeLength(mesh, a, b);
      if (length < this.#minSizes[mesh.patches[mesh.fans[a][0]]] / 2 || mesh.segment(a, b)) return Infinity;
      return sizeForSag(length, distance(between(mesh, a, b), projectEdge(mesh, this, a, b) as number[]), this.#size);
    };
  }
}
