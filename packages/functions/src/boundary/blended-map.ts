import { type Geometry, type Matrix, type ParametrizedGeometry, type Point, referenceElement } from "@curved/geometry";
import type { Extension } from "./extension.js";
import type { Junction } from "./junction.js";

/** Closer to its rim than this, an entity has no displacement of its own. */
const RIM = 1e-13;

/** The steps of a lattice that has the sources of the nodes of the usual orders, and how many results a bend keeps. */
const LATTICE = 2 ** 7 * 3 ** 3 * 5 * 7;
const KEPT = 256;

/** An edge or face that bends, as an element that has it sees it. */
export interface Term {
  extension: Extension;
  bend: Bend;
}

/** A flat element on the moved vertices, plus the extended displacements of some of its edges and faces. */
export class BlendedMap<Linear extends Geometry = ParametrizedGeometry> {
  readonly linear: Linear;
  readonly terms: Term[];

  constructor(linear: Linear, terms: Term[]) {
    this.linear = linear;
    this.terms = terms;
  }

  evaluate(local: Point, out?: number[]): number[] {
    const x = this.linear.global(local, out);
    for (const { extension, bend } of this.terms) {
      const weight = extension.weight.at(local);
      if (Math.abs(weight) < RIM || extension.margin(local) < RIM) continue;
      const r = bend.displacement(extension.source.map((s) => s.at(local)));
      for (let c = 0; c < x.length; c++) x[c] += weight * r[c];
    }
    return x;
  }

  /** The derivatives along the local axes, as rows. Not for points where a term's margin is 0. */
  tangents(local: Point): Matrix {
    const tangents = this.linear.jacobianTransposed(local);
    for (const { extension, bend } of this.terms) {
      const weight = extension.weight.at(local);
      const source = extension.source.map((s) => s.at(local));
      const { r, changes } = bend.linearised(source);
      tangents.forEach((tangent, axis) => {
        const growth = extension.weight.slope(local, axis);
        const speeds = extension.source.map((s) => weight * s.slope(local, axis));
        for (let c = 0; c < r.length; c++) {
          tangent[c] += changes.reduce((sum, change, j) => sum + speeds[j] * change[c], growth * r[c]);
        }
      });
    }
    return tangents;
  }
}

/** What an edge or face has to move to reach its surfaces, after the blend of its rim has moved it. */
export class Bend {
  readonly #start: BlendedMap<Geometry>;
  readonly #rim: BlendedMap;
  readonly #inElement: Geometry;
  readonly #junction: Junction;
  readonly #directions: Matrix;
  readonly #kept = new Map<number, number[]>();

  /** `rim` and `flat` are maps of an element that has the entity, at `inElement`. */
  constructor(rim: BlendedMap, flat: Geometry, inElement: Geometry, junction: Junction) {
    this.#start = junction.takesFlatPoints ? new BlendedMap(flat, []) : rim;
    this.#rim = rim;
    this.#inElement = inElement;
    this.#junction = junction;
    this.#directions = inElement.jacobianTransposed(referenceElement(inElement.type).center);
  }

  /** The many nodes of the cells around an entity have few sources, all on a lattice, so those results are kept. */
  displacement(source: number[]): number[] {
    let key = 0;
    for (const s of source) {
      const step = Math.round(s * LATTICE);
      if (step < 0 || step > LATTICE || Math.abs(s * LATTICE - step) > 1e-10) return this.#move(source);
      key = key * (LATTICE + 1) + step;
    }
    let r = this.#kept.get(key);
    if (!r) {
      r = this.#move(source.map((s) => Math.round(s * LATTICE) / LATTICE));
      if (this.#kept.size < KEPT) this.#kept.set(key, r);
    }
    return r;
  }

  /** The displacement, and its derivatives by the entity's coordinates as rows. */
  linearised(source: number[]): { r: number[]; changes: Matrix } {
    const local = this.#inElement.global(source);
    const along = (map: BlendedMap<Geometry>): Matrix => {
      const tangents = map.tangents(local);
      return this.#directions.map((v) =>
        tangents[0].map((_, c) => v.reduce((sum, vi, i) => sum + vi * tangents[i][c], 0)),
      );
    };
    const [from, fromChanges] = [this.#rim.evaluate(local), along(this.#rim)];
    const [x, xChanges] =
      this.#start === this.#rim ? [from, fromChanges] : [this.#start.evaluate(local), along(this.#start)];
    const to = this.#junction.place(x);
    const changes = this.#junction.carry(x, to, xChanges).map((row, j) => row.map((c, i) => c - fromChanges[j][i]));
    return { r: to.map((c, i) => c - from[i]), changes };
  }

  #move(source: number[]): number[] {
    const local = this.#inElement.global(source);
    const from = this.#rim.evaluate(local);
    const to = this.#junction.place(this.#start === this.#rim ? from : this.#start.evaluate(local));
    return to.map((c, i) => c - from[i]);
  }
}
