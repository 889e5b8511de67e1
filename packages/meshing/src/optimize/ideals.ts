import {
  certifyElement,
  distance,
  dot,
  type ElementType,
  type Matrix,
  norm,
  quadratureRule,
  referenceElement,
} from "@curved/geometry";
import { certifyGrid, type Grid, type GridCertificate } from "@curved/grid";
import type { NodeMesh } from "../nodes/node-mesh.js";
import { across, complement, cross, padded, plus, times, unit, type Vector } from "../nodes/vector.js";
import type { Measured } from "./distortion.js";
import { samplesOf } from "./samples.js";

/** The tangents of the shapes whose edges all have the length 1. */
const REGULAR: Partial<Record<ElementType, Matrix>> = {
  triangle: [
    [1, 0, 0],
    [1 / 2, Math.sqrt(3) / 2, 0],
  ],
  tetrahedron: [
    [1, 0, 0],
    [1 / 2, Math.sqrt(3) / 2, 0],
    [1 / 2, Math.sqrt(3) / 6, Math.sqrt(2 / 3)],
  ],
  prism: [
    [1, 0, 0],
    [1 / 2, Math.sqrt(3) / 2, 0],
    [0, 0, 1],
  ],
  pyramid: [
    [1, 0, 0],
    [0, 1, 0],
    [1 / 2, 1 / 2, Math.SQRT1_2],
  ],
};

/** A cell with an edge below this share of its longest one is thin on purpose, even if it is inverted. */
const THIN = 0.1;
/** A straight cell with a lower scaled Jacobian is no model for the curved one, and no excuse for it. */
const SOUND = 1 / 3;
/** The ε at which the distortion compares two starts: a slight tangle then costs less than a crushed layer. */
const SOFT = 1;
/** How close the bounds behind a rating are. */
const RATING_TOLERANCE = 1e-2;

/** Writes the inverse of the R in W = QR, by columns, for the tangents W. No diagonal entry is below `least`. */
function writeInverse(tangents: Matrix, least: number, out: Float64Array, at: number): void {
  const r = [1, 0, 1, 0, 0, 1];
  const done: Vector[] = [];
  tangents.map(padded).forEach((tangent, j) => {
    const first = (j * (j + 1)) / 2;
    for (let i = 0; i < j; i++) r[first + i] = dot(tangent, done[i]);
    const rest = across(tangent, done);
    r[first + j] = Math.max(norm(rest), least);
    done.push(unit(rest));
  });
  const [a, b, c, d, e, f] = r;
  out.set([1 / a, -b / (a * c), 1 / c, (b * e - c * d) / (a * c * f), -e / (c * f), 1 / f], at);
}

/** What each cell is measured against: the straight cell on its corners, so that thin cells stay thin. */
export class Ideals {
  readonly #mesh: NodeMesh;
  readonly #straight: Grid;
  readonly #certificate: GridCertificate;
  readonly #faults = new Map<number, string>();

  /** `straight` is the mesh of order 1. */
  constructor(mesh: NodeMesh, straight: Grid) {
    this.#mesh = mesh;
    this.#straight = straight;
    this.#certificate = certifyGrid(straight, { tolerance: RATING_TOLERANCE });
    for (const { element, reason } of this.#certificate.invalid) this.#faults.set(element, reason);
  }

  /** A cell's scaled Jacobian as a share of that of its straight cell. */
  relative(e: number, scaledJacobian: number): number {
    const own = this.#certificate.scaledJacobians[e];
    return scaledJacobian / (own > 0 ? Math.max(own, SOUND) : 1);
  }

  /** The relative scaled Jacobian of a cell as it is now. It is positive only if the cell is proved valid. */
  rate(e: number): number {
    const mesh = this.#mesh;
    const geometry = mesh.geometry(mesh.cell(e));
    const axis = this.#axis(e);
    const mirrored = mesh.fillsSpace && axis[mesh.dimension === 2 ? 2 : 0] < 0;
    const { status, scaledJacobian } = certifyElement(geometry, { tolerance: RATING_TOLERANCE, mirrored });
    const isTurned =
      !mesh.fillsSpace && dot(axis, spanOf(geometry.jacobianTransposed(referenceElement(geometry.type).center))) <= 0;
    return this.relative(e, status === "valid" && !isTurned ? scaledJacobian : -Math.abs(scaledJacobian));
  }

  /** A cell as the distortion sees it, with samples of some density. */
  measured(e: number, density: number): Measured {
    const { layout, nodes } = this.#mesh.cell(e);
    const samples = samplesOf(layout.basis, density);
    const inverses = this.#inverses(e, samples.points);
    return {
      dimension: this.#mesh.dimension,
      nodes,
      samples,
      inverses,
      ...this.#frame(e),
      softness: SOFT,
      scale: 1,
      least: 0,
      most: 0,
      peak: 0,
    };
  }

  /** As the `inverses` of `measured`, for the mean tangents that a cell has now. */
  present(e: number): Float64Array {
    const geometry = this.#mesh.geometry(this.#mesh.cell(e));
    const rule = quadratureRule(geometry.type, geometry.order);
    const tangents = Array.from({ length: geometry.dimension }, () => [0, 0, 0]);
    for (const { position, weight } of rule) {
      const share = weight / referenceElement(geometry.type).volume;
      for (const [i, tangent] of geometry.jacobianTransposed(position).entries())
        tangents[i] = plus(tangents[i], padded(tangent), share);
    }
    const inverses = new Float64Array(6);
    writeInverse(tangents, 0, inverses, 0);
    return inverses;
  }

  /** The unit vectors that complete a cell's tangents to a right-handed frame, and for a solid its sign. */
  #frame(e: number): { completion: Vector[]; sign: number } {
    const axis = this.#axis(e);
    if (this.#mesh.dimension === 3) return { completion: [], sign: axis[0] };
    if (this.#mesh.dimension === 2) return { completion: [axis], sign: 1 };
    const [side] = complement([axis], 3);
    return { completion: [side, cross(axis, side)], sign: 1 };
  }

  /** Six numbers for each point, or once for all: the triangular matrix that takes the ideal's tangents to unit ones. */
  #inverses(e: number, points: readonly number[][]): Float64Array {
    const geometry = this.#straight.elementGeometry(e);
    const reference = referenceElement(geometry.type);
    const isSound = this.#certificate.scaledJacobians[e] > SOUND;
    const inverses = new Float64Array(isSound && !geometry.affine ? 6 * points.length : 6);
    if (isSound) {
      for (let q = 0; 6 * q < inverses.length; q++)
        writeInverse(geometry.jacobianTransposed(points[q]), 0, inverses, 6 * q);
      return inverses;
    }
    const corners = geometry.corners();
    const lengths = reference
      .subEntities(geometry.dimension - 1)
      .map(({ corners: [a, b] }) => distance(corners[a], corners[b]));
    const [shortest, longest] = [Math.min(...lengths), Math.max(...lengths)];
    const size = lengths.reduce((sum, length) => sum + length) / lengths.length || 1;
    const regular = REGULAR[geometry.type] ?? complement([], geometry.dimension);
    const isThin = shortest > 0 && shortest < THIN * longest;
    const tangents = isThin ? geometry.jacobianTransposed(reference.center) : regular.map((v) => times(v, size));
    writeInverse(tangents, isThin ? shortest / 2 : 0, inverses, 0);
    return inverses;
  }

  /** The way that a cell should face: its tangent, its normal, or for a solid its sign in the first entry. */
  #axis(e: number): Vector {
    const span = (cell: number): Vector => {
      const geometry = this.#straight.elementGeometry(cell);
      return spanOf(geometry.jacobianTransposed(referenceElement(geometry.type).center));
    };
    const fault = this.#faults.get(e);
    if (this.#mesh.dimension === 3) return [fault === "mirrored" ? -1 : 1, 0, 0];
    if (!fault) return unit(span(e));
    if (fault === "folded" && this.#mesh.fillsSpace) return unit(times(span(e), -1));
    const { layout, nodes } = this.#mesh.cell(e);
    const near = layout.corners.flatMap((n) => [...this.#mesh.cellsAt(nodes[n])]);
    return unit(near.reduce((sum, cell) => plus(sum, span(cell)), [0, 0, 0]));
  }
}

/** The tangent of a line, or the normal of a face, with the length of its measure. */
function spanOf([u, v]: Matrix): Vector {
  return v ? cross(padded(u), padded(v)) : padded(u);
}
