import { CurvedError } from "@curved/core";
import type { Surface } from "@curved/functions";
import { distance } from "@curved/geometry";
import type { Locus } from "../nodes/locus.js";
import { mean, padded, towards, type Vector } from "../nodes/vector.js";

/** A smooth piece of a model, as one face of the mesh sees it. */
export interface Piece extends Locus {
  /** The same for all faces on one piece. */
  patch: number;
}

/** A vertex, edge or face of the mesh, before it is curved. */
export interface Sketch {
  corners: Vector[];
  /** The length that its tolerances go by: the shortest edge nearby, before any refinement. */
  size: number;
}

/** A surface with its smooth pieces, and perhaps its sharp edges and corners. Where it has none, pieces are intersected. */
export interface Model {
  /** Whether it has more than one piece. */
  readonly hasEdges: boolean;
  /** The piece that a face of the mesh stands for. */
  pieceUnder(face: Sketch): Piece;
  /** The sharp edge that an edge of the mesh stands for, if any. `turn` is the angle by which the mesh bends there. */
  edgeAlong?(edge: Sketch, turn: number): Locus | undefined;
  /** The corner that a corner of the mesh stands for, if any. */
  cornerAt?(vertex: Sketch, turn: number): Vector | undefined;
  /** A point of a piece, moved to the surface if another piece hides it there. */
  settle?(x: Vector, size: number): Vector;
  /** How far a point of a face on a piece is from the whole surface. */
  distance(x: Vector, piece: Piece): number;
}

/** A face stands for a piece if its corners are on it to this share of its size. */
export const ON_PIECE = 0.1;

/** Where to look for the pieces under a face: at its centre, and just inside its corners. */
export function probesOf({ corners }: Sketch): Vector[] {
  const centre = mean(corners);
  return [centre, ...corners.map((x) => towards(x, centre, 0.02))];
}

/** The result, or undefined where a point has no projection. */
export function tried<Result>(job: () => Result): Result | undefined {
  try {
    return job();
  } catch (error) {
    if (error instanceof CurvedError) return undefined;
    throw error;
  }
}

/**
 * The piece that is closest to a face. Undefined if one of its corners is further from that than `fromWhole` says it is
 * from the surface: the face then spans an edge that the mesh does not have.
 */
export function closestPiece(
  pieces: Iterable<Piece>,
  { corners, size }: Sketch,
  fromWhole: (x: Vector) => number,
): Piece | undefined {
  let best: { piece: Piece; gaps: number[]; score: number } | undefined;
  for (const piece of pieces) {
    const [centre, ...gaps] = [mean(corners), ...corners].map(
      (x) => tried(() => distance(x, piece.project(x))) ?? Infinity,
    );
    // The centre of a flat face is off even the right piece, so it only settles ties.
    const score = gaps.reduce((sum, gap) => sum + gap, centre / 8);
    if (score < (best?.score ?? Infinity)) best = { piece, gaps, score };
  }
  return best?.gaps.every((gap, j) => gap <= fromWhole(corners[j]) + ON_PIECE * size) ? best.piece : undefined;
}

/** A whole surface as one piece. */
export function wholePiece(surface: Surface, worldDimension: number, patch: number = -1): Piece {
  const inWorld = (x: Vector): number[] => (worldDimension === 3 ? x : x.slice(0, worldDimension));
  return {
    patch,
    project(x) {
      const y = surface.evaluate(inWorld(x));
      if (y.length === worldDimension && y.every(Number.isFinite)) return padded(y);
      const code = y.length === worldDimension ? "NOT_FINITE" : "DIMENSION_MISMATCH";
      throw new CurvedError(
        code,
        `Expected a point like (${inWorld(x).join(", ")}) from the surface, not (${y.join(", ")})`,
      );
    },
    normals: (x) => [padded(surface.normal(inWorld(x)))],
  };
}

/** A surface without edges. */
export function smoothModel(surface: Surface, worldDimension: number): Model {
  const whole = wholePiece(surface, worldDimension);
  return { hasEdges: false, pieceUnder: () => whole, distance: (x) => distance(x, whole.project(x)) };
}
