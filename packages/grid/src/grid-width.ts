import { type ElementType, lagrangeBasis, quadratureRule, referenceElement } from "@curved/geometry";
import type { Grid } from "./grid.js";

/** The nodes along each edge of an element. */
function edgeNodes(type: ElementType, order: number): number[][] {
  const element = referenceElement(type);
  const basis = lagrangeBasis(type, order);
  return element.subEntities(element.dimension - 1).map(({ corners }) => {
    const [a, b] = corners.map((c) => element.corners[c]);
    return Array.from({ length: order + 1 }, (_, n) => basis.indexOf(a.map((c, i) => c * (order - n) + b[i] * n)));
  });
}

/** The longest edge, measured along the curve. */
export function gridWidth(grid: Grid): number {
  if (grid.dimension === 0) return 0;
  const { topology, worldDimension } = grid;
  const codim = grid.dimension - 1;
  const { owners, stride } = topology.entities(codim);
  const rule = quadratureRule("line", 2 * (grid.order ?? 1) + 8);
  const nodes = new Float64Array(
    worldDimension * Math.max(...topology.shapes.map((t) => lagrangeBasis(t, grid.order ?? 1).size)),
  );
  const edges = topology.shapes.map((type) => edgeNodes(type, grid.order ?? 1));
  const { gradients } = lagrangeBasis("line", grid.order ?? 1).tabulate(rule, 1);
  let width = 0;
  let loaded = -1;
  for (const slot of owners) {
    const e = Math.floor(slot / stride);
    if (grid.order === undefined) {
      width = Math.max(
        width,
        grid
          .element(e)
          .subGeometry(codim, slot % stride)
          .volume(),
      );
      continue;
    }
    const type = topology.elementType(e);
    if (e !== loaded) grid.nodePositions(e, lagrangeBasis(type, grid.order), nodes);
    loaded = e;
    const edge = edges[topology.shapes.indexOf(type)][slot % stride];
    let length = 0;
    for (let q = 0; q < rule.length; q++) {
      let squared = 0;
      for (let c = 0; c < worldDimension; c++) {
        const start = nodes[edge[0] * worldDimension + c];
        let tangent = 0;
        for (let n = 1; n < edge.length; n++) {
          tangent += gradients[q * edge.length + n] * (nodes[edge[n] * worldDimension + c] - start);
        }
        squared += tangent * tangent;
      }
      length += rule[q].weight * Math.sqrt(squared);
    }
    width = Math.max(width, length);
  }
  return width;
}
