import { dot, type ElementType, elementTypes, referenceElement, subEntityGeometry } from "@curved/geometry";
import { faceSign, spread } from "../orientation.js";
import type { Topology } from "../topology.js";
import { type FoldFinder, type Folds, markPairs } from "./folds.js";

/** The corners around each face, counter-clockwise from outside; for an edge, from its start to its end. */
function faceCycles(type: ElementType): number[][] {
  const reference = referenceElement(type);
  return reference.subEntities(1).map(({ type: shape, corners }, face) => {
    const cycle = corners.length === 4 ? [0, 1, 3, 2].map((j) => corners[j]) : [...corners];
    const normal = subEntityGeometry(type, 1, face).normal(referenceElement(shape).center);
    return dot(normal, reference.unitOuterNormal(face)) > 0 ? cycle : cycle.reverse();
  });
}

function mix(a: number, b: number): number {
  const x = (Math.imul(a, 0x9e3779b1) + b) | 0;
  const y = Math.imul(x ^ (x >>> 15), 0x85ebca6b);
  return y ^ (y >>> 13);
}

/**
 * False only if no two elements are on the same side of a face. It is quicker than finding the neighbours: it hashes
 * each face's directed edges as its element sees them, and a repeated hash is a suspicion.
 */
function mayOverlap(topology: Topology, found: Int8Array): boolean {
  const { corners, cornerStride, types, shapes } = topology;
  if (topology.dimension === 1 || topology.periodicity.length > 0) return true;
  const cycles = elementTypes.map((type) => (shapes.includes(type) ? faceCycles(type) : []));
  const bits = Math.min(30, Math.ceil(Math.log2(1.5 * found.length * Math.max(...cycles.map((own) => own.length)))));
  const table = new Int32Array(2 ** bits);
  const mask = table.length - 1;
  for (let e = 0; e < found.length; e++) {
    const own = cycles[types[e]];
    const first = e * cornerStride;
    for (let face = 0; face < own.length; face++) {
      const cycle = own[face];
      let place = 0;
      let mark = 0;
      let from = corners[first + cycle[cycle.length === 2 ? 0 : cycle.length - 1]];
      for (let j = cycle.length === 2 ? 1 : 0; j < cycle.length; j++) {
        const to = corners[first + cycle[j]];
        const hash = found[e] > 0 ? mix(from, to) : mix(to, from);
        place = (place + hash) | 0;
        mark = (mark + Math.imul(hash ^ (from + to), 0x2c1b3c6d)) | 0;
        from = to;
      }
      for (place &= mask, mark |= 1; table[place] !== 0; place = (place + 1) & mask) {
        if (table[place] === mark) return true;
      }
      table[place] = mark;
    }
  }
  return false;
}

/** The numbering of two neighbours says whether their determinants must have equal or opposite signs. */
function blameMinority(topology: Topology, found: Int8Array, regular: Uint8Array): Required<Folds> {
  const signs = new Int8Array(found.length);
  const folded = new Uint8Array(found.length);
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    const { part } = spread(topology, seed, signs);
    // An element whose determinant has no one sign votes only if the others leave it open.
    const vote = part.reduce((sum, e) => sum + signs[e] * found[e] * (regular[e] ? part.length : 1), 0);
    const turn = (vote || part.reduce((sum, e) => sum + signs[e], 0)) < 0 ? -1 : 1;
    for (const e of part) {
      signs[e] *= turn;
      folded[e] = Number(signs[e] !== found[e]);
    }
  }
  return { folded, signs };
}

/** In a grid that fills its space: of two neighbours on one side of their face, the one in the minority is folded. */
export function cellFolds(topology: Topology): FoldFinder {
  const found = new Int8Array(topology.elementCount);
  const regular = new Uint8Array(topology.elementCount);
  return {
    observe(e, geometry, { lower, upper }) {
      const isRegular = lower > 0 || upper < 0;
      regular[e] = Number(isRegular);
      found[e] =
        (isRegular ? lower : geometry.jacobianDeterminant(referenceElement(geometry.type).center)) < 0 ? -1 : 1;
    },
    finish() {
      if (!mayOverlap(topology, found)) return { folded: new Uint8Array(found.length), signs: found };
      const folds = blameMinority(topology, found, regular);
      // Where no vote decides, as among three cells on one face, both are blamed.
      const { stride } = topology.entities(1);
      const blamed = folds.folded.slice();
      const side = (slot: number): number => {
        const e = Math.floor(slot / stride);
        return blamed[e] || !regular[e] ? Number.NaN : found[e] * faceSign(topology, e, slot % stride);
      };
      markPairs(topology, folds.folded, (slot, other) => side(slot) === side(other));
      return folds;
    },
  };
}
