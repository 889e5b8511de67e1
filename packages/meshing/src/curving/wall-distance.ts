import { lagrangeBasis, referenceElement } from "@curved/geometry";
import type { Entity, NodeMesh } from "../nodes/node-mesh.js";
import { padded, type Vector } from "../nodes/vector.js";

/** How far the walls are from their surfaces. */
export interface WallDistance {
  /** The largest distance of a node. */
  nodes: number;
  /** The largest distance that was found anywhere, at the nodes or between them. */
  largest: number;
  /** Where that is. */
  position: number[];
}

/** A face, and how far a point is from its surface. */
export interface MeasuredFace {
  entity: Entity;
  distance(x: Vector): number;
}

/** Samples between the nodes may miss a peak by up to this share, so each face that comes that close is searched. */
const MISSED = 0.35;
/** But no more than these. On a regular mesh all faces come close. */
const MAX_SEARCHED = 32;
/** The search ends at steps of this share of a face, where the distance is level to four digits. */
const FINEST_STEP = 1e-3;

/** Samples each face on a lattice twice as fine as its nodes, and climbs from the highest samples to the peaks. */
export function wallDistance(mesh: NodeMesh, faces: readonly MeasuredFace[]): WallDistance {
  const { worldDimension, order } = mesh;
  let atNodes = 0;
  const peaks = faces.map((face) => {
    const { basis, nodes } = mesh.geometry(face.entity);
    const fine = lagrangeBasis(basis.type, Math.min(2 * order + 2 * Number(order === 1), 32));
    const points = new Float64Array(fine.size * worldDimension);
    basis.resample(nodes, worldDimension, fine.nodes, points);
    const step = fine.order / order;
    const peak = { face, local: fine.nodes[0], height: -1 };
    const distanceAt = (values: Float64Array, n: number): number =>
      face.distance(padded(values.subarray(n * worldDimension, (n + 1) * worldDimension)));
    const offer = (local: readonly number[], height: number): number => {
      if (height > peak.height) [peak.local, peak.height] = [local, height];
      return height;
    };
    for (let n = 0; n < basis.size; n++) atNodes = Math.max(atNodes, offer(basis.nodes[n], distanceAt(nodes, n)));
    for (let n = 0; n < fine.size; n++)
      if (fine.lattice[n].some((c) => c % step !== 0)) offer(fine.nodes[n], distanceAt(points, n));
    return peak;
  });
  peaks.sort((a, b) => b.height - a.height);
  const result: WallDistance = { nodes: atNodes, largest: 0, position: [] };
  const least = (1 - MISSED) * (peaks[0]?.height ?? 0);
  for (let { face, local, height } of peaks.slice(0, MAX_SEARCHED).filter((peak) => peak.height >= least)) {
    const geometry = mesh.geometry(face.entity);
    const reference = referenceElement(geometry.type);
    const ways = reference.corners.flatMap((a) =>
      reference.corners.filter((b) => b !== a).map((b) => b.map((c, i) => c - a[i])),
    );
    for (let step = 1 / (4 * order); step > FINEST_STEP; step /= 2) {
      for (const way of ways) {
        const trial = local.map((c, i) => c + step * way[i]);
        const reached = reference.contains(trial) ? face.distance(padded(geometry.global(trial))) : 0;
        if (reached > height) [local, height] = [trial, reached];
      }
    }
    if (height >= result.largest) [result.largest, result.position] = [height, geometry.global(local)];
  }
  return result;
}
