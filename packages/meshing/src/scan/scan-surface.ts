import { ExplicitSurfaceProjection } from "@curved/functions";
import { norm } from "@curved/geometry";
import { between, cosine, edgeLength, normalOf } from "../mesh/shape.js";
import { toGrid } from "../mesh/to-grid.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import { SMALLEST, sizeForSag } from "../remesh/sizing.js";
import type { Surface } from "../remesh/surface.js";

/** The triangles of a scan. Each patch has its own projection, so no point jumps over a sharp edge or a gap. */
export class ScanSurface implements Surface {
  readonly smooth = false;
  readonly #patches: { projection: ExplicitSurfaceProjection; normals: number[][]; grains: number[] }[];
  readonly #size: number;
  readonly #minSizes: number[];

  constructor(mesh: TriangleMesh, patches: number[][], size: number, minSizes: number[]) {
    this.#patches = patches.map((triangles) => ({
      projection: new ExplicitSurfaceProjection(toGrid(mesh, triangles), { cached: false }),
      normals: triangles.map((t) => normalOf(mesh, t)),
      grains: triangles.map((t) => Math.min(...mesh.cornersOf(t).map((v) => edgeLength(mesh, v, mesh.after(t, v))))),
    }));
    this.#size = size;
    this.#minSizes = minSizes;
  }

  project(x: number[], patch: number, up: number[]): number[] {
    const { projection, normals } = this.#patches[patch];
    const nearest = projection.closest(x);
    if (cosine(normals[nearest.element], up) > -0.1 || !(norm(up) > 0)) return nearest.point;
    // That is the back of a thin part. Its front is nearest from a little further out or in.
    for (let reach = this.#minSizes[patch] / 4; reach < this.#size / 2; reach *= 2) {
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
      const patch = mesh.patches[mesh.fans[a][0]];
      const size = Math.min(this.#size, this.#minSizes[patch] / SMALLEST);
      if (length < this.#minSizes[patch] || mesh.segment(a, b)) return Infinity;
      const middle = between(mesh, a, b);
      const { projection, grains } = this.#patches[mesh.patches[mesh.trianglesOn(a, b)[0]]];
      const { point, element, distance: sag } = projection.closest(middle);
      const wanted = Math.max(sizeForSag(length, sag, size), size / 4);
      // A rod or a rim needs edges of under 80 degrees, however thin; bends as small as the scan's triangles are noise.
      const radius = (length * length) / (8 * sag);
      const tight = Math.max(1.35 * radius, 1.5 * grains[element]);
      if (!(tight < wanted)) return wanted;
      // Unlike a ridge, they have more surface beyond their centre of curvature.
      const beyond = point.map((c, i) => c + ((2 * radius) / sag) * (middle[i] - c));
      return projection.closest(beyond).distance < 1.1 * radius ? tight : wanted;
    };
  }
}
