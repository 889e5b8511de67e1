import { CurvedError } from "@curved/core";
import {
  type ElementType,
  elementTypes,
  type ParametrizedGeometry,
  referenceElement,
  type SubEntity,
} from "@curved/geometry";
import { cornerEmbedding } from "./embedding.js";
import { TupleIndex } from "./tuple-index.js";

/** The entities of one codimension. A slot is `element * stride + i`, for the element's i-th sub-entity. */
export interface EntityTable {
  readonly size: number;
  readonly stride: number;
  /** The entity in each slot; -1 where an element has fewer sub-entities than `stride`. */
  readonly indices: Int32Array;
  /** The first slot of each entity, which gives it its orientation. */
  readonly owners: Int32Array;
}

/** @internal */
export interface Connectivity {
  types: Uint8Array;
  corners: Int32Array;
  pointCount: number;
  periodicity: readonly Int32Array[];
}

/**
 * The connectivity and numbering of a grid, as flat arrays that must not be changed. Elements refer to points.
 * A vertex is a point, or the points that periodicity identifies; without that and unused points, they are the same.
 */
export class Topology {
  readonly dimension: number;
  readonly elementCount: number;
  readonly pointCount: number;
  /** The shapes that occur. */
  readonly shapes: readonly ElementType[];
  /** Each element's shape, as an index into `elementTypes`. */
  readonly types: Uint8Array;
  /** Each element's points at `element * cornerStride`, padded with -1. */
  readonly corners: Int32Array;
  readonly cornerStride: number;
  /** For each periodic direction: the point that each point repeats, or -1. */
  readonly periodicity: readonly Int32Array[];
  /** The sub-entities by codimension and type index. */
  readonly #parts: (readonly SubEntity[])[][] = [];
  /** Their corners again, in arrays of one kind, which are quicker to read. */
  readonly #partCorners: Uint8Array[][][];
  readonly #tables: EntityTable[] = [];
  readonly #own = new Int32Array(8);
  readonly #other = new Int32Array(8);
  #nextOnFace?: Int32Array;

  /** @internal */
  constructor({ types, corners, pointCount, periodicity }: Connectivity) {
    this.shapes = elementTypes.filter((_, code) => types.includes(code));
    this.dimension = referenceElement(this.shapes[0]).dimension;
    this.elementCount = types.length;
    this.pointCount = pointCount;
    this.types = types;
    this.corners = corners;
    this.cornerStride = corners.length / types.length;
    this.periodicity = periodicity;
    for (let codim = 0; codim <= this.dimension; codim++) {
      this.#parts.push(
        elementTypes.map((t) => (this.shapes.includes(t) ? referenceElement(t).subEntities(codim) : [])),
      );
    }
    this.#partCorners = this.#parts.map((types) => types.map((parts) => parts.map((p) => Uint8Array.from(p.corners))));
  }

  elementType(element: number): ElementType {
    return elementTypes[this.types[element]];
  }

  /** The entities of a codimension, numbered on first use: vertices in the order of the points, others as met. */
  entities(codim: number): EntityTable {
    if (!this.#tables[codim]) {
      referenceElement(this.shapes[0]).subEntities(codim);
      this.#tables[codim] = this.#number(codim);
    }
    return this.#tables[codim];
  }

  /** The index of an element's i-th sub-entity of a codimension. */
  subIndex(element: number, codim: number, i: number): number {
    const { indices, stride } = this.entities(codim);
    return indices[element * stride + i];
  }

  /** For each slot of `entities(1)`, the next slot on the same face, in a ring. A boundary slot is its own next. */
  get nextOnFace(): Int32Array {
    if (this.#nextOnFace) return this.#nextOnFace;
    const { indices, owners } = this.entities(1);
    const next = new Int32Array(indices.length).fill(-1);
    for (let slot = 0; slot < indices.length; slot++) {
      if (indices[slot] < 0) continue;
      const owner = owners[indices[slot]];
      next[slot] = owner === slot ? slot : next[owner];
      next[owner] = slot;
    }
    this.#nextOnFace = next;
    return next;
  }

  /**
   * The map from an entity's reference element into that of an element that has it as its i-th sub-entity.
   * All these elements agree on the entity's points: the grid is twist-free. Equal maps are the same object.
   */
  localGeometry(element: number, codim: number, i: number): ParametrizedGeometry {
    const { indices, owners, stride } = this.entities(codim);
    const owner = owners[indices[element * stride + i]];
    const { type, corners } = this.#parts[codim][this.types[element]][i];
    const count = this.#gluedPoints(element, codim, i, this.#own);
    this.#gluedPoints(Math.floor(owner / stride), codim, owner % stride, this.#other);
    let packed = 0;
    for (let j = 0; j < count; j++) {
      let at = 0;
      while (this.#own[at] !== this.#other[j]) at++;
      packed |= corners[at] << (3 * j);
    }
    return cornerEmbedding(this.elementType(element), type, packed);
  }

  /** A function that finds the face, edge or vertex with the given points, in any order; -1 if there is none. */
  entityFinder(codim: number): (points: ArrayLike<number>) => number {
    const { owners, stride } = this.entities(codim);
    if (codim === 0) throw new CurvedError("INVALID_ARGUMENT", "entityFinder needs a codimension of at least 1");
    const index = new TupleIndex(this.pointCount, this.corners, 4);
    const key = new Int32Array(8);
    for (const slot of owners)
      index.insert(key, this.#gluedPoints(Math.floor(slot / stride), codim, slot % stride, key));
    return (points) => {
      if (points.length < 1 || points.length > 4) return -1;
      for (let j = 0; j < points.length; j++) {
        if (!(Number.isInteger(points[j]) && points[j] >= 0 && points[j] < this.pointCount)) return -1;
        key[j] = points[j];
      }
      this.#glue(key, points.length);
      return index.find(key, points.length);
    };
  }

  #gluedPoints(element: number, codim: number, i: number, out: Int32Array): number {
    const corners = this.#partCorners[codim][this.types[element]][i];
    for (let j = 0; j < corners.length; j++) out[j] = this.corners[element * this.cornerStride + corners[j]];
    if (codim > 0 && this.periodicity.length > 0) this.#glue(out, corners.length);
    return corners.length;
  }

  /** Moves an entity to the side that it repeats. Whole entities move, so one cell across a period is enough. */
  #glue(points: Int32Array, count: number): void {
    for (let round = 0, moved = true; moved; round++) {
      if (round > 8 * this.periodicity.length) {
        throw new CurvedError("INVALID_GRID", `The periodic pairs lead in a circle through point ${points[0]}`);
      }
      moved = false;
      for (const image of this.periodicity) {
        let j = 0;
        while (j < count && image[points[j]] >= 0) j++;
        if (j < count) continue;
        for (j = 0; j < count; j++) {
          moved ||= image[points[j]] !== points[j];
          points[j] = image[points[j]];
        }
      }
    }
  }

  #number(codim: number): EntityTable {
    const { elementCount } = this;
    if (codim === 0) {
      const identity = new Int32Array(elementCount).map((_, e) => e);
      return { size: elementCount, stride: 1, indices: identity, owners: identity };
    }
    const parts = this.#parts[codim];
    const stride = Math.max(...parts.map((list) => list.length));
    const width = Math.max(...parts.flat().map((part) => part.corners.length));
    const indices = new Int32Array(elementCount * stride).fill(-1);
    const index = width > 1 ? new TupleIndex(this.pointCount, this.corners, width) : undefined;
    if (!index && stride === this.cornerStride && this.periodicity.length === 0) indices.set(this.corners);
    else this.#findParts(codim, stride, index, indices);
    const size = index ? index.size : compact(indices, this.pointCount).length;
    return { size, stride, indices, owners: firstSlots(indices, size) };
  }

  /** Writes the number of each slot's points in `index`; without one, its single point. */
  #findParts(codim: number, stride: number, index: TupleIndex | undefined, indices: Int32Array): void {
    const key = this.#own;
    for (let e = 0; e < this.elementCount; e++) {
      for (let i = 0, parts = this.#partCorners[codim][this.types[e]].length; i < parts; i++) {
        const count = this.#gluedPoints(e, codim, i, key);
        indices[e * stride + i] = index ? index.insert(key, count) : key[0];
      }
    }
  }
}

// Loops over whole grids have functions of their own: an engine that compiles a running loop throws that work away at
// the first later statement that it has not yet seen run.

function firstSlots(indices: Int32Array, size: number): Int32Array {
  const owners = new Int32Array(size);
  for (let slot = indices.length - 1; slot >= 0; slot--) if (indices[slot] >= 0) owners[indices[slot]] = slot;
  return owners;
}

function renumber(indices: Int32Array, numbers: Int32Array): void {
  for (let i = 0; i < indices.length; i++) if (indices[i] >= 0) indices[i] = numbers[indices[i]];
}

function mark(indices: Int32Array, marks: Int32Array): Int32Array {
  for (let i = 0; i < indices.length; i++) if (indices[i] >= 0) marks[indices[i]] = 1;
  return marks;
}

/** Renumbers `indices` in place without gaps, keeping their order and any -1. Returns the old number of each new one. */
export function compact(indices: Int32Array, range: number): Int32Array {
  const numbers = mark(indices, new Int32Array(range));
  const used = new Int32Array(range);
  let size = 0;
  for (let old = 0; old < range; old++) {
    if (numbers[old] === 0) continue;
    used[size] = old;
    numbers[old] = size++;
  }
  if (size < range) renumber(indices, numbers);
  return used.subarray(0, size);
}
