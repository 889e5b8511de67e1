import { type ElementType, elementTypes, lagrangeBasis, quadratureRule, referenceElement } from "@curved/geometry";
import type { Grid } from "./grid.js";

/** The nodes along each edge of an element. */
function edgeNodes(type: ElementType, order: number): Int32Array[] {
  const element = referenceElement(type);
  const basis = lagrangeBasis(type, order);
  return element.subEntities(element.dimension - 1).map(({ corners }) => {
    const [a, b] = corners.map((c) => element.corners[c]);
    return Int32Array.from({ length: order + 1 }, (_, n) => basis.indexOf(a.map((c, i) => c * (order - n) + b[i] * n)));
  });
}

/** The integral of the speed, or of its square, along the curve through some nodes. */
function curveLength(
  nodes: Float64Array,
  world: number,
  edge: Int32Array,
  weights: Float64Array,
  gradients: Float64Array,
  squares: boolean,
): number {
  let length = 0;
  for (let q = 0; q < weights.length; q++) {
    let squared = 0;
    for (let c = 0; c < world; c++) {
      const start = nodes[edge[0] * world + c];
      let tangent = 0;
      for (let n = 1; n < edge.length; n++)
        tangent += gradients[q * edge.length + n] * (nodes[edge[n] * world + c] - start);
      squared += tangent * tangent;
    }
    length += weights[q] * (squares ? squared : Math.sqrt(squared));
  }
  return length;
}

/** The longest edge, measured along the curve. */
export function gridWidth(grid: Grid): number {
  if (grid.dimension === 0) return 0;
  const { topology, worldDimension, order } = grid;
  const codim = grid.dimension - 1;
  const { owners, stride } = topology.entities(codim);
  if (order === undefined) {
    const length = (slot: number): number =>
      grid
        .element(Math.floor(slot / stride))
        .subGeometry(codim, slot % stride)
        .volume();
    return owners.reduce((width, slot) => Math.max(width, length(slot)), 0);
  }
  const [exact, fine] = [2 * order - 2, 2 * order + 8].map((degree) => {
    const rule = quadratureRule("line", degree);
    const { gradients } = lagrangeBasis("line", order).tabulate(rule, 1);
    return { weights: Float64Array.from(rule, ({ weight }) => weight), gradients };
  });
  const shapes = elementTypes.map((type) => (topology.shapes.includes(type) ? type : topology.shapes[0]));
  const bases = shapes.map((type) => lagrangeBasis(type, order));
  const edges = shapes.map((type) => edgeNodes(type, order));
  const nodes = new Float64Array(worldDimension * Math.max(...bases.map(({ size }) => size)));
  let width = 0;
  for (let k = 0, loaded = -1; k < owners.length; k++) {
    const e = Math.floor(owners[k] / stride);
    if (e !== loaded) grid.nodePositions(e, bases[topology.types[e]], nodes);
    loaded = e;
    const edge = edges[topology.types[e]][owners[k] % stride];
    // The squared length is at most the integral of the squared speed, which a short rule gives and few edges pass.
    if (curveLength(nodes, worldDimension, edge, exact.weights, exact.gradients, true) < width * width) continue;
    width = Math.max(width, curveLength(nodes, worldDimension, edge, fine.weights, fine.gradients, false));
  }
  return width;
}
