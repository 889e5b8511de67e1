import { functionBasis, type LagrangeBasis } from "@curved/geometry";
import type { Part } from "../form/monomials.js";
import { offFaces } from "../space/face-nodes.js";
import type { Field, Layout } from "../space/layout.js";
import type { EntityCursor } from "./entity-cursor.js";
import { type LocalQuadrature, requireSecondOrder } from "./local-quadrature.js";

/** The basis functions of a field on one side. */
export interface Piece {
  readonly field: Field;
  readonly outside: boolean;
  readonly basis: LagrangeBasis;
  /** For a field on faces, those that the face has. */
  readonly subset: Int32Array | undefined;
  readonly size: number;
  /** The number of its first strand. A strand is one component of a piece. */
  readonly firstStrand: number;
}

/** The unknowns that an integral has at an entity: piece after piece, and in each by node and then by component. */
export class LocalSpace {
  readonly pieces: Piece[] = [];
  /** For each unknown, its strand and its basis function. */
  readonly unknowns: { strand: number; node: number }[] = [];
  readonly strands: number = 0;
  readonly blockSize: number;
  readonly #layout: Layout;
  readonly #quadrature: LocalQuadrature;

  /** `first` is any entity of the quadrature. */
  constructor(layout: Layout, quadrature: LocalQuadrature, first: EntityCursor) {
    this.#layout = layout;
    this.#quadrature = quadrature;
    this.blockSize = layout.blockSize;
    const parts = quadrature.integral.monomials.flatMap(({ trial, test }) => [trial, test]);
    for (const outside of [false, true]) {
      for (const [index, field] of layout.fields.entries()) {
        if (!parts.some((part) => part?.field === index && part.outside === outside)) continue;
        if (field.faces && quadrature.integral.codim !== 1) throw offFaces(`The field "${field.name}"`);
        const { order, components } = field.space;
        const basis = functionBasis(quadrature.side(outside).type, order);
        const subset = field.faces?.on(first.element, first.part, `The field "${field.name}"`).local;
        const size = subset?.length ?? basis.size;
        this.pieces.push({ field, outside, basis, subset, size, firstStrand: this.strands });
        for (let k = 0; k < size * components; k++)
          this.unknowns.push({ strand: this.strands + (k % components), node: Math.floor(k / components) });
        this.strands += components;
      }
    }
  }

  /** The rows of blocks that an entity has. */
  get rows(): number {
    return this.unknowns.length / this.blockSize;
  }

  pieceOf({ field, outside }: Part): Piece {
    return this.pieces.find(
      (piece) => piece.field === this.#layout.fields[field] && piece.outside === outside,
    ) as Piece;
  }

  /** A derivative of the functions of a piece at `[q * size + n]`. */
  table({ basis, outside, subset, size }: Piece, by: readonly number[]): Float64Array {
    requireSecondOrder(by);
    const whole = this.#quadrature.table(basis, by, outside);
    if (!subset) return whole;
    return new Float64Array(this.#quadrature.points * size).map(
      (_, k) => whole[Math.floor(k / size) * basis.size + subset[k % size]],
    );
  }

  /** Writes the rows of blocks of an entity, from `out[start]` on. */
  writeRows(cursors: readonly EntityCursor[], out: Int32Array, start: number): void {
    const { isMixed } = this.#layout;
    for (let p = 0, at = start; p < this.pieces.length; p++) {
      const { field, outside, size } = this.pieces[p];
      const { element, part } = cursors[outside ? 1 : 0];
      const { space, faces, offset } = field;
      const nodes = faces ? faces.on(element, part, `The field "${field.name}"`).nodes : space.nodes;
      const width = isMixed ? space.components : 1;
      for (let n = faces ? 0 : space.offsets[element], end = n + size; n < end; n++) {
        for (let c = 0; c < width; c++) out[at++] = offset + nodes[n] * width + c;
      }
    }
  }
}
