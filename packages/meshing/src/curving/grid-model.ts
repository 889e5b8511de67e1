import type { ExplicitSurfaceProjection } from "@curved/functions";
import { distance } from "@curved/geometry";
import type { Locus } from "../nodes/locus.js";
import { axisOf, complement, padded, times, type Vector } from "../nodes/vector.js";
import { type Creases, findCreases } from "./creases.js";
import { closestPiece, type Model, type Piece, probesOf, type Sketch } from "./model.js";
import { type Corner, SharpEdges } from "./sharp-edges.js";

/** An element whose axis has a lower cosine with that of a face is on the back of a thin part. */
const BACK = -0.3;
/** One with a higher cosine surely faces the same way. */
const FRONT = 0.5;
/** A corner draws a vertex over this share of its shortest edge. */
const CORNER_REACH = 0.25;

/** A surface that is given as a grid, such as a scan or the facets of a CAD part. */
export class GridModel implements Model {
  readonly hasEdges: boolean;
  readonly #surface: ExplicitSurfaceProjection;
  readonly #creases: Creases;
  readonly #edges: SharpEdges | undefined;
  /** Ascending in their first coordinate. */
  readonly #corners: Corner[];
  readonly #whole: Piece;

  constructor(surface: ExplicitSurfaceProjection) {
    const { grid } = surface;
    this.#surface = surface;
    this.#creases = findCreases(grid);
    const { turns } = this.#creases;
    this.hasEdges = turns.size > 0;
    this.#edges = grid.dimension === 2 && turns.size > 0 ? new SharpEdges(grid, turns) : undefined;
    const corners =
      this.#edges?.corners ??
      Array.from(turns, ([vertex, turn]) => ({ point: padded(grid.entity(1, vertex).geometry().center()), turn }));
    this.#corners = corners.sort((a, b) => a.point[0] - b.point[0]);
    this.#whole = this.#piece(-1);
  }

  pieceUnder(face: Sketch): Piece {
    const { patches } = this.#creases;
    if (face.corners.length > 2 !== (this.#surface.grid.dimension === 2)) return this.#whole;
    const axis = axisOf(face.corners);
    const probes = probesOf(face);
    const cosine = (element: number): number => this.#cosine(element, axis);
    const keyOf = (element: number): number => 2 * patches[element] + Number(cosine(element) < 0);
    const pieceOf = (element: number): Piece =>
      this.#piece(patches[element], times(axis, cosine(element) < 0 ? -1 : 1));
    const hits = probes.map((x) => this.#footOf(x).element);
    const isClear = hits.every((e) => keyOf(e) === keyOf(hits[0]) && patches[e] >= 0 && Math.abs(cosine(e)) > FRONT);
    if (isClear) return pieceOf(hits[0]);
    for (const x of probes) hits.push(this.#footOf(x, (element) => Math.abs(cosine(element)) > FRONT).element);
    const distinct = new Map(
      hits.filter((element) => patches[element] >= 0).map((element) => [keyOf(element), element]),
    );
    return closestPiece([...distinct.values()].map(pieceOf), face, (x) => this.distance(x)) ?? this.#whole;
  }

  edgeAlong(edge: Sketch, turn: number): Locus | undefined {
    return this.#edges?.along(edge, turn);
  }

  cornerAt({ corners: [x], size }: Sketch, turn: number): Vector | undefined {
    const corners = this.#corners;
    const reach = CORNER_REACH * size;
    let [first, end] = [0, corners.length];
    while (first < end) {
      const middle = (first + end) >> 1;
      if (corners[middle].point[0] < x[0] - reach) first = middle + 1;
      else end = middle;
    }
    let best: Vector | undefined;
    for (let i = first; i < corners.length && corners[i].point[0] <= x[0] + reach; i++) {
      const { point, turn: own } = corners[i];
      if (turn >= own / 2 && distance(x, point) < (best ? distance(x, best) : reach)) best = point;
    }
    return best;
  }

  distance(x: Vector): number {
    return this.#footOf(x).distance;
  }

  #cosine(element: number, axis: Vector): number {
    const { axes } = this.#creases;
    return axes[3 * element] * axis[0] + axes[3 * element + 1] * axis[1] + axes[3 * element + 2] * axis[2];
  }

  #footOf(x: Vector, accepts?: (element: number) => boolean): { point: number[]; element: number; distance: number } {
    const own = x.slice(0, this.#surface.grid.worldDimension);
    return (accepts && this.#surface.closestAmong(own, accepts)) ?? this.#surface.closest(own);
  }

  /** The elements of a patch that face about as `axis` does; without that, all. */
  #piece(patch: number, axis?: Vector): Piece {
    const { patches, axes } = this.#creases;
    const { dimension, worldDimension, order } = this.#surface.grid;
    const accepts =
      axis && ((element: number): boolean => patches[element] === patch && this.#cosine(element, axis) > BACK);
    return {
      patch,
      project: (x) => padded(this.#footOf(x, accepts).point),
      normals: (x) => {
        const { element } = this.#footOf(x, accepts);
        const own = padded(axes.subarray(3 * element, 3 * element + 3));
        const normals = dimension === 2 ? [own] : complement([own], worldDimension);
        if (order === 1 || normals.length > 1) return normals;
        // At a sharp edge the closest element may be of the other piece.
        const exact = this.#surface.closest(x.slice(0, worldDimension)).element === element;
        return exact ? [padded(this.#surface.normal(x.slice(0, worldDimension)))] : normals;
      },
    };
  }
}
