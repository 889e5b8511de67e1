import { elementTypes, type LagrangeBasis, lagrangeBasis, referenceElement } from "@curved/geometry";
import type { DataSource } from "../form/source.js";

/** A function that tells whether an element's nodes are, to rounding, those of an affine map. */
function affinityTest(basis: LagrangeBasis, world: number): (nodes: Float64Array) => boolean {
  const { size, dimension, lattice, order } = basis;
  if (size === dimension + 1) return () => true;
  const axes = Int32Array.from(lattice[0], (_, i) => world * basis.indexOf(lattice[0].with(i, order)));
  const local = Float64Array.from(basis.nodes.flat());
  return (nodes) => {
    let tolerance = 0;
    for (let k = 0; k < size * world; k++) tolerance = Math.max(tolerance, 8 * Number.EPSILON * Math.abs(nodes[k]));
    for (let k = world; k < size * world; k++) {
      const c = k % world;
      const first = ((k - c) / world) * dimension;
      let gap = nodes[k] - nodes[c];
      for (let i = 0; i < dimension; i++) gap -= local[first + i] * (nodes[axes[i] + c] - nodes[c]);
      if (Math.abs(gap) > tolerance) return false;
    }
    return true;
  };
}

interface Shape {
  /** Of the geometry, or of order 1 if that is exact. */
  basis: LagrangeBasis;
  /** For each sub-entity: where the corners that span its diameter start among the coordinates of the nodes. */
  corners: Int32Array[];
  isAffine(nodes: Float64Array): boolean;
}

/** A sub-entity of an element, with the nodes of the element's geometry. One object visits all of them. */
export class EntityCursor {
  slot: number = 0;
  element: number = 0;
  part: number = 0;
  affine: boolean = false;
  /** Only if the geometry has an order. */
  readonly nodes: Float64Array;
  readonly #geometry: DataSource;
  readonly #stride: number;
  readonly #types: Uint8Array;
  readonly #shapes: Shape[] = [];
  #loaded = -1;

  constructor(geometry: DataSource, codim: number) {
    const { topology, worldDimension } = geometry.setting.grid;
    this.#geometry = geometry;
    this.#stride = codim === 0 ? 1 : topology.entities(codim).stride;
    this.#types = topology.types;
    for (const type of topology.shapes) {
      const basis = lagrangeBasis(type, geometry.order ?? 1);
      const reference = referenceElement(type);
      const starts = reference.corners.map((x) => worldDimension * basis.indexOf(x.map((c) => c * basis.order)));
      const corners = reference
        .subEntities(codim)
        .map((part) => Int32Array.from(codim === reference.dimension ? starts : part.corners.map((c) => starts[c])));
      this.#shapes[elementTypes.indexOf(type)] = { basis, corners, isAffine: affinityTest(basis, worldDimension) };
    }
    this.nodes = new Float64Array(worldDimension * Math.max(...this.#shapes.flatMap(({ basis }) => basis.size)));
  }

  moveTo(slot: number): void {
    this.slot = slot;
    this.element = Math.floor(slot / this.#stride);
    this.part = slot - this.element * this.#stride;
    if (this.#geometry.order === undefined || this.#loaded === this.element) return;
    const shape = this.#shapes[this.#types[this.element]];
    this.#geometry.nodes(this.element, shape.basis, this.nodes, this.part);
    this.#loaded = this.element;
    this.affine = shape.isAffine(this.nodes);
  }

  /** The largest distance between the corners of the sub-entity; for a vertex, between those of its element. */
  diameter(): number {
    const { nodes } = this;
    const world = this.#geometry.components;
    const { basis, corners } = this.#shapes[this.#types[this.element]];
    if (this.#geometry.order === undefined) this.#geometry.nodes(this.element, basis, nodes, this.part);
    const own = corners[this.part];
    let largest = 0;
    for (let i = 1; i < own.length; i++) {
      for (let j = 0; j < i; j++) {
        let squared = 0;
        for (let c = 0; c < world; c++) {
          const gap = nodes[own[i] + c] - nodes[own[j] + c];
          squared += gap * gap;
        }
        largest = Math.max(largest, squared);
      }
    }
    return Math.sqrt(largest);
  }
}
