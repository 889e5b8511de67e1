import { crossProduct, dot, elementTypes, type Matrix, norm, referenceElement } from "@curved/geometry";
import type { Grid } from "../grid.js";
import { faceSign, spread } from "../orientation.js";
import type { Topology } from "../topology.js";
import { TangentSampler } from "./tangent-sampler.js";

/** Neighbours on a curve or surface lie on each other if they open by less than one degree. */
const CLOSED = Math.cos(Math.PI / 180);

export interface Folds {
  /** 1 for each element that lies on a neighbour. */
  folded: Uint8Array;
  /** In a grid that fills its space: the sign of det J with which each element agrees with most of its part. */
  signs?: Int8Array;
}

/** Marks both elements of each pair that shares a face, and that `overlap` accepts. */
function markPairs(topology: Topology, folded: Uint8Array, overlap: (slot: number, other: number) => boolean): void {
  const { stride } = topology.entities(1);
  const next = topology.nextOnFace;
  for (let slot = 0; slot < next.length; slot++) {
    for (let other = next[slot]; other >= 0 && other !== slot; other = next[other]) {
      if (other < slot || !overlap(slot, other)) continue;
      folded[Math.floor(slot / stride)] = 1;
      folded[Math.floor(other / stride)] = 1;
    }
  }
}

function determinant(t: Matrix): number {
  if (t.length === 3) return dot(t[2], crossProduct([t[0], t[1]]));
  return t.length === 2 ? t[0][0] * t[1][1] - t[0][1] * t[1][0] : t[0][0];
}

/** The numbering of two neighbours says whether their determinants must have equal or opposite signs. */
function foldsOfCells(grid: Grid): Folds {
  const { topology } = grid;
  const sampler = new TangentSampler(grid, (type) => [referenceElement(type).center]);
  const found = new Int8Array(grid.size()).map((_, e) => {
    sampler.load(e);
    return Math.sign(determinant(sampler.at(0)));
  });
  const signs = new Int8Array(grid.size());
  const folded = new Uint8Array(grid.size());
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    const { part } = spread(topology, seed, signs);
    const vote = part.reduce((sum, e) => sum + signs[e] * found[e], 0);
    for (const e of part) {
      if (vote < 0) signs[e] = -signs[e];
      folded[e] = Number(signs[e] * found[e] < 0);
    }
  }
  // Of three cells on one face, two are on the same side of it.
  const { stride } = topology.entities(1);
  const next = topology.nextOnFace;
  const side = (slot: number): number => {
    const e = Math.floor(slot / stride);
    return found[e] * faceSign(topology, e, slot % stride);
  };
  markPairs(topology, folded, (slot, other) => next[next[slot]] !== slot && side(slot) === side(other));
  return { folded, signs };
}

/** Writes the unit vector that leaves a curve or surface through a face with the local normal n. */
function conormal([u, v]: Matrix, n: readonly number[], out: number[]): void {
  let alongEdge = 0;
  let edgeSquared = 0;
  for (let c = 0; c < u.length; c++) {
    out[c] = n[0] * u[c] + (v ? n[1] * v[c] : 0);
    const edge = v ? n[0] * v[c] - n[1] * u[c] : 0;
    alongEdge += out[c] * edge;
    edgeSquared += edge * edge;
  }
  for (let c = 0; c < u.length && v; c++) out[c] -= (alongEdge / edgeSquared) * (n[0] * v[c] - n[1] * u[c]);
  const length = norm(out);
  for (let c = 0; c < u.length; c++) out[c] /= length;
}

/** Compares the directions in which neighbours leave the centre of their common face. */
function foldsOfSheets(grid: Grid): Folds {
  const { topology, worldDimension } = grid;
  const { stride } = topology.entities(1);
  const references = elementTypes.map(referenceElement);
  const sampler = new TangentSampler(grid, (type) =>
    referenceElement(type)
      .subEntities(1)
      .map((_, face) => referenceElement(type).position(1, face)),
  );
  const conormals = new Float32Array(grid.size() * stride * worldDimension);
  const direction: number[] = [];
  for (let e = 0; e < grid.size(); e++) {
    const reference = references[topology.types[e]];
    sampler.load(e);
    for (let face = 0; face < reference.subEntities(1).length; face++) {
      conormal(sampler.at(face), reference.unitOuterNormal(face), direction);
      for (let c = 0; c < worldDimension; c++) conormals[(e * stride + face) * worldDimension + c] = direction[c];
    }
  }
  const folded = new Uint8Array(grid.size());
  markPairs(topology, folded, (slot, other) => {
    let cosine = 0;
    for (let c = 0; c < worldDimension; c++) {
      cosine += conormals[slot * worldDimension + c] * conormals[other * worldDimension + c];
    }
    return cosine > CLOSED;
  });
  return { folded };
}

/** Finds the elements that are on the same side of a face as their neighbour, however valid each is alone. */
export function findFolds(grid: Grid): Folds {
  const { dimension, worldDimension } = grid;
  if (dimension === worldDimension) return foldsOfCells(grid);
  return dimension === 1 || dimension === 2 ? foldsOfSheets(grid) : { folded: new Uint8Array(grid.size()) };
}
