import { CurvedError, requireInteger } from "@curved/core";
import { type ElementType, elementTypes } from "./element-type.js";
import type { Point } from "./mapping.js";
import { crossProduct, dot, norm } from "./small-matrix.js";

/** A vertex, edge or face of a reference element, or the element itself. */
export interface SubEntity {
  readonly type: ElementType;
  /** The element's corners that span it, in the order of its own reference element. */
  readonly corners: readonly number[];
}

/** Every shape is a cone or a prism over a shape of one dimension less; Dune's numbering follows from that. */
const constructions: Record<Exclude<ElementType, "vertex">, [base: ElementType, cone: boolean]> = {
  line: ["vertex", true],
  triangle: ["line", true],
  quadrilateral: ["line", false],
  tetrahedron: ["triangle", true],
  pyramid: ["quadrilateral", true],
  prism: ["triangle", false],
  hexahedron: ["quadrilateral", false],
};

function over(base: ElementType, cone: boolean): ElementType {
  const found = Object.entries(constructions).find(([, [b, c]]) => b === base && (c === cone || base === "vertex"));
  return found?.[0] as ElementType;
}

function mean(points: readonly (readonly number[])[]): number[] {
  return points[0].map((_, i) => points.reduce((sum, p) => sum + p[i], 0) / points.length);
}

/** The unit simplex, cube, prism or pyramid, with Dune's coordinates and sub-entity numbers. */
export class ReferenceElement {
  readonly type: ElementType;
  readonly dimension: number;
  readonly corners: readonly (readonly number[])[];
  readonly volume: number;
  /** The mean of the corners. */
  readonly center: readonly number[];
  readonly #subEntities: SubEntity[][];
  readonly #normals: number[][];

  /** @internal */
  constructor(type: ElementType) {
    this.type = type;
    if (type === "vertex") {
      this.dimension = 0;
      this.corners = [[]];
      this.volume = 1;
      this.#subEntities = [[{ type, corners: [0] }]];
    } else {
      const base = referenceElement(constructions[type][0]);
      const cone = constructions[type][1];
      const n = base.corners.length;
      const top = cone ? [base.corners[0]] : base.corners;
      this.dimension = base.dimension + 1;
      this.corners = [...base.corners.map((x) => [...x, 0]), ...top.map((x) => [...x, 1])];
      this.volume = cone ? base.volume / this.dimension : base.volume;
      this.#subEntities = Array.from({ length: this.dimension + 1 }, (_, codim) => {
        const bottom = base.#subEntities[codim - 1] ?? [];
        const sides = (base.#subEntities[codim] ?? []).map((s) => ({
          type: over(s.type, cone),
          corners: [...s.corners, ...(cone ? [n] : s.corners.map((c) => c + n))],
        }));
        if (cone)
          return [...bottom, ...(codim === this.dimension ? [{ type: "vertex" as const, corners: [n] }] : sides)];
        return [...sides, ...bottom, ...bottom.map((s) => ({ type: s.type, corners: s.corners.map((c) => c + n) }))];
      });
    }
    this.center = mean(this.corners);
    this.#normals = (this.#subEntities[1] ?? []).map((face) => {
      const [origin, ...others] = face.corners.map((c) => this.corners[c]);
      const edges = others.slice(0, this.dimension - 1).map((x) => x.map((c, i) => c - origin[i]));
      const normal = crossProduct(edges);
      const scale = Math.sign(dot(normal, origin) - dot(normal, this.center)) / norm(normal);
      return normal.map((c) => c * scale + 0);
    });
  }

  /** The sub-entities of a codimension: 0 gives the element, 1 its faces, `dimension` its corners. */
  subEntities(codim: number): readonly SubEntity[] {
    if (!this.#subEntities[codim]) requireInteger(`The codimension in a ${this.type}`, codim, 0, this.dimension);
    return this.#subEntities[codim];
  }

  subEntity(codim: number, index: number): SubEntity {
    const all = this.subEntities(codim);
    if (!all[index]) requireInteger(`The index of a sub-entity of codimension ${codim}`, index, 0, all.length - 1);
    return all[index];
  }

  /** The mean of a sub-entity's corners. */
  position(codim: number, index: number): number[] {
    return mean(this.subEntity(codim, index).corners.map((c) => this.corners[c]));
  }

  unitOuterNormal(face: number): readonly number[] {
    this.subEntity(1, face);
    return this.#normals[face];
  }

  /** Whether `local` is inside, or at most `tolerance` beyond any face. */
  contains(local: Point, tolerance: number = 1e-12): boolean {
    return this.#normals.every(
      (n, face) => dot(n, local) - dot(n, this.corners[this.#subEntities[1][face].corners[0]]) <= tolerance,
    );
  }
}

const cache = new Map<ElementType, ReferenceElement>();

export function referenceElement(type: ElementType): ReferenceElement {
  let element = cache.get(type);
  if (!element) {
    if (!elementTypes.includes(type)) {
      throw new CurvedError("INVALID_ARGUMENT", `Unknown element type "${type}"; use ${elementTypes.join(", ")}`);
    }
    element = new ReferenceElement(type);
    cache.set(type, element);
  }
  return element;
}
