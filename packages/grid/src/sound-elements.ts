import { CurvedError, formatPoint } from "@curved/core";
import { dot, elementTypes, lagrangeBasis, norm, referenceElement, spannedMeasure } from "@curved/geometry";
import { elementName } from "./entity.js";
import type { ReferenceGrid } from "./reference-grid.js";

/** Throws for a quadrilateral, or a base of that shape, whose sides cross: corners given in turn around it do that. */
function requireUntwisted(grid: ReferenceGrid): void {
  const { topology, points, worldDimension } = grid;
  const twistable = elementTypes.map((type) => type === "quadrilateral" || type === "hexahedron" || type === "pyramid");
  const sides = referenceElement("quadrilateral").subEntities(1);
  const edges = sides.map(() => Array.from({ length: worldDimension }, () => 0.5));
  const [left, right, bottom, top] = edges;
  /** (bottom × side)·(top × side): whether the normals at the two ends of a side oppose each other. */
  const turns = (side: number[]): boolean => dot(bottom, top) * dot(side, side) < dot(bottom, side) * dot(top, side);
  for (let e = 0; e < topology.elementCount; e++) {
    if (!twistable[topology.types[e]]) continue;
    for (let i = 0; i < 4; i++) {
      const from = topology.corners[e * topology.cornerStride + sides[i].corners[0]] * worldDimension;
      const to = topology.corners[e * topology.cornerStride + sides[i].corners[1]] * worldDimension;
      for (let c = 0; c < worldDimension; c++) edges[i][c] = points[to + c] - points[from + c];
    }
    if (!turns(left) || !turns(right)) continue;
    const message = `The ${elementName(grid, e)} is twisted. Give its corners with x fastest, as Dune does: a quadrilateral's go 0, 1, 3, 2 around it`;
    throw new CurvedError("DEGENERATE_ELEMENT", message);
  }
}

/** Throws for an element whose tangents at the centre are dependent, relative to its own size. */
function requireVolumes(grid: ReferenceGrid): void {
  const { topology, points, dimension, worldDimension } = grid;
  const tables = elementTypes.map((type) => lagrangeBasis(type, 1).gradients(referenceElement(type).center));
  const tangents = Array.from({ length: dimension }, () => Array.from({ length: worldDimension }, () => 0.5));
  for (let e = 0; e < topology.elementCount && dimension > 0; e++) {
    const gradients = tables[topology.types[e]];
    const first = e * topology.cornerStride;
    let longest = 0;
    for (let i = 0; i < dimension; i++) {
      for (let c = 0; c < worldDimension; c++) {
        const origin = points[topology.corners[first] * worldDimension + c];
        let sum = 0;
        for (let j = 1; j < gradients.length; j++) {
          sum += gradients[j][i] * (points[topology.corners[first + j] * worldDimension + c] - origin);
        }
        tangents[i][c] = sum;
      }
      longest = Math.max(longest, norm(tangents[i]));
    }
    let lengths = 1;
    for (let i = 0; i < dimension; i++) lengths *= Math.max(norm(tangents[i]), 1e-3 * longest);
    if (spannedMeasure(tangents) > 1e-14 * lengths) continue;
    const corners = grid.elementGeometry(e).corners().map(formatPoint).join(", ");
    const lack = ["length", "area", "volume"][dimension - 1];
    const message = `The ${elementName(grid, e)} is degenerate: its corners ${corners} span no ${lack}`;
    throw new CurvedError("DEGENERATE_ELEMENT", message);
  }
}

export function requireSoundElements(grid: ReferenceGrid): void {
  requireUntwisted(grid);
  requireVolumes(grid);
}
