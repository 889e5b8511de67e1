import { CurvedError, formatPoint } from "@curved/core";
import { distance, norm } from "@curved/geometry";
import { DEGREE } from "../mesh/shape.js";
import type { Flat } from "../nodes/flats.js";
import type { Home } from "../nodes/freedom.js";
import { flatLocus, intersection, type Locus } from "../nodes/locus.js";
import type { NodeMesh } from "../nodes/node-mesh.js";
import type { Stratum } from "../nodes/skeleton.js";
import { across, angleBetween, axisOf, complement, extentOf, mean, minus, type Vector } from "../nodes/vector.js";
import { type Model, tried } from "./model.js";
import { type Wall, wallDimension } from "./walls.js";

/** A lone flat face that meets a wall at more than this is a side of the domain, and no facet of that wall. */
const CREASE = 45 * DEGREE;
/** Loci meet if a point is on all to this share of the size. Facets of two files agree no better. */
const MEETS = 1e-3;
/** A node that is off a flat side by less than this share, as by the digits of a file, goes into it. */
const ROUNDING = 1e-5;

/** Finds the surfaces, sharp edges and corners that the edges and vertices of the walls belong to. */
export class HomeFinder {
  /** By dimension: the home of each entity on a wall. */
  readonly homes: Map<number, Home>[] = [];
  readonly #mesh: NodeMesh;
  readonly #walls: ReadonlyMap<number, Wall>;
  readonly #sides: Stratum | undefined;
  readonly #top: number;
  /** For each vertex: the model's sharp edges that the edges at it follow, one for each. */
  readonly #creases = new Map<number, { model: Model; locus: Locus }[]>();
  /** For each edge and vertex, by dimension: the flat sides of the domain that it is on. */
  readonly #planes: Map<number, Set<Flat>>[] = [new Map(), new Map()];

  /** `sides` has the faces of a grid that fills its space. */
  constructor(mesh: NodeMesh, walls: ReadonlyMap<number, Wall>, sides: Stratum | undefined) {
    this.#mesh = mesh;
    this.#walls = walls;
    this.#sides = sides;
    this.#top = wallDimension(mesh);
    this.#findPlanes();
    this.homes[this.#top] = new Map(
      Array.from(walls, ([face, { piece }]) => [face, { locus: piece, dimension: this.#top }]),
    );
    for (let dimension = this.#top - 1; dimension >= 0; dimension--) {
      const around = mesh.around(this.#top, walls.keys(), dimension);
      this.homes[dimension] = new Map(
        Array.from(around, ([index, faces]) => [index, this.#homeOf(dimension, index, faces)]),
      );
    }
  }

  #cornersOf(dimension: number, index: number): Vector[] {
    return this.#mesh.corners(this.#mesh.entity(dimension, index));
  }

  /** By how much the faces turn at their common rim, at least. Where one is alone, by half a circle. */
  #turnAt(rim: number, faces: readonly number[]): number {
    const ends = this.#cornersOf(this.#top - 1, rim);
    const along = ends.length > 1 ? [axisOf(ends)] : [];
    const [first, ...others] = faces.map((face) =>
      across(minus(mean(this.#cornersOf(this.#top, face)), ends[0]), along),
    );
    return others.length === 1 ? Math.PI - angleBetween(first, others[0]) : Math.PI;
  }

  /** A face without a surface is on a flat side if it has a coplanar neighbour, or meets a wall at a crease. */
  #findPlanes(): void {
    const [mesh, top] = [this.#mesh, this.#top];
    if (!this.#sides || top === 0) return;
    const { flats, around } = this.#sides;
    for (const [face, flat] of flats) {
      const meetsWall = (rim: number): boolean =>
        (around.get(rim) ?? []).some((other) => this.#walls.has(other) && this.#turnAt(rim, [face, other]) > CREASE);
      if (this.#walls.has(face) || !(flat.count > 1 || mesh.partsOf(top, face, top - 1).some(meetsWall))) continue;
      for (let dimension = 0; dimension < top; dimension++) {
        const planes = this.#planes[dimension];
        for (const index of mesh.partsOf(top, face, dimension))
          planes.set(index, (planes.get(index) ?? new Set<Flat>()).add(flat));
      }
    }
  }

  /** The loci of one model for an entity: its corner, its sharp edge, or else its pieces there. */
  #lociOn(
    model: Model,
    dimension: number,
    index: number,
    faces: number[],
    own: Wall[],
  ): { loci: Locus[]; isSharp: boolean } {
    const pieces = [...new Map(own.map(({ piece }) => [piece.patch, piece])).values()];
    const smooth = { loci: pieces, isSharp: false };
    if (!model.cornerAt && !model.edgeAlong) return smooth;
    const sketch = { corners: this.#cornersOf(dimension, index), size: Math.min(...own.map(({ size }) => size)) };
    const isRim = dimension === this.#top - 1;
    const turn = isRim ? this.#turnAt(index, this.#sides?.around.get(index) ?? faces) : Math.PI;
    if (dimension === 1) {
      const locus = model.edgeAlong?.(sketch, turn);
      if (!locus) return smooth;
      for (const end of this.#mesh.partsOf(1, index, 0))
        this.#creases.set(end, [...(this.#creases.get(end) ?? []), { model, locus }]);
      return { loci: [locus], isSharp: true };
    }
    const creases = (this.#creases.get(index) ?? [])
      .filter((crease) => crease.model === model)
      .map(({ locus }) => locus);
    const mayBeCorner = isRim || (creases.length > 0 && (creases.length !== 2 || creases[0] !== creases[1]));
    const corner = mayBeCorner ? model.cornerAt?.(sketch, turn) : undefined;
    if (corner) return { loci: [flatLocus(corner, complement([], this.#mesh.worldDimension))], isSharp: true };
    return creases.length > 0 ? { loci: [creases[0]], isSharp: true } : smooth;
  }

  #homeOf(dimension: number, index: number, faces: number[]): Home {
    const walls = faces.map((face) => this.#walls.get(face) as Wall);
    const models = [...new Set(walls.map(({ model }) => model))];
    const found = models.map((model) =>
      this.#lociOn(
        model,
        dimension,
        index,
        faces,
        walls.filter((wall) => wall.model === model),
      ),
    );
    const sides = [...(this.#planes[dimension].get(index) ?? [])];
    const [first] = found[0].loci;
    if (found.length === 1 && found[0].loci.length === 1 && !found[0].isSharp && sides.length === 0)
      return { locus: first, dimension: this.#top };

    const { worldDimension } = this.#mesh;
    const planes = sides.map(({ origin, directions }) => flatLocus(origin, complement(directions, worldDimension)));
    const x = mean(this.#cornersOf(dimension, index));
    const size = Math.max(...faces.map((face) => extentOf(this.#cornersOf(this.#top, face)).longest), walls[0].size);
    const all = found.flatMap(({ loci }) => loci);
    const leading = found.map(({ loci }) => loci[0]);
    const gapAt = (loci: Locus[], y: Vector): number => Math.max(...loci.map((locus) => distance(y, locus.project(y))));
    // Pieces and planes that are nearly tangent may meet far away or nowhere. Then the last ones are left out.
    for (const loci of [[...all, ...planes], [...leading, ...planes], all, leading]) {
      const met = intersection(loci, size);
      const y = loci.length === 1 ? met.project(x) : tried(() => met.project(x));
      const isNear = y && (loci === leading || distance(x, y) <= size + 4 * gapAt(leading, x));
      if (!y || !isNear || gapAt(loci, y) > MEETS * size) continue;
      const inPlane = (z: Vector, plane: Locus): Vector => {
        const foot = plane.project(z);
        return distance(foot, z) <= ROUNDING * size + 2 ** -22 * Math.min(norm(z), 1e3 * size) ? foot : z;
      };
      const locus: Locus = { project: (z) => planes.reduce(inPlane, met.project(z)), normals: met.normals };
      return { locus, dimension: Math.min(this.#top, worldDimension - met.normals(y).length) };
    }
    const names = [...new Set(walls.map(({ name }) => name))].join(" and ");
    throw new CurvedError("NO_PROJECTION", `Near ${formatPoint(x.slice(0, worldDimension))}, ${names} do not meet`);
  }
}
