import { CurvedError } from "@curved/core";
import { distance, dot, norm } from "@curved/geometry";
import type { Freedom } from "../nodes/freedom.js";
import type { Locus } from "../nodes/locus.js";
import type { NodeMesh } from "../nodes/node-mesh.js";
import { rotated, type Seams } from "../nodes/seams.js";
import { AXES, across, complement, minus, type Vector } from "../nodes/vector.js";
import { bendOf } from "./blend.js";
import { CURVATURE_STRIDE, distortion } from "./distortion.js";
import { Hessian, type Mover, type PatchCell } from "./hessian.js";
import type { Ideals } from "./ideals.js";
import { bendEnergy } from "./smoothing.js";

/** A mesh to improve, and what limits its nodes. */
export interface Problem {
  mesh: NodeMesh;
  ideals: Ideals;
  freedoms: ReadonlyMap<number, Freedom>;
  seams: Seams;
}

/** An ideal cell is at most this many times as large or small as the straight one, and keeps its shape. */
const RESIZED = 2;

/** A node that strays from a move by more than this share has met a ridge or rim of its locus. */
const CAUGHT = 0.3;

/** A mover with the place that its unknowns count from. */
interface Anchored extends Mover {
  origin: Vector;
  locus?: Locus;
  /** On a locus: where its directions point after its last projection. */
  tangents?: Vector[];
  /** On a locus: where its last move aimed, where it ended, and whether it failed to follow the aim. */
  last?: { aim: Vector; end: Vector; isCaught: boolean };
  isPinned?: boolean;
}

/** Some cells, and the distortion on them as a function of the nodes that no other cell has. */
export class Patch {
  readonly cells: PatchCell[] = [];
  /** The length of a vector of unknowns. */
  readonly size: number;
  readonly hessian: Hessian;
  /** Of the distortion: points with a higher one count more. */
  knee: number = Infinity;
  readonly #problem: Problem;
  readonly #movers: Anchored[] = [];
  readonly #forces: Float64Array;
  /** The unknowns of nodes on curved loci, each with its copies. */
  readonly #sliders: Anchored[][] = [];
  readonly #start: Vector[];

  /** Nodes move on curved surfaces only if `slides`. `densities` is that of each cell's samples. */
  constructor(problem: Problem, members: ReadonlySet<number>, slides: boolean, densities: Uint8Array) {
    const { mesh, ideals } = problem;
    this.#problem = problem;
    const movers = new Map<number, Anchored | undefined>();
    let unknowns = 0;
    for (const index of members) {
      const { nodes } = mesh.cell(index);
      for (const node of nodes)
        if (!movers.has(node) && this.#admit(node, unknowns, members, slides, movers)) unknowns++;
      const places = [...nodes.keys()].filter((n) => movers.get(nodes[n]));
      if (places.length === 0) continue;
      this.cells.push({
        ...ideals.measured(index, densities[index]),
        index,
        movers: places.map((n) => movers.get(nodes[n]) as Mover),
        places,
      });
    }
    this.size = unknowns * mesh.worldDimension;
    this.hessian = new Hessian(this.cells, unknowns, mesh.worldDimension);
    this.#forces = new Float64Array(3 * (mesh.order + 1) ** mesh.dimension);
    this.#start = this.#movers.map(({ origin }) => origin);
  }

  /** Whether a node moves on a curved locus. */
  get slides(): boolean {
    return this.#sliders.length > 0;
  }

  /** Puts the nodes back where they were at first. */
  restore(): void {
    for (const [i, { node }] of this.#movers.entries()) this.#problem.mesh.place(node, this.#start[i]);
  }

  /** Lets the unknowns count from where the nodes are now. */
  anchor(): void {
    const { mesh, seams } = this.#problem;
    for (const mover of this.#movers) mover.origin = mesh.point(mover.node);
    for (const copies of this.#sliders) {
      const [{ locus, origin, node }] = copies;
      const isPinned = copies.some((copy) => copy.isPinned);
      const tangents = isPinned ? [] : complement((locus as Locus).normals(origin), mesh.worldDimension);
      copies.forEach((copy, i) => {
        copy.directions = tangents.map((v) => rotated(seams.copies.get(node)?.[i].rotation ?? AXES, v));
        copy.tangents = undefined;
        copy.last = undefined;
      });
    }
  }

  /** Holds the nodes that did not follow the last move, since one of them stalls all the others. False if there is none. */
  pinCaught(): boolean {
    const caught = this.#movers.filter(({ last }) => last?.isCaught);
    for (const mover of caught) mover.isPinned = true;
    return caught.length > 0;
  }

  /** Moves the nodes by some unknowns. False if one of them has no place on its surface there. */
  move(unknowns: Float64Array): boolean {
    const { mesh } = this.#problem;
    const { positions, worldDimension } = mesh;
    for (const mover of this.#movers) {
      const { node, unknown, directions, origin, locus } = mover;
      for (let c = 0; c < 3; c++) {
        let step = 0;
        for (let i = 0; i < directions.length; i++) step += unknowns[unknown * worldDimension + i] * directions[i][c];
        positions[3 * node + c] = origin[c] + step;
      }
      if (!locus || directions.length === 0) continue;
      try {
        const aim = mesh.point(node);
        const end = locus.project(aim);
        const [meant, made] = [minus(aim, mover.last?.aim ?? origin), minus(end, mover.last?.end ?? origin)];
        mover.last = { aim, end, isCaught: distance(meant, made) > CAUGHT * norm(meant) };
        mesh.place(node, end);
        const normals = locus.normals(end);
        mover.tangents = directions.map((v) => across(v, normals));
      } catch (error) {
        if (!(error instanceof CurvedError)) throw error;
        mesh.place(node, origin);
        return false;
      }
    }
    return true;
  }

  /** The distortion as the nodes are now. Writes its gradient, and if asked renews the Hessian. */
  evaluate(gradient: Float64Array, withHessian: boolean = false): number {
    const { positions } = this.#problem.mesh;
    return this.#assemble(gradient, withHessian, (cell, forces, curvatures) =>
      distortion(cell, positions, this.knee, forces, curvatures),
    );
  }

  /**
   * Gives each valid cell an ideal of the size that it has, so that the distortion is about an even Jacobian. A sliver
   * that the walls have blown up gets its present shape too.
   */
  refit(): void {
    for (const cell of this.cells) {
      if (cell.softness > 0) continue;
      const measure = Math.sqrt(cell.least * cell.most) / cell.scale ** cell.dimension;
      const isBlownUp = measure > RESIZED;
      if (isBlownUp) cell.inverses = this.#problem.ideals.present(cell.index);
      cell.scale = isBlownUp ? 1 : Math.max(measure, 1 / RESIZED) ** (-1 / cell.dimension);
    }
  }

  /** Moves the nodes so that the cells' bends are a harmonic function on the straight cells. */
  smooth(): void {
    const { mesh } = this.#problem;
    const gradient = new Float64Array(this.size);
    this.anchor();
    this.#assemble(gradient, true, (cell, forces, curvatures) => {
      bendEnergy(cell, bendOf(mesh.cell(cell.index), mesh.positions), forces, curvatures as Float64Array);
      return 0;
    });
    this.move(this.hessian.solve(gradient.map((c) => -c)));
  }

  #assemble(
    gradient: Float64Array,
    withHessian: boolean,
    energyOf: (cell: PatchCell, forces: Float64Array, curvatures?: Float64Array) => number,
  ): number {
    const { worldDimension } = this.#problem.mesh;
    const forces = this.#forces;
    let curvatures = new Float64Array(0);
    let sum = 0;
    gradient.fill(0);
    if (withHessian) this.hessian.clear();
    for (const cell of this.cells) {
      const length = CURVATURE_STRIDE * cell.samples.points.length;
      if (withHessian && curvatures.length < length) curvatures = new Float64Array(length);
      sum += energyOf(cell, forces, withHessian ? curvatures : undefined);
      if (!(sum < Infinity)) return Infinity;
      if (withHessian) this.hessian.add(cell, curvatures);
      for (let m = 0; m < cell.movers.length; m++) {
        const mover = cell.movers[m] as Anchored;
        const directions = mover.tangents ?? mover.directions;
        const at = 3 * cell.places[m];
        for (let i = 0; i < directions.length; i++) {
          const d = directions[i];
          gradient[mover.unknown * worldDimension + i] +=
            d[0] * forces[at] + d[1] * forces[at + 1] + d[2] * forces[at + 2];
        }
      }
    }
    if (withHessian) this.hessian.finish();
    return sum;
  }

  /** Makes a node and its copies movers if they are free to move, and all their cells are members. */
  #admit(
    node: number,
    unknown: number,
    members: ReadonlySet<number>,
    slides: boolean,
    movers: Map<number, Anchored | undefined>,
  ): boolean {
    const { mesh, freedoms, seams } = this.#problem;
    const copies = seams.copies.get(node) ?? [{ node, rotation: AXES }];
    for (const copy of copies) movers.set(copy.node, undefined);
    const first = freedoms.get(copies[0].node);
    const directions = first?.directions ?? AXES.slice(0, mesh.worldDimension);
    if (first?.locus ? !slides : directions.length === 0) return false;
    const own = copies.map(({ node, rotation }): Anchored => {
      const turned = directions.map((v) => rotated(rotation, v));
      return {
        node,
        unknown,
        directions: turned,
        origin: mesh.point(node),
        locus: freedoms.get(node)?.locus,
        tangents: undefined,
      };
    });
    const isFree = ({ node, directions: turned, locus }: Anchored): boolean => {
      const allowed = freedoms.get(node)?.directions;
      const agrees = !locus === !first?.locus && (!allowed || turned.every((v) => dot(across(v, allowed), v) < 1e-8));
      return agrees && !seams.onAxis.has(node) && mesh.cellsAt(node).every((e) => members.has(e));
    };
    if (!own.every(isFree)) return false;
    for (const mover of own) movers.set(mover.node, mover);
    this.#movers.push(...own);
    if (first?.locus) this.#sliders.push(own);
    return true;
  }
}
