import { CurvedError } from "@curved/core";
import { DiscreteGridViewFunction, LagrangeSpace } from "@curved/functions";
import { ParametrizedGeometry } from "@curved/geometry";
import { CurvedGrid, type Grid, type ReferenceGrid, type Topology, unstructuredGrid } from "@curved/grid";
import { type Layout, layoutOf } from "./layout.js";
import type { Vector } from "./vector.js";

/** A vertex, edge, face or cell: the mesh's node for each node of its own basis. */
export interface Entity {
  layout: Layout;
  nodes: ArrayLike<number>;
}

/** The same cells, with the two sides of each periodic seam apart. */
function unglued(grid: ReferenceGrid): ReferenceGrid {
  const { topology, points, worldDimension } = grid;
  const { corners, cornerStride, periodicity } = topology;
  if (periodicity.length === 0) return grid;
  const elements = Array.from(topology.types, (_, e) => ({
    type: topology.elementType(e),
    corners: corners.subarray(e * cornerStride, (e + 1) * cornerStride).filter((point) => point >= 0),
  }));
  return unstructuredGrid({ worldDimension, points, elements, allowDegenerate: true });
}

/** A grid's Lagrange nodes, to be moved. Each has one place, so a periodic seam is cut open. */
export class NodeMesh {
  readonly referenceGrid: ReferenceGrid;
  /** With the seams open. Its slots are those of the grid's own topology. */
  readonly topology: Topology;
  readonly dimension: number;
  readonly worldDimension: number;
  readonly order: number;
  readonly size: number;
  readonly nodeCount: number;
  /** Three coordinates for each node. */
  readonly positions: Float64Array;
  readonly #space: LagrangeSpace;
  #holders?: { offsets: Int32Array; cells: Int32Array };

  constructor(grid: Grid, order: number) {
    const { worldDimension, dimension } = grid;
    if (worldDimension > 3 || dimension === 0) {
      const found = `one of dimension ${dimension} in a world of dimension ${worldDimension}`;
      throw new CurvedError("UNSUPPORTED", `Nodes can be moved in curves, surfaces and solids, not in ${found}`);
    }
    this.referenceGrid = grid.referenceGrid;
    this.#space = new LagrangeSpace(unglued(grid.referenceGrid), { order });
    this.topology = this.#space.grid.topology;
    this.dimension = dimension;
    this.worldDimension = worldDimension;
    this.order = order;
    this.size = grid.size();
    this.nodeCount = this.#space.nodeCount;
    this.positions = new Float64Array(3 * this.nodeCount);
    const own = new Float64Array(3 * (order + 1) ** dimension);
    for (let e = 0; e < this.size; e++) {
      const { layout, nodes } = this.cell(e);
      grid.nodePositions(e, layout.basis, own);
      for (let n = 0; n < nodes.length; n++) {
        for (let c = 0; c < worldDimension; c++) this.positions[3 * nodes[n] + c] = own[n * worldDimension + c];
      }
    }
  }

  get fillsSpace(): boolean {
    return this.dimension === this.worldDimension;
  }

  point(node: number, positions: Float64Array = this.positions): Vector {
    return [positions[3 * node], positions[3 * node + 1], positions[3 * node + 2]];
  }

  place(node: number, x: Vector): void {
    for (let c = 0; c < 3; c++) this.positions[3 * node + c] = x[c];
  }

  corners({ layout, nodes }: Entity, positions: Float64Array = this.positions): Vector[] {
    return layout.corners.map((n) => this.point(nodes[n], positions));
  }

  /** Whether a node of an entity is elsewhere than in `before`. */
  hasMoved({ nodes }: Pick<Entity, "nodes">, before: Float64Array): boolean {
    const { positions } = this;
    for (let n = 0; n < nodes.length; n++) {
      const at = 3 * nodes[n];
      if (positions[at] !== before[at] || positions[at + 1] !== before[at + 1] || positions[at + 2] !== before[at + 2])
        return true;
    }
    return false;
  }

  cell(e: number): Entity & { nodes: Int32Array } {
    return { layout: layoutOf(this.topology.elementType(e), this.order), nodes: this.#space.elementNodes(e) };
  }

  count(dimension: number): number {
    return this.topology.entities(this.dimension - dimension).size;
  }

  /** The first cell that has an entity, and which of its parts that is. */
  owner(dimension: number, index: number): { cell: number; part: number } {
    const { owners, stride } = this.topology.entities(this.dimension - dimension);
    return { cell: Math.floor(owners[index] / stride), part: owners[index] % stride };
  }

  entity(dimension: number, index: number): Entity {
    const { cell, part } = this.owner(dimension, index);
    const { layout, nodes } = this.cell(cell);
    const { type, nodes: own } = layout.parts(dimension)[part];
    return { layout: layoutOf(type, this.order), nodes: own.map((n) => nodes[n]) };
  }

  /** The entities of a lower dimension on an entity. */
  partsOf(dimension: number, index: number, lower: number): number[] {
    const { cell, part } = this.owner(dimension, index);
    const { layout } = this.cell(cell);
    const { corners } = layout.parts(dimension)[part];
    const found: number[] = [];
    layout.parts(lower).forEach((other, i) => {
      if (other.corners.every((j) => corners.includes(j)))
        found.push(this.topology.subIndex(cell, this.dimension - lower, i));
    });
    return found;
  }

  /** For each entity of a lower dimension on some entities: those that have it. */
  around(dimension: number, indices: Iterable<number>, lower: number): Map<number, number[]> {
    const around = new Map<number, number[]>();
    for (const index of indices) {
      for (const part of this.partsOf(dimension, index, lower)) {
        if (!around.get(part)?.push(index)) around.set(part, [index]);
      }
    }
    return around;
  }

  /** The number of an entity in the grid's own topology, which its groups use. */
  gridIndex(dimension: number, index: number): number {
    const codim = this.dimension - dimension;
    return this.referenceGrid.topology.entities(codim).indices[this.topology.entities(codim).owners[index]];
  }

  cellsAt(node: number): Int32Array {
    this.#holders ??= holdersOf(this.#space);
    const { offsets, cells } = this.#holders;
    return cells.subarray(offsets[node], offsets[node + 1]);
  }

  geometry({ layout, nodes }: Entity): ParametrizedGeometry {
    return new ParametrizedGeometry(layout.basis.type, this.order, this.#gather(nodes));
  }

  /** A grid with a copy of the positions. */
  toGrid(): CurvedGrid {
    const { referenceGrid, order, worldDimension: components, nodeCount } = this;
    const continuous = this.topology === referenceGrid.topology;
    const space = new LagrangeSpace(referenceGrid, { order, continuous, components });
    const nodes = continuous ? new Int32Array(nodeCount).map((_, node) => node) : this.#space.nodes;
    return new CurvedGrid(referenceGrid, new DiscreteGridViewFunction(space, this.#gather(nodes)));
  }

  #gather(nodes: ArrayLike<number>): Float64Array {
    const { worldDimension, positions } = this;
    const values = new Float64Array(nodes.length * worldDimension);
    for (let n = 0; n < nodes.length; n++) {
      for (let c = 0; c < worldDimension; c++) values[n * worldDimension + c] = positions[3 * nodes[n] + c];
    }
    return values;
  }
}

function holdersOf({ nodeCount, nodes, offsets: firsts }: LagrangeSpace): { offsets: Int32Array; cells: Int32Array } {
  const offsets = new Int32Array(nodeCount + 1);
  for (let i = 0; i < nodes.length; i++) offsets[nodes[i] + 1]++;
  for (let node = 0; node < nodeCount; node++) offsets[node + 1] += offsets[node];
  const next = offsets.slice();
  const cells = new Int32Array(nodes.length);
  for (let e = 0; e + 1 < firsts.length; e++) {
    for (let i = firsts[e]; i < firsts[e + 1]; i++) cells[next[nodes[i]]++] = e;
  }
  return { offsets, cells };
}
