import { CurvedError, formatPoint } from "@curved/core";
import { LevelSet, type LevelSetLike } from "@curved/functions";
import { distance } from "@curved/geometry";
import { attachCurves, type EdgeGraph, edgeGraph } from "../mesh/curves.js";
import { removeDegenerate } from "../mesh/degenerate.js";
import { edgeLength } from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";
import { checkSizeOptions, type SizeOptions } from "../options.js";
import { SMALLEST, smallestSizes } from "../remesh/sizing.js";
import type { Draft } from "../remesh/surface.js";
import { BoxedSurface } from "./boxed-surface.js";
import { contour } from "./contour.js";
import { type Field, Lattice } from "./lattice.js";
import { resolve } from "./resolve.js";

export interface LevelSetMeshingOptions extends SizeOptions {
  /** Where to look for the surface: x₀, x₁, y₀, y₁, z₀, z₁. */
  box: readonly number[];
}

function widthsOf(box: readonly number[]): number[] {
  const widths = [0, 2, 4].map((i) => box?.[i + 1] - box?.[i]);
  if (box?.length === 6 && widths.every((width) => width > 0 && Number.isFinite(width))) return widths;
  throw new CurvedError(
    "INVALID_ARGUMENT",
    `The box must be six numbers x0, x1, y0, y1, z0, z1 with x0 < x1, y0 < y1 and z0 < z1, not ${box}`,
  );
}

function noSurface({ values, points, zeros }: Lattice, box: readonly number[], unresolved: number[][]): CurvedError {
  const [negative, positive] = [values.some((value) => value < 0), values.some((value) => value >= 0)];
  const start = `The level set has no zero in the box ${formatPoint(box)}`;
  let message = `${start}: it is ${negative ? "negative" : "positive"} there. Move or widen the box`;
  if (!negative && !positive) message = `${start}: it is undefined there`;
  else if (negative && positive) message = `${start}: it changes its sign only at poles, jumps or gaps`;
  else if (values.every((value) => value === 0))
    message = "The level set is zero in the whole box, which is no surface";
  else if (unresolved.length + zeros.size > 0) {
    const [zero] = zeros;
    const near = formatPoint(unresolved[0] ?? points.slice(3 * zero, 3 * zero + 3));
    message = `${start} at which it changes its sign; it comes close to zero near ${near}. If it is a square, give its root`;
  }
  return new CurvedError("INVALID_ARGUMENT", message);
}

/** Pins the boundary where it passes from one face of the box to another. */
function pinBoxEdges(mesh: TriangleMesh, boundary: EdgeGraph, surface: BoxedSurface): void {
  const facesAt = (v: number): number => surface.faces(mesh.point(v), 1e-9);
  for (const [v, [p, q]] of boundary) mesh.pinned[v] = (facesAt(v) & facesAt(p)) !== (facesAt(v) & facesAt(q));
}

/** Moves the vertices of a contour onto the surface, where that is near. */
function settle(mesh: TriangleMesh, surface: BoxedSurface): void {
  mesh.fans.forEach((fan, v) => {
    if (fan.length === 0) return;
    const x = mesh.point(v);
    const y = surface.faces(x) ? surface.snap(x) : surface.project(x);
    if (y && fan.some((t) => distance(x, y) < edgeLength(mesh, v, mesh.after(t, v)))) mesh.place(v, y);
  });
}

/** The contour of a level set, on the surface and with its boundary curves. */
export function levelSetDraft(source: LevelSetLike, options: LevelSetMeshingOptions): Draft {
  checkSizeOptions(options);
  const { size, box } = options;
  const widths = widthsOf(box);
  const levelSet = source instanceof LevelSet ? source : new LevelSet(source);
  const field: Field = (x, gradient) => levelSet.valueAndGradient(x, gradient);
  const longest = Math.max(...widths);
  const spacing = Math.min(longest / 16, Math.max(2 * size, longest / 32));
  const lattice = new Lattice(
    field,
    box,
    widths.map((width) => Math.ceil(width / spacing - 1e-6)),
  );
  const finest = Math.min(size, longest / 16) * SMALLEST;
  const unresolved = resolve(lattice, field, Math.min(finest, options.minSize ?? size), (share) =>
    options.onProgress?.("Contouring", share),
  );
  const mesh = contour(lattice, field);
  const surface = new BoxedSurface(levelSet, box);
  const rank = (v: number): number => surface.faces(mesh.point(v)).toString(2).replaceAll("0", "").length;
  removeDegenerate(mesh, rank);
  if (mesh.triangleCount === 0) throw noSurface(lattice, box, unresolved);
  settle(mesh, surface);
  removeDegenerate(mesh, rank);
  const boundary = edgeGraph(mesh, (triangles) => triangles.length !== 2);
  pinBoxEdges(mesh, boundary, surface);
  const minSizes = smallestSizes(mesh, attachCurves(mesh, boundary), options);
  const warnings = unresolved
    .slice(0, 1)
    .map(
      (x) =>
        `The level set is singular, sharp or thinner than the samples near ${formatPoint(x)}: the mesh may round off, join or miss parts there`,
    );
  return { mesh, surface, size, minSizes, warnings };
}
