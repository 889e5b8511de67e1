import { type Geometry, lagrangeBasis, ParametrizedGeometry, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { Bend, BlendedMap, type Term } from "./blended-map.js";
import { append, diameter, entitiesOfFace, ownerOf, partsOf } from "./entities.js";
import { extensionOf } from "./extension.js";
import type { FaceTargets } from "./faces.js";
import { coarsened, coarserFaces, inherited } from "./hierarchy.js";
import { Junction } from "./junction.js";
import { flatNeighbours } from "./planes.js";
import type { Target } from "./target.js";

/**
 * Transfinite interpolation of a grid's curved faces: vertices move first, then edges bend, then faces, each by what
 * the ones before have left to do.
 */
export class Blend {
  readonly planes: FaceTargets;
  readonly #grid: Grid;
  /** Each vertex's displacement, so that both sides of a periodic seam move alike. */
  readonly #shifts: Float64Array;
  /** By codimension and index: the edges and faces that bend. */
  readonly #bends: Map<number, Bend>[] = [];

  constructor(grid: Grid, faces: FaceTargets) {
    const { dimension, worldDimension, coarser } = grid;
    this.#grid = grid;
    this.#shifts = new Float64Array(grid.size(dimension) * worldDimension);
    const holders = coarser && coarserFaces(grid, coarser);
    const coarseFaces = holders && coarsened(faces, holders);
    if (coarser && holders && coarseFaces) {
      const coarse = new Blend(coarser, coarseFaces);
      this.planes = inherited(coarse.planes, holders);
      this.#follow(coarse);
    } else this.planes = flatNeighbours(grid, faces);
    for (let codim = dimension; codim > 0; codim--) {
      const targets = new Map<number, Target[]>();
      for (const [face, target] of faces) for (const i of entitiesOfFace(grid, face, codim)) append(targets, i, target);
      for (const [face, plane] of this.planes) {
        for (const i of entitiesOfFace(grid, face, codim)) targets.get(i)?.push(plane);
      }
      if (codim === dimension) for (const [vertex, own] of targets) this.#place(vertex, own);
      else this.#bends[codim] = new Map(Array.from(targets, ([index, own]) => [index, this.#bend(codim, index, own)]));
    }
  }

  /** The moved corners of an element, one after the other. */
  corners(element: number): Float64Array {
    const { topology, dimension, worldDimension } = this.#grid;
    const basis = lagrangeBasis(topology.elementType(element), 1);
    const nodes = new Float64Array(basis.size * worldDimension);
    this.#grid.nodePositions(element, basis, nodes);
    for (let j = 0; j < basis.size; j++) {
      const from = topology.subIndex(element, dimension, j) * worldDimension;
      for (let c = 0; c < worldDimension; c++) nodes[j * worldDimension + c] += this.#shifts[from + c];
    }
    return nodes;
  }

  /** The bent edges and faces of an element: all, or those on the rim of its i-th sub-entity of a codimension. */
  terms(element: number, outerCodim: number = 0, i: number = 0): Term[] {
    const { topology, dimension } = this.#grid;
    const type = topology.elementType(element);
    const terms: Term[] = [];
    for (let codim = outerCodim + 1; codim < dimension; codim++) {
      for (const j of partsOf(type, outerCodim, i, codim)) {
        const bend = this.#bends[codim].get(topology.subIndex(element, codim, j));
        if (bend) terms.push({ bend, extension: extensionOf(type, topology.localGeometry(element, codim, j)) });
      }
    }
    return terms;
  }

  map(element: number, outerCodim?: number, i?: number): BlendedMap {
    const linear = new ParametrizedGeometry(this.#grid.topology.elementType(element), 1, this.corners(element));
    return new BlendedMap(linear, this.terms(element, outerCodim, i));
  }

  /**
   * Puts the vertices where the blend of the coarser grid has them. Refined flat faces are many of their own widths
   * from the surface, so moving them alone would crush or stretch the cells behind them.
   */
  #follow(coarse: Blend): void {
    const grid = this.#grid;
    const coarser = coarse.#grid;
    let [parent, map, flat] = [-1, undefined as BlendedMap | undefined, undefined as Geometry | undefined];
    for (let vertex = 0; vertex < grid.size(grid.dimension); vertex++) {
      const [e, j] = ownerOf(grid, grid.dimension, vertex);
      const own = grid.referenceGrid.parentLink?.elements[e] as number;
      if (own !== parent) [parent, map, flat] = [own, coarse.map(own), coarser.elementGeometry(own)];
      const local = (grid.element(e).geometryInParent() as Geometry).corner(j);
      this.#shift(vertex, (flat as Geometry).global(local), (map as BlendedMap).evaluate(local));
    }
  }

  #place(vertex: number, targets: Target[]): void {
    const { dimension, worldDimension } = this.#grid;
    const [element, j] = ownerOf(this.#grid, dimension, vertex);
    const flat = this.#grid.elementGeometry(element);
    const junction = new Junction(targets, diameter(flat));
    const x = flat.corner(j);
    const moved = x.map((c, i) => c + this.#shifts[vertex * worldDimension + i]);
    this.#shift(vertex, x, junction.place(junction.takesFlatPoints ? x : moved));
  }

  #shift(vertex: number, from: number[], to: number[]): void {
    for (let c = 0; c < from.length; c++) this.#shifts[vertex * from.length + c] = to[c] - from[c];
  }

  #bend(codim: number, index: number, targets: Target[]): Bend {
    const [element, i] = ownerOf(this.#grid, codim, index);
    const flat = this.#grid.elementGeometry(element);
    const rim = this.map(element, codim, i);
    const centre = targets.length > 1 ? rim.evaluate(referenceElement(flat.type).position(codim, i)) : undefined;
    const junction = new Junction(targets, diameter(flat), centre);
    return new Bend(rim, flat, this.#grid.topology.localGeometry(element, codim, i), junction);
  }
}
