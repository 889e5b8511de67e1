import { chains, type EdgeGraph, edgeGraph, flood, polylineOf } from "../mesh/curves.js";
import { isDegenerate } from "../mesh/degenerate.js";
import { cosine, edgeLength, longestFirst, normalOf, quality, turn } from "../mesh/shape.js";
import type { TriangleMesh } from "../mesh/triangle-mesh.js";

/** A boundary, an edge of more than two triangles, or the seam of a one-sided surface. */
function isCut(mesh: TriangleMesh, triangles: number[], a: number, b: number): boolean {
  return triangles.length !== 2 || (mesh.after(triangles[0], a) === b) === (mesh.after(triangles[1], a) === b);
}

/**
 * Drops small clusters of edges that are only a little sharp, as the noise of a scan leaves them. `foldAt` is the
 * cosine of the turn of the normal, and the mean of a cluster's has to be above `mild`.
 */
function dropSpecks(
  mesh: TriangleMesh,
  graph: EdgeGraph,
  foldAt: (a: number, b: number) => number,
  width: number,
  mild: number,
): void {
  const seen = new Set<number>();
  for (const seed of graph.keys()) {
    if (seen.has(seed)) continue;
    const cluster = new Set([seed]);
    let [sum, count] = [0, 0];
    for (const v of cluster) {
      seen.add(v);
      for (const w of graph.get(v) ?? []) {
        cluster.add(w);
        sum += foldAt(v, w);
        count++;
      }
    }
    const isSmall = [...cluster].every((v) => edgeLength(mesh, seed, v) < width);
    // A clean part has neither loose ends nor loops of a few edges.
    const isRagged = [...cluster].some((v) => graph.get(v)?.length === 1) || count < 16;
    if (isSmall && isRagged && sum > mild * count) for (const v of cluster) graph.delete(v);
  }
}

function drop(graph: EdgeGraph, chain: number[]): void {
  chain.forEach((v, i) => {
    const rest = graph.get(v)?.filter((w) => w !== chain[i - 1] && w !== chain[i + 1]) ?? [];
    if (rest.length > 0) graph.set(v, rest);
    else graph.delete(v);
  });
}

/** A small sliver with three sharp edges is a fault of the scan, and no face: it joins a neighbour. */
function dropSlivers(mesh: TriangleMesh, graph: EdgeGraph, size: number): void {
  for (const t of mesh.triangles()) {
    if (!mesh.cornersOf(t).every((v) => graph.get(v)?.includes(mesh.after(t, v)))) continue;
    const [a, b, c] = longestFirst(mesh, t);
    if (edgeLength(mesh, a, b) > size || quality(mesh, a, b, c) > 0.3) continue;
    const edge = [
      [a, b],
      [b, c],
      [c, a],
    ].find(([p, q]) => !isCut(mesh, mesh.trianglesOn(p, q), p, q));
    if (edge) drop(graph, edge);
  }
}

/** Drops short sharp edges that end in the open: on a scan they are noise. */
function prune(mesh: TriangleMesh, graph: EdgeGraph, shortest: number): void {
  for (let dropped = true; dropped; ) {
    const stubs = chains(mesh, graph).filter(
      (chain) =>
        [chain[0], chain[chain.length - 1]].some((v) => graph.get(v)?.length === 1) &&
        polylineOf(mesh, chain).length < shortest &&
        !isCut(mesh, mesh.trianglesOn(chain[0], chain[1]), chain[0], chain[1]),
    );
    for (const chain of stubs) drop(graph, chain);
    dropped = stubs.length > 0;
  }
}

/** Pins the kinks of a curve that still show at the size, and not each tooth of a ragged rim. */
function pinKinks(mesh: TriangleMesh, chain: number[], angle: number, size: number): void {
  const curve = polylineOf(mesh, chain);
  const { points, stations, length, closed } = curve;
  const reach = Math.min(size / 2, length / 8);
  const kinks: { v: number; s: number; wide: number }[] = [];
  for (let i = closed ? 0 : 1; i < chain.length - 1; i++) {
    const [s, x] = [stations[i], points[i]];
    if (turn(points[i > 0 ? i - 1 : chain.length - 2], x, points[i + 1]) <= angle) continue;
    kinks.push({ v: chain[i], s, wide: turn(curve.at(s - reach), x, curve.at(s + reach)) });
  }
  const gap = (s: number, t: number): number => Math.min(Math.abs(s - t), closed ? length - Math.abs(s - t) : Infinity);
  kinks.forEach(({ v, s, wide }, k) => {
    const around = [-3, -2, -1, 1, 2, 3].flatMap(
      (step) => kinks[closed ? (k + step + 3 * kinks.length) % kinks.length : k + step] ?? [],
    );
    const near = around.filter((other) => other.v !== v && gap(s, other.s) < reach);
    // One close neighbour is the other corner of a step or of a narrow end.
    mesh.pinned[v] ||=
      near.length <= 1 ? wide > angle / 2 : wide > 1.5 * angle && near.every((other) => other.wide < wide);
  });
}

/** The boundaries, junctions and sharp edges of a scan. Pins their corners, and points where sheets touch. */
export function findFeatures(mesh: TriangleMesh, angle: number, size: number): EdgeGraph {
  const normals = mesh.patches.map((_, t) => normalOf(mesh, t));
  const foldAt = (a: number, b: number, triangles: number[] = mesh.trianglesOn(a, b)): number =>
    isCut(mesh, triangles, a, b) ? -Infinity : cosine(normals[triangles[0]], normals[triangles[1]]);
  const graph = edgeGraph(mesh, (triangles, a, b) => {
    const fold = foldAt(a, b, triangles);
    return fold === -Infinity || (fold < Math.cos(angle) - 1e-9 && !triangles.some((t) => isDegenerate(mesh, t)));
  });
  dropSlivers(mesh, graph, size);
  dropSpecks(mesh, graph, foldAt, 2 * size, Math.cos(Math.min(1.9 * angle, Math.PI)));
  prune(mesh, graph, 2 * size);
  for (const chain of chains(mesh, graph)) pinKinks(mesh, chain, angle, size);
  mesh.fans.forEach((fan, v) => {
    if (fan.length === 0) return;
    if (flood(mesh, fan[0], (a, b) => a === v || b === v).size < fan.length) mesh.pinned[v] = true;
    else if (!graph.has(v) && isTip(mesh, v, angle)) mesh.pinned[v] = true;
  });
  return graph;
}

/** The apex of a cone: its angles fall short of a full turn by more than twice the sharp angle. */
function isTip(mesh: TriangleMesh, v: number, angle: number): boolean {
  let defect = 2 * Math.PI;
  for (const t of mesh.fans[v]) {
    const w = mesh.after(t, v);
    defect -= Math.PI - turn(mesh.point(w), mesh.point(v), mesh.point(mesh.after(t, w)));
  }
  return defect > 2 * angle;
}
