import { type ElementType, type Geometry, LocalFunctionGeometry, referenceElement } from "@curved/geometry";
import type { Grid } from "./grid.js";
import { type Group, groupHas } from "./group.js";
import { Intersection } from "./intersection.js";

/** A vertex, edge, face or element of a grid: a light handle, made on demand and safe to keep. */
export class Entity {
  readonly grid: Grid;
  readonly codim: number;
  /** From 0 to `grid.size(codim) - 1`; the same in a curved grid and its reference grid. */
  readonly index: number;

  /** @internal */
  constructor(grid: Grid, codim: number, index: number) {
    this.grid = grid;
    this.codim = codim;
    this.index = index;
  }

  get dimension(): number {
    return this.grid.dimension - this.codim;
  }

  get type(): ElementType {
    const [element, i] = this.#owner();
    return referenceElement(element.type).subEntity(this.codim, i).type;
  }

  get groups(): Group[] {
    return this.grid.groups.filter((group) => group.dimension === this.dimension && groupHas(group, this.index));
  }

  /** The tags of its groups. */
  get tags(): number[] {
    return this.groups.map((group) => group.tag);
  }

  /** The index of the vertex at each corner. */
  vertexIndices(): number[] {
    const [element, i] = this.#owner();
    const { corners } = referenceElement(element.type).subEntity(this.codim, i);
    return corners.map((corner) => element.subIndex(this.grid.dimension, corner));
  }

  /** On a periodic seam, the geometry on the side of the first element that has the entity. */
  geometry(): Geometry {
    const [element, i] = this.#owner();
    return element.subGeometry(this.codim, i);
  }

  #owner(): [Element, number] {
    const { owners, stride } = this.grid.topology.entities(this.codim);
    return [new Element(this.grid, Math.floor(owners[this.index] / stride)), owners[this.index] % stride];
  }
}

/** An entity of codimension 0. */
export class Element extends Entity {
  /** @internal */
  constructor(grid: Grid, index: number) {
    super(grid, 0, index);
  }

  override get type(): ElementType {
    return this.grid.topology.elementType(this.index);
  }

  override geometry(): Geometry {
    return this.grid.elementGeometry(this.index);
  }

  /** The index in the grid of the i-th sub-entity of a codimension. */
  subIndex(codim: number, i: number): number {
    referenceElement(this.type).subEntity(codim, i);
    return this.grid.topology.subIndex(this.index, codim, i);
  }

  subEntity(codim: number, i: number): Entity {
    return this.grid.entity(codim, this.subIndex(codim, i));
  }

  subEntities(codim: number): Entity[] {
    const parts = referenceElement(this.type).subEntities(codim);
    return parts.map((_, i) => this.subEntity(codim, i));
  }

  /** From the local coordinates of `subEntity(codim, i)` to this element's. */
  localGeometry(codim: number, i: number): Geometry {
    referenceElement(this.type).subEntity(codim, i);
    return this.grid.topology.localGeometry(this.index, codim, i);
  }

  /** The geometry of `subEntity(codim, i)` on this element's side: `geometry() ∘ localGeometry(codim, i)`. */
  subGeometry(codim: number, i: number): Geometry {
    const localGeometry = this.localGeometry(codim, i);
    const name = `the ${localGeometry.type} ${i} of ${elementName(this.grid, this.index)}`;
    return new LocalFunctionGeometry(localGeometry.type, this.geometry(), { localGeometry, name });
  }

  /** One intersection for each boundary face and for each neighbour across a face, however many meet there. */
  *intersections(): Generator<Intersection> {
    const { topology } = this.grid;
    if (topology.dimension === 0) return;
    const { stride } = topology.entities(1);
    const next = topology.nextOnFace;
    for (let face = 0; face < referenceElement(this.type).subEntities(1).length; face++) {
      const slot = this.index * stride + face;
      if (next[slot] === slot) yield new Intersection(this, face);
      for (let other = next[slot]; other !== slot; other = next[other]) {
        yield new Intersection(this, face, new Element(this.grid, Math.floor(other / stride)), other % stride);
      }
    }
  }

  /** The element that this one was refined, extracted or reoriented from. */
  get parent(): Element | undefined {
    const { parent, referenceGrid } = this.grid;
    return referenceGrid.parentLink && parent?.element(referenceGrid.parentLink.elements[this.index]);
  }

  /** From this element's local coordinates to its parent's. */
  geometryInParent(): Geometry | undefined {
    const link = this.grid.referenceGrid.parentLink;
    return link?.localGeometries[link.placements[this.index]];
  }
}

export function elementName(grid: Grid, index: number): string {
  return `element ${index} (${grid.topology.elementType(index)})`;
}
