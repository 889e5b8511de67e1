import { referenceElement } from "@curved/geometry";
import type { CellMesh, PlacedBlock } from "./cell-mesh.js";

/** Points are the same if they are closer than this share of the shortest edge at either. */
const TOLERANCE = 1e-4;
/** Bounds the search where very many points coincide and may not be welded. */
const WINDOW = 256;
/** A unit vector that no lattice of points is aligned with. */
const DIRECTION = [0.5410326, 0.6929873, 0.4762465];

function identity(count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let p = 0; p < count; p++) numbers[p] = p;
  return numbers;
}

/** The distance in the maximum norm, which has no squares to overflow or underflow. */
function gap(points: Float64Array, a: number, b: number): number {
  let most = 0;
  for (let c = 0; c < 3; c++) most = Math.max(most, Math.abs(points[3 * a + c] - points[3 * b + c]));
  return most;
}

/**
 * Each point's patch, if the cells come in patches that each repeat their points: single cells, or more than two
 * patches of sᵈ cells, as deal.II and MFEM write subdivided elements.
 */
function patchLabels(pointCount: number, cells: PlacedBlock[]): Int32Array | undefined {
  const labels = identity(pointCount);
  const root = (start: number): number => {
    let p = start;
    for (; labels[p] !== p; p = labels[p]) labels[p] = labels[labels[p]];
    return p;
  };
  for (const { nodes, size, corners } of cells) {
    for (let at = 0; at < nodes.length; at += size) {
      const first = root(nodes[at]);
      for (let j = 1; j < corners.length; j++) labels[root(nodes[at + corners[j]])] = first;
    }
  }
  const sizes = new Int32Array(pointCount);
  let patches = 0;
  for (const { nodes, size } of cells) {
    for (let at = 0; at < nodes.length; at += size) if (sizes[root(nodes[at])]++ === 0) patches++;
  }
  const { dimension, nodes } = cells[0];
  const each = sizes[root(nodes[0])];
  if (dimension === 0 || patches < (each === 1 ? 2 : 3)) return undefined;
  if (Math.round(each ** (1 / dimension)) ** dimension !== each) return undefined;
  return sizes.every((size) => size === 0 || size === each) ? labels.map((_, p) => root(p)) : undefined;
}

function pieceLabels(pointCount: number, pieces: Int32Array | undefined): Int32Array | undefined {
  if (!pieces || pieces.length < 2) return undefined;
  const labels = new Int32Array(pointCount);
  for (let i = 0; i < pieces.length; i++) labels.fill(i, pieces[i], pieces[i + 1]);
  return labels;
}

/** For each corner point the shortest edge at it that has a length, or Infinity; 0 for all other points. */
function shortestEdges(points: Float64Array, blocks: PlacedBlock[]): Float64Array {
  const lengths = new Float64Array(points.length / 3);
  for (const { type, dimension, nodes, size, corners } of blocks) {
    const edges = dimension === 0 ? [] : referenceElement(type).subEntities(dimension - 1);
    for (let at = 0; at < nodes.length; at += size) {
      for (const corner of corners) lengths[nodes[at + corner]] ||= Infinity;
      for (const edge of edges) {
        const a = nodes[at + corners[edge.corners[0]]];
        const b = nodes[at + corners[edge.corners[1]]];
        const length = gap(points, a, b) || Infinity;
        lengths[a] = Math.min(lengths[a], length);
        lengths[b] = Math.min(lengths[b], length);
      }
    }
  }
  return lengths;
}

/** Joins coincident corners by a sweep along one direction. Points with the same label stay apart. */
function weldCorners(points: Float64Array, blocks: PlacedBlock[], labels: Int32Array | undefined): Int32Array {
  const lengths = shortestEdges(points, blocks);
  const same = identity(lengths.length);
  const sorted = same.filter((p) => lengths[p] > 0);
  const keys = new Float64Array(lengths.length);
  const origin = 3 * sorted[0];
  for (const p of sorted)
    for (let c = 0; c < 3; c++) keys[p] += DIRECTION[c] * (points[3 * p + c] - points[origin + c]);
  sorted.sort((a, b) => keys[a] - keys[b] || a - b);
  const nextCopy = new Int32Array(lengths.length).fill(-1);
  const hasLabel = (first: number, label: number): boolean => {
    for (let q = first, n = 0; q >= 0 && n < WINDOW; q = nextCopy[q], n++) if (labels?.[q] === label) return true;
    return false;
  };
  const kept: number[] = [];
  for (const p of sorted) {
    for (let i = kept.length - 1; i >= 0 && i >= kept.length - WINDOW; i--) {
      const q = kept[i];
      if (keys[p] - keys[q] > Math.sqrt(3) * TOLERANCE * lengths[p]) break;
      const length = Math.min(lengths[p], lengths[q]);
      if (gap(points, p, q) > (length < Infinity ? TOLERANCE * length : 0)) continue;
      if (labels && hasLabel(q, labels[p])) continue;
      same[p] = q;
      nextCopy[p] = nextCopy[q];
      nextCopy[q] = p;
      break;
    }
    if (same[p] === p) kept.push(p);
  }
  return same;
}

/** For each point, one point that stands for all its copies. `cells` are the blocks of the highest dimension. */
export function identifyPoints(
  mesh: CellMesh,
  blocks: PlacedBlock[],
  cells: PlacedBlock[],
  weld?: boolean,
): Int32Array {
  const { points, pointIds } = mesh;
  const count = points.length / 3;
  if (weld) return weldCorners(points, blocks, undefined);
  if (weld === undefined && pointIds) {
    const first = new Int32Array(count).fill(-1);
    const beyond = new Map<number, number>();
    return pointIds.map((id, p) => {
      if (id < 0 || id >= count) return beyond.get(id) ?? (beyond.set(id, p) && p);
      if (first[id] < 0) first[id] = p;
      return first[id];
    });
  }
  const labels =
    weld === false || mesh.connected ? undefined : (patchLabels(count, cells) ?? pieceLabels(count, mesh.pieces));
  return labels ? weldCorners(points, blocks, labels) : identity(count);
}
