import { requireInteger, warnOnce } from "@curved/core";
import type { Geometry, LagrangeBasis } from "@curved/geometry";
import { coarsen, refineLocally } from "./derive/adapt.js";
import { boundaryFaces, extract } from "./derive/extract.js";
import { refineUniformly } from "./derive/refine.js";
import { reorient } from "./derive/reorient.js";
import { splitAt } from "./derive/split.js";
import { Element, Entity } from "./entity.js";
import { type Group, type GroupDescription, type GroupSelector, selectGroup } from "./group.js";
import type { ReferenceGrid } from "./reference-grid.js";
import type { Topology } from "./topology.js";

function markedIndices(what: string, grid: Grid, marked: Iterable<number> | ((element: Element) => boolean)): number[] {
  const indices: number[] = [];
  if (typeof marked === "function") {
    for (const element of grid.elements()) if (marked(element)) indices.push(element.index);
    return indices;
  }
  for (const index of marked) indices.push(grid.element(index).index);
  if (indices.length === grid.size() && indices.length > 2 && indices.every((index) => index <= 1)) {
    warnOnce(
      `${what} takes the indices of elements, and got a 0 or 1 for each, so it marks only the elements 0 and 1. For a mask, give (element) => mask[element.index] > 0.`,
    );
  }
  return indices;
}

/** What flat and curved grids share. A grid never changes: each transformation returns a new one of its kind. */
export abstract class Grid {
  abstract readonly topology: Topology;
  /** The flat grid with the same connectivity and numbering; a flat grid is its own. */
  abstract readonly referenceGrid: ReferenceGrid;
  abstract readonly worldDimension: number;
  /** The polynomial order of the elements: 1 if flat, undefined for an exact mapping that is no polynomial. */
  abstract readonly order: number | undefined;
  abstract readonly groups: readonly Group[];
  #parent?: this;

  /** `element(index).geometry()`. */
  abstract elementGeometry(index: number): Geometry;

  /**
   * The batch path: writes the positions of an element at the nodes of a basis of its shape to `out`, node after
   * node. For a basis of the grid's order these are the element's Lagrange nodes.
   */
  abstract nodePositions(index: number, basis: LagrangeBasis, out: Float64Array): void;

  /** @internal The same kind of grid, with the same mapping, on a related reference grid. */
  abstract over(referenceGrid: ReferenceGrid): this;

  get dimension(): number {
    return this.topology.dimension;
  }

  /** The number of entities of a codimension: 0 for elements, `dimension` for vertices. */
  size(codim: number = 0): number {
    return codim === 0 ? this.topology.elementCount : this.topology.entities(codim).size;
  }

  element(index: number): Element {
    requireInteger("The index of an element", index, 0, this.size() - 1);
    return new Element(this, index);
  }

  *elements(): Generator<Element> {
    for (let index = 0; index < this.topology.elementCount; index++) yield new Element(this, index);
  }

  entity(codim: number, index: number): Entity {
    if (codim === 0) return this.element(index);
    requireInteger("The index of an entity", index, 0, this.size(codim) - 1);
    return new Entity(this, codim, index);
  }

  *entities(codim: number): Generator<Entity> {
    for (let index = 0; index < this.size(codim); index++) yield this.entity(codim, index);
  }

  vertices(): Generator<Entity> {
    return this.entities(this.dimension);
  }

  /** The group with a name or tag. Give the dimension where groups of several dimensions share it. */
  group(selector: GroupSelector, dimension?: number): Group {
    return selectGroup(this.groups, selector, dimension);
  }

  /** The same grid with these groups in place of its own. */
  withGroups(groups: readonly GroupDescription[]): this {
    return this.over(this.referenceGrid.regrouped(groups));
  }

  /** The grid that this one was refined, extracted or reoriented from. */
  get parent(): this | undefined {
    const link = this.referenceGrid.parentLink;
    if (link) this.#parent ??= this.over(link.grid);
    return this.#parent;
  }

  /** The grid that this one is a refinement of. */
  get coarser(): this | undefined {
    return this.referenceGrid.parentLink?.refinement ? this.parent : undefined;
  }

  /** Halves every edge, `levels` times. New points lie on the flat elements; a curved grid maps them. */
  refined(levels: number = 1): this {
    requireInteger("The number of refinements", levels, 0);
    return levels === 0 ? this : this.over(refineUniformly(this.referenceGrid, levels));
  }

  /**
   * Refines the marked lines, triangles or tetrahedra, and as many neighbours as keep the grid conforming and well
   * shaped. `marked` has the indices of elements, or is a test.
   */
  refinedAt(marked: Iterable<number> | ((element: Element) => boolean)): this {
    const indices = markedIndices("refinedAt", this, marked);
    return indices.length === 0 ? this : this.over(refineLocally(this.referenceGrid, indices));
  }

  /**
   * Takes back the last refinement of each element whose children are all marked, as far as the grid stays conforming.
   * Other elements stay as they are. It undoes `refinedAt`, and `refined` of lines and triangles.
   */
  coarsenedAt(marked: Iterable<number> | ((element: Element) => boolean)): this {
    let depth = 0;
    for (let grid = this.coarser; grid; grid = grid.coarser) depth++;
    const coarse = coarsen(this.referenceGrid, markedIndices("coarsenedAt", this, marked), depth);
    return coarse === this.referenceGrid ? this : this.over(coarse);
  }

  /**
   * Puts a vertex at the centre of each of some edges, faces or elements, and splits the simplices around them.
   * @throws CurvedError if an element has two of them, or is no simplex.
   */
  splitAt(entities: Iterable<Entity>): this {
    const checked = Array.from(entities, ({ codim, index }) => this.entity(codim, index));
    return checked.length === 0 ? this : this.over(splitAt(this.referenceGrid, checked));
  }

  /** The boundary faces as a grid, with outward normals where this grid fills its space. */
  boundary(): this {
    return this.over(extract(this, 1, boundaryFaces(this.topology)));
  }

  /** The elements, faces or edges of a group as a grid. */
  subGrid(group: GroupSelector): this {
    const { dimension, entities } = this.group(group);
    return this.over(extract(this, this.dimension - dimension, entities));
  }

  /**
   * The grid with the elements that `checkOrientation` lists turned over.
   * @throws CurvedError if it has no orientation, like a Moebius strip.
   */
  oriented(): this {
    const grid = reorient(this);
    return grid ? this.over(grid) : this;
  }
}
