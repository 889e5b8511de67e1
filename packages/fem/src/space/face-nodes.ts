import { CurvedError } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import { lagrangeBasis, referenceElement } from "@curved/geometry";
import type { Grid, ParentLink, Topology } from "@curved/grid";

/** Whether a grid was extracted from faces of another. */
export function isOnFacesOf(faces: Grid, grid: Grid): boolean {
  return faces.dimension === grid.dimension - 1 && faces.referenceGrid.parentLink?.grid.topology === grid.topology;
}

export function offFaces(what: string): CurvedError {
  const message = `${what} exists only on faces, so its integral needs { boundary: true, integrand } or a group of faces`;
  return new CurvedError("INVALID_ARGUMENT", message);
}

/** How a face lies in an element: its number there, and the element's nodes on it with the face's own, ascending. */
interface Placement {
  part: number;
  pairs: { local: number; own: number }[];
  local: Int32Array;
}

const known = new WeakMap<LagrangeSpace, FaceNodes>();

/** The nodes of a space on faces, as the elements of the whole grid see them. Their basis has the face's as its trace. */
export class FaceNodes {
  readonly #space: LagrangeSpace;
  readonly #link: ParentLink;
  readonly #topology: Topology;
  readonly #stride: number;
  /** The space's element on each slot of the whole grid's faces, or -1. */
  readonly #faces: Int32Array;
  readonly #placements: Placement[] = [];

  private constructor(space: LagrangeSpace) {
    const link = space.grid.referenceGrid.parentLink as ParentLink;
    const { indices, stride } = link.grid.topology.entities(1);
    this.#space = space;
    this.#link = link;
    this.#topology = link.grid.topology;
    this.#stride = stride;
    this.#faces = new Int32Array(indices.length).fill(-1);
    link.elements.forEach((element, face) => {
      this.#placements[link.placements[face]] ??= this.#place(face);
      this.#faces[element * stride + this.#placements[link.placements[face]].part] = face;
    });
  }

  static of(space: LagrangeSpace): FaceNodes {
    const faces = known.get(space) ?? new FaceNodes(space);
    known.set(space, faces);
    return faces;
  }

  /** The nodes on a face of an element, in the element's basis and in the space. `what` names the one that needs them. */
  on(element: number, part: number, what: string): { local: Int32Array; nodes: number[] } {
    const face = this.#faces[element * this.#stride + part];
    if (face < 0) {
      const message = `${what} exists only on some faces, and is integrated over face ${part} of element ${element} too. Restrict the integral by a group`;
      throw new CurvedError("INVALID_ARGUMENT", message);
    }
    const { nodes, offsets } = this.#space;
    const { local, pairs } = this.#placements[this.#link.placements[face]];
    return { local, nodes: pairs.map(({ own }) => nodes[offsets[face] + own]) };
  }

  /** Calls `visit` for the space's nodes on all faces of an element. */
  forNodes(element: number, visit: (node: number) => void): void {
    for (let slot = element * this.#stride; slot < (element + 1) * this.#stride; slot++) {
      if (this.#faces[slot] >= 0) for (const node of this.#space.elementNodes(this.#faces[slot])) visit(node);
    }
  }

  #place(face: number): Placement {
    const { order } = this.#space;
    const geometry = this.#link.localGeometries[this.#link.placements[face]];
    const type = this.#topology.elementType(this.#link.elements[face]);
    const indexOf = (x: readonly number[], k: number): number =>
      k === 0 ? 0 : lagrangeBasis(type, k).indexOf(x.map((c) => Math.round(c * k) + 0));
    const corners = geometry.corners().map((x) => indexOf(x, 1));
    const part = referenceElement(type)
      .subEntities(1)
      .findIndex((side) => side.corners.every((corner) => corners.includes(corner)));
    const pairs = this.#space
      .basis(face)
      .nodes.map((x, own) => ({ local: indexOf(geometry.global(x), order), own }))
      .sort((a, b) => a.local - b.local);
    return { part, pairs, local: Int32Array.from(pairs, ({ local }) => local) };
  }
}
