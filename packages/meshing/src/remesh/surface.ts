import type { Segment, TriangleMesh } from "../mesh/triangle-mesh.js";

/** What a mesh is kept on. */
export interface Surface {
  /** Whether it has derivatives, so that the distance falls with the order of the elements. */
  readonly smooth: boolean;
  /** A point of a patch near `x`, or undefined if none is found. Of a thin part, the side that faces `up` is meant. */
  project(x: number[], patch: number, up: number[]): number[] | undefined;
  /** As `project`, and the closest one. */
  closest(x: number[], patch: number, up: number[]): number[] | undefined;
  /** Called when triangles may have been turned over, which changes what `up` means. */
  align?(mesh: TriangleMesh): void;
  /** The point of the true curve for a point of its polyline. Of a thin part, the side that has `near` is meant. */
  snap(x: number[], near?: number[]): number[];
  /** A function for the longest edge that resolves how the surface bends along an edge of the mesh as it is now. */
  bendSizes(mesh: TriangleMesh): (a: number, b: number) => number;
}

/** A first mesh with its surface, ready to be remeshed. */
export interface Draft {
  mesh: TriangleMesh;
  surface: Surface;
  size: number;
  /** The smallest size on each patch. */
  minSizes: number[];
  warnings: string[];
}

/** The point of the curve a share `t` of the way from the end `from` of a segment to its other end. */
export function alongSegment(surface: Surface, { curve, ends, arcs }: Segment, from: number, t: number): number[] {
  return surface.snap(curve.at(arcs[0] + (ends[0] === from ? t : 1 - t) * (arcs[1] - arcs[0])));
}
