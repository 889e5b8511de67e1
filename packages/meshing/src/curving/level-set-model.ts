import { type LevelSet, LevelSetProjection } from "@curved/functions";
import { distance, norm } from "@curved/geometry";
import { axisOf, cross, extentOf, plus, type Vector } from "../nodes/vector.js";
import { closestPiece, type Model, type Piece, probesOf, type Sketch, tried, wholePiece } from "./model.js";

/** A point that is off by less than this share of the way that it came is on the level set. */
const ON_SURFACE = 1e-9;

/** A level set, whose pieces are the branches of its `min`, `max` and `abs`. */
export class LevelSetModel implements Model {
  readonly hasEdges: boolean;
  readonly #surface: LevelSetProjection;
  readonly #worldDimension: number;
  readonly #whole: Piece;
  readonly #pieces = new Map<LevelSet, Piece>();

  constructor(surface: LevelSetProjection, worldDimension: number) {
    this.#surface = surface;
    this.#worldDimension = worldDimension;
    this.#whole = wholePiece(surface, worldDimension);
    this.#pieces.set(surface.levelSet, this.#whole);
    this.hasEdges = surface.levelSet.branchAt([0, 0, 0]) !== surface.levelSet;
  }

  pieceUnder(face: Sketch): Piece {
    const probes = probesOf(face);
    if (!this.hasEdges) return this.#whole;
    // A flat face cuts under its piece, where another one may be the nearest.
    const axis = axisOf(face.corners);
    const normal = face.corners.length > 2 ? axis : cross(axis, [0, 0, 1]);
    const lift = extentOf(face.corners).shortest / 4;
    const pieces = new Set(
      [...probes, plus(probes[0], normal, lift), plus(probes[0], normal, -lift)].map((x) => this.#pieceAt(x)),
    );
    return closestPiece(pieces, face, (x) => this.#offset(x)) ?? this.#whole;
  }

  settle(x: Vector, size: number): Vector {
    if (!this.hasEdges || this.#offset(x) <= ON_SURFACE * size + 16 * Number.EPSILON * norm(x)) return x;
    return tried(() => this.#whole.project(x)) ?? x;
  }

  distance(x: Vector, piece: Piece): number {
    const foot = tried(() => piece.project(x));
    if (!foot) return this.#offset(x);
    const gap = distance(x, foot);
    if (piece === this.#whole || this.#offset(foot) <= ON_SURFACE * gap) return gap;
    // The foot is on a part of the branch that another one hides.
    return tried(() => distance(x, this.#whole.project(x))) ?? gap + this.#offset(foot);
  }

  /** |ψ| / |∇ψ|, which is the distance to first order. */
  #offset(x: Vector): number {
    const gradient = [0, 0, 0];
    const value = this.#surface.levelSet.valueAndGradient(x.slice(0, this.#worldDimension), gradient);
    return Math.abs(value) / norm(gradient) || 0;
  }

  #pieceAt(x: Vector): Piece {
    const { levelSet, maxIterations } = this.#surface;
    const branch = levelSet.branchAt(x.slice(0, this.#worldDimension));
    const piece =
      this.#pieces.get(branch) ??
      wholePiece(new LevelSetProjection(branch, { maxIterations }), this.#worldDimension, this.#pieces.size);
    this.#pieces.set(branch, piece);
    return piece;
  }
}
