import { ExplicitSurfaceProjection } from "@curved/functions";
import { distance, dot } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import type { Locus } from "../nodes/locus.js";
import { angleBetween, axisOf, complement, padded, towards, type Vector } from "../nodes/vector.js";
import { directionsAt, SHARP } from "./creases.js";
import { ON_PIECE, type Sketch } from "./model.js";

/** A point at which sharp edges end or meet, or a curve turns, and by how much. */
export interface Corner {
  point: Vector;
  turn: number;
}

/** The sharp edges of a surface grid, joined into curves that run from corner to corner or straight through one. */
export class SharpEdges {
  readonly corners: Corner[] = [];
  readonly #lines: ExplicitSurfaceProjection;
  readonly #tangents: Vector[];
  readonly #turns: number[];
  /** For each line: its curve. */
  readonly #curves: Int32Array;
  readonly #loci = new Map<number, Locus>();

  constructor(surface: Grid, turns: ReadonlyMap<number, number>) {
    const entities = [...turns.keys()].sort((a, b) => a - b);
    const lines = surface.withGroups([{ dimension: 1, tag: 1, entities }]).subGrid(1);
    const geometries = entities.map((_, line) => lines.elementGeometry(line));
    this.#lines = new ExplicitSurfaceProjection(lines, { cached: false });
    this.#turns = entities.map((edge) => turns.get(edge) as number);
    this.#tangents = geometries.map((geometry) => axisOf(geometry.corners()));
    const outward = geometries.flatMap((geometry) => [0, 1].map((end) => directionsAt(geometry, end).outward));
    const turnBetween = (a: number, b: number): number => Math.PI - angleBetween(outward[a], outward[b]);
    const { owners } = lines.topology.entities(1);
    const { nextOnFace } = lines.topology;
    const continued = new Int32Array(outward.length).fill(-1);
    for (const first of owners) {
      const ends = [first];
      for (let slot = nextOnFace[first]; slot !== first; slot = nextOnFace[slot]) ends.push(slot);
      const straightest = (end: number): number =>
        ends.reduce((a, b) => (turnBetween(end, b) < turnBetween(end, a) ? b : a));
      for (const end of ends) {
        const next = straightest(end);
        if (straightest(next) === end && turnBetween(end, next) <= SHARP) continued[end] = next;
      }
      if (ends.length !== 2 || continued[first] < 0)
        this.corners.push({ point: geometries[first >> 1].corner(first & 1), turn: 0 });
    }
    this.#curves = new Int32Array(entities.length).fill(-1);
    for (let seed = 0; seed < entities.length; seed++) {
      if (this.#curves[seed] >= 0) continue;
      this.#curves[seed] = seed;
      for (const start of [2 * seed, 2 * seed + 1]) {
        for (let end = continued[start]; end >= 0 && this.#curves[end >> 1] < 0; end = continued[end ^ 1])
          this.#curves[end >> 1] = seed;
      }
    }
  }

  /** The curve that has both ends of an edge of the mesh, if the mesh turns there about as the surface does. */
  along({ corners, size }: Sketch, turn: number): Locus | undefined {
    const tolerance = ON_PIECE * size;
    if (corners.some((x) => this.#lines.closest(x).distance > tolerance)) return undefined;
    const chord = axisOf(corners);
    const fits = (line: number): boolean => Math.abs(dot(this.#tangents[line], chord)) > 1 / 4;
    let best: { locus: Locus; gap: number } | undefined;
    for (const share of [0.5, 0.02, 0.98]) {
      const line = this.#lines.closestAmong(towards(corners[0], corners[1], share), fits)?.element;
      if (line === undefined || turn < this.#turns[line] / 3) continue;
      const locus = this.#locusOf(this.#curves[line]);
      const gap = Math.max(...corners.map((x) => distance(x, locus.project(x))));
      // Of two curves between the same corners, that next to the middle is meant.
      if (gap <= tolerance && (!best || gap < best.gap / 2 - 1e-6 * size)) best = { locus, gap };
    }
    return best?.locus;
  }

  #locusOf(curve: number): Locus {
    const footOf = (x: Vector): { point: number[]; element: number } =>
      this.#lines.closestAmong(x, (line) => this.#curves[line] === curve) ?? this.#lines.closest(x);
    const locus = this.#loci.get(curve) ?? {
      project: (x) => padded(footOf(x).point),
      normals: (x) => complement([this.#tangents[footOf(x).element]], 3),
    };
    this.#loci.set(curve, locus);
    return locus;
  }
}
