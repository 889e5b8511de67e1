import { type LagrangeBasis, type Matrix, norm, type ParametrizedGeometry, referenceElement } from "@curved/geometry";
import type { Grid } from "../grid.js";
import { type FoldFinder, markPairs } from "./folds.js";

/** Neighbours on a curve or surface lie on each other if they open by less than one degree. */
const CLOSED = Math.cos(Math.PI / 180);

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

/** Writes the tangents at the q-th point of a table of gradients. */
function tangentsAt({ basis, nodes }: ParametrizedGeometry, gradients: Float64Array, q: number, out: Matrix): void {
  const { size, dimension } = basis;
  const worldDimension = out[0].length;
  for (let i = 0; i < dimension; i++) {
    const row = (q * dimension + i) * size;
    for (let c = 0; c < worldDimension; c++) {
      let sum = 0;
      for (let n = 1; n < size; n++) sum += gradients[row + n] * (nodes[n * worldDimension + c] - nodes[c]);
      out[i][c] = sum;
    }
  }
}

function faceCentres(basis: LagrangeBasis): { gradients: Float64Array; normals: (readonly number[])[] } {
  const reference = referenceElement(basis.type);
  const faces = [...reference.subEntities(1).keys()];
  const centres = faces.map((face) => reference.position(1, face));
  return { gradients: basis.tabulate(centres, 1).gradients, normals: faces.map((f) => reference.unitOuterNormal(f)) };
}

/** On a curve or surface: compares the directions in which neighbours leave the centre of their common face. */
export function sheetFolds({ topology, dimension, worldDimension }: Grid): FoldFinder {
  const { stride } = topology.entities(1);
  const conormals = new Float32Array(topology.elementCount * stride * worldDimension);
  const tables: ReturnType<typeof faceCentres>[] = [];
  const [direction, ...tangents] = Array.from({ length: 1 + dimension }, () => new Array(worldDimension).fill(0.5));
  return {
    observe(e, geometry, { status }) {
      // A tangled element may turn back at an edge, for which its neighbour is not to blame.
      if (status === "invalid") return;
      tables[topology.types[e]] ??= faceCentres(geometry.basis);
      const { gradients, normals } = tables[topology.types[e]];
      for (let face = 0; face < normals.length; face++) {
        tangentsAt(geometry, gradients, face, tangents);
        conormal(tangents, normals[face], direction);
        for (let c = 0; c < worldDimension; c++) conormals[(e * stride + face) * worldDimension + c] = direction[c];
      }
    },
    finish() {
      const folded = new Uint8Array(topology.elementCount);
      markPairs(topology, folded, (slot, other) => {
        let cosine = 0;
        for (let c = 0; c < worldDimension; c++) {
          cosine += conormals[slot * worldDimension + c] * conormals[other * worldDimension + c];
        }
        return cosine > CLOSED;
      });
      return { folded };
    },
  };
}
