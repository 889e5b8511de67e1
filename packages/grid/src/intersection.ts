import { CurvedError } from "@curved/core";
import { dot, type ElementType, type Geometry, norm, type Point, referenceElement } from "@curved/geometry";
import type { Element, Entity } from "./entity.js";
import type { Group } from "./group.js";

/** A face as one element sees it, with the neighbour behind it. Both sides use the same local coordinates. */
export class Intersection {
  readonly inside: Element;
  /** The face's number in `inside`. */
  readonly indexInInside: number;
  /** Undefined on the boundary. A periodic seam is no boundary. */
  readonly outside: Element | undefined;
  readonly indexInOutside: number | undefined;
  #insideGeometry?: Geometry;

  /** @internal */
  constructor(inside: Element, indexInInside: number, outside?: Element, indexInOutside?: number) {
    this.inside = inside;
    this.indexInInside = indexInInside;
    this.outside = outside;
    this.indexInOutside = indexInOutside;
  }

  get type(): ElementType {
    return referenceElement(this.inside.type).subEntity(1, this.indexInInside).type;
  }

  get boundary(): boolean {
    return this.outside === undefined;
  }

  /** The face as an entity of codimension 1. */
  get face(): Entity {
    return this.inside.subEntity(1, this.indexInInside);
  }

  get groups(): Group[] {
    return this.face.groups;
  }

  get tags(): number[] {
    return this.face.tags;
  }

  geometry(): Geometry {
    return this.inside.subGeometry(1, this.indexInInside);
  }

  geometryInInside(): Geometry {
    return this.inside.localGeometry(1, this.indexInInside);
  }

  geometryInOutside(): Geometry {
    if (this.outside && this.indexInOutside !== undefined) return this.outside.localGeometry(1, this.indexInOutside);
    const message = `Face ${this.indexInInside} of element ${this.inside.index} is on the boundary and has no outside`;
    throw new CurvedError("INVALID_ARGUMENT", message);
  }

  /** The unit vector that leaves `inside` at right angles to the face. On a surface it is the conormal. */
  unitOuterNormal(local: Point, out: number[] = []): number[] {
    this.#insideGeometry ??= this.inside.geometry();
    const reference = referenceElement(this.inside.type).unitOuterNormal(this.indexInInside);
    const inverse = this.#insideGeometry.jacobianInverseTransposed(this.geometryInInside().global(local));
    const normal = inverse.map((row) => dot(row, reference));
    const length = norm(normal);
    out.length = normal.length;
    for (let c = 0; c < normal.length; c++) out[c] = normal[c] / length;
    return out;
  }

  /** The unit outer normal times the face's integration element. */
  integrationOuterNormal(local: Point): number[] {
    const measure = this.geometry().integrationElement(local);
    return this.unitOuterNormal(local).map((c) => c * measure);
  }

  centerUnitOuterNormal(): number[] {
    return this.unitOuterNormal(referenceElement(this.type).center);
  }
}
