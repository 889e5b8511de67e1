import { type Geometry, type LagrangeBasis, lagrangeBasis, ParametrizedGeometry } from "@curved/geometry";
import { elementName } from "./entity.js";
import { Grid } from "./grid.js";
import { checkedGroup, type Group, type GroupDescription } from "./group.js";
import type { Topology } from "./topology.js";

/** Where the elements of a refined, extracted or reoriented grid lie in the grid that it came from. */
export interface ParentLink {
  readonly grid: ReferenceGrid;
  readonly refinement: boolean;
  /** Each element's parent. */
  readonly elements: Int32Array;
  /** For each element, the index in `localGeometries` of its map into its parent. */
  readonly placements: Uint16Array;
  readonly localGeometries: readonly Geometry[];
}

/** A grid of flat elements. `structuredGrid`, `unstructuredGrid`, `GridFactory` and the readers make one. */
export class ReferenceGrid extends Grid {
  readonly topology: Topology;
  readonly referenceGrid: ReferenceGrid = this;
  readonly worldDimension: number;
  readonly order = 1;
  readonly groups: readonly Group[];
  /** `worldDimension` coordinates for each point. Do not change them: a `DiscreteGridViewFunction` moves a grid. */
  readonly points: Float64Array;
  readonly parentLink: ParentLink | undefined;

  /** @internal */
  constructor(topology: Topology, points: Float64Array, groups: readonly Group[], parentLink?: ParentLink) {
    super();
    this.topology = topology;
    this.worldDimension = points.length / topology.pointCount;
    this.points = points;
    this.groups = groups;
    this.parentLink = parentLink;
  }

  elementGeometry(index: number): Geometry {
    const basis = lagrangeBasis(this.topology.elementType(index), 1);
    const nodes = new Float64Array(basis.size * this.worldDimension);
    this.nodePositions(index, basis, nodes);
    return new ParametrizedGeometry(basis.type, 1, nodes, { name: elementName(this, index) });
  }

  nodePositions(index: number, basis: LagrangeBasis, out: Float64Array): void {
    const { points, worldDimension } = this;
    const { corners, cornerStride } = this.topology;
    const first = index * cornerStride;
    if (basis.order === 1) {
      for (let n = 0, at = 0; n < basis.size; n++) {
        for (let c = 0; c < worldDimension; c++) out[at++] = points[corners[first + n] * worldDimension + c];
      }
      return;
    }
    const weights = cornerWeights(basis);
    const count = weights.length / basis.size;
    for (let n = 0, at = 0; n < weights.length; n += count, at += worldDimension) {
      // Three coordinates at a time. Where fewer are left, the last is repeated.
      for (let c = 0; c < worldDimension; c += 3) {
        const cy = Math.min(c + 1, worldDimension - 1);
        const cz = Math.min(c + 2, worldDimension - 1);
        let x = 0;
        let y = 0;
        let z = 0;
        for (let j = 0; j < count; j++) {
          const point = corners[first + j] * worldDimension;
          const weight = weights[n + j];
          x += weight * points[point + c];
          y += weight * points[point + cy];
          z += weight * points[point + cz];
        }
        out[at + c] = x;
        out[at + cy] = y;
        out[at + cz] = z;
      }
    }
  }

  /** @internal */
  over(referenceGrid: ReferenceGrid): this {
    return referenceGrid as this;
  }

  /** @internal */
  regrouped(groups: readonly GroupDescription[]): ReferenceGrid {
    const checked = groups.map((group) => checkedGroup(group, this.topology));
    return new ReferenceGrid(this.topology, this.points, checked, this.parentLink);
  }

  /** @internal A grid that comes from this one. */
  child(topology: Topology, points: Float64Array, groups: Group[], link: Omit<ParentLink, "grid">): ReferenceGrid {
    return new ReferenceGrid(topology, points, groups, { ...link, grid: this });
  }
}

const weightCache = new Map<LagrangeBasis, Float64Array>();

/** The corners' shape functions at the nodes. Zeros are exact, so a node depends on its own sub-entity alone. */
function cornerWeights(basis: LagrangeBasis): Float64Array {
  let weights = weightCache.get(basis);
  if (!weights) {
    const { values } = lagrangeBasis(basis.type, 1).tabulate(basis.nodes);
    weights = values.map((w) => (Math.abs(w) < 1e-12 ? 0 : w));
    weightCache.set(basis, weights);
  }
  return weights;
}
