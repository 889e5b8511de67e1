import { Polyline } from "./polyline.js";
import type { TriangleMesh } from "./triangle-mesh.js";

/** For each vertex on a curve, its neighbours along curves. */
export type EdgeGraph = Map<number, number[]>;

/** The edges that `accepts` takes, given their triangles. */
export function edgeGraph(
  mesh: TriangleMesh,
  accepts: (triangles: number[], a: number, b: number) => boolean,
): EdgeGraph {
  const graph: EdgeGraph = new Map();
  for (let a = 0; a < mesh.fans.length; a++) {
    for (const b of mesh.neighbours(a)) {
      if (b < a || !accepts(mesh.trianglesOn(a, b), a, b)) continue;
      graph.set(a, [...(graph.get(a) ?? []), b]);
      graph.set(b, [...(graph.get(b) ?? []), a]);
    }
  }
  return graph;
}

/** The paths between pinned vertices, ends and junctions, and the loops that have none of those. */
export function chains(mesh: TriangleMesh, graph: EdgeGraph): number[][] {
  const result: number[][] = [];
  const count = mesh.fans.length;
  const walked = new Set<number>();
  const isStop = (v: number): boolean => mesh.pinned[v] || graph.get(v)?.length !== 2;
  for (const start of [...[...graph.keys()].filter(isStop), ...graph.keys()]) {
    for (const first of graph.get(start) ?? []) {
      if (walked.has(start * count + first)) continue;
      const chain = [start];
      for (let [from, to] = [start, first]; ; ) {
        walked.add(from * count + to).add(to * count + from);
        chain.push(to);
        if (to === start || isStop(to)) break;
        const [p, q] = graph.get(to) as number[];
        [from, to] = [to, p === from ? q : p];
      }
      result.push(chain);
    }
  }
  return result;
}

export function polylineOf(mesh: TriangleMesh, chain: readonly number[]): Polyline {
  return new Polyline(chain.map((v) => mesh.point(v)));
}

/** The triangles that can be reached from `seed` over edges that `crosses` takes. */
export function flood(mesh: TriangleMesh, seed: number, crosses: (a: number, b: number) => boolean): Set<number> {
  const reached = new Set([seed]);
  for (const t of reached) {
    for (let i = 0; i < 3; i++) {
      const a = mesh.corners[3 * t + i];
      const b = mesh.corners[3 * t + ((i + 1) % 3)];
      if (crosses(a, b)) for (const u of mesh.fans[a]) if (u !== t && mesh.has(u, b)) reached.add(u);
    }
  }
  return reached;
}

/** Makes the chains of a graph the curves of a mesh, pins their ends, and returns the patches between them. */
export function attachCurves(mesh: TriangleMesh, graph: EdgeGraph): number[][] {
  for (const chain of chains(mesh, graph)) {
    const curve = polylineOf(mesh, chain);
    const { stations } = curve;
    for (let i = 1; i < chain.length; i++) {
      mesh.addSegment({ curve, ends: [chain[i - 1], chain[i]], arcs: [stations[i - 1], stations[i]] });
    }
    mesh.pinned[chain[0]] = true;
    mesh.pinned[chain[chain.length - 1]] = true;
  }
  const patches: number[][] = [];
  mesh.patches.fill(-1);
  for (const seed of mesh.triangles()) {
    if (mesh.patches[seed] >= 0) continue;
    const patch = [...flood(mesh, seed, (a, b) => !mesh.segment(a, b))];
    for (const t of patch) mesh.patches[t] = patches.length;
    patches.push(patch);
  }
  return patches;
}
