import { crossProduct, dot, lagrangeBasis, referenceElement } from "@curved/geometry";
import { checkOrientation, type Grid } from "@curved/grid";
import { type CellMesh, type PlacedBlock, pickRows, placedBlocks } from "./cell-mesh.js";

/** Whether two faces run along an edge that they share in the same direction. */
function hasOpposedFaces({ topology }: Grid): boolean {
  const { indices, stride, size } = topology.entities(1);
  const { corners, cornerStride } = topology;
  const starts = new Int32Array(size).fill(-1);
  for (let e = 0; e < topology.elementCount; e++) {
    // Counterclockwise, each of Dune's edges starts at this corner.
    const firsts = topology.elementType(e) === "triangle" ? TRIANGLE_STARTS : QUADRILATERAL_STARTS;
    for (let i = 0, slot = e * stride; i < firsts.length; i++, slot++) {
      const start = corners[e * cornerStride + firsts[i]];
      if (starts[indices[slot]] === start) return true;
      starts[indices[slot]] = start;
    }
  }
  return false;
}

const TRIANGLE_STARTS = [0, 2, 1];
const QUADRILATERAL_STARTS = [2, 1, 0, 3];

/** Whether an element that fills its space has a negative Jacobian at its centre. */
function hasInverted(points: Float64Array, cells: PlacedBlock[]): boolean {
  const { dimension } = cells[0];
  const tangents = Array.from({ length: dimension }, () => Array.from({ length: dimension }, () => 0.5));
  const others = tangents.slice(1);
  const known = new Map<object, number[][]>();
  for (const { type, order, nodes, size } of cells) {
    const basis = lagrangeBasis(type, order);
    const gradients = known.get(basis) ?? basis.gradients(referenceElement(type).center);
    known.set(basis, gradients);
    for (let at = 0; at < nodes.length; at += size) {
      for (let i = 0; i < dimension; i++) {
        for (let c = 0; c < dimension; c++) {
          const origin = points[3 * nodes[at] + c];
          let sum = 0;
          for (let n = 1; n < size; n++) sum += gradients[n][i] * (points[3 * nodes[at + n] + c] - origin);
          tangents[i][c] = sum;
        }
      }
      const [a, b] = tangents;
      if ((dimension === 2 ? a[0] * b[1] - a[1] * b[0] : dot(a, crossProduct(others))) < 0) return true;
    }
  }
  return false;
}

/** Whether one of some elements has a neighbour that is not among them. */
function bordersOthers({ topology }: Grid, elements: Int32Array): boolean {
  const { stride } = topology.entities(1);
  const members = new Set(elements);
  return elements.some((e) =>
    topology.nextOnFace
      .subarray(e * stride, (e + 1) * stride)
      .some((slot) => slot >= 0 && !members.has(Math.floor(slot / stride))),
  );
}

/** What is wrong with a grid's orientation, if anything. A quick pass spares sound meshes the full check. */
export function orientationWarning(grid: Grid, points: Float64Array, cells: PlacedBlock[]): string | undefined {
  const fills = grid.dimension === grid.worldDimension;
  if (fills ? !hasInverted(points, cells) : grid.dimension !== 2 || !hasOpposedFaces(grid)) return undefined;
  const { orientable, consistent, reversed } = checkOrientation(grid);
  if (!orientable && !fills) return "The surface is one-sided, like a Moebius strip, so it has no orientation";
  if (reversed.length === 0 || (consistent && !fills)) return undefined;
  const fault = fills ? "have a negative Jacobian" : "are oriented against their neighbours";
  const advice =
    consistent && bordersOthers(grid, reversed)
      ? "they are tangled, which optimizeGrid mends"
      : "the option orient turns them over";
  return `${reversed.length} of ${grid.size()} elements ${fault}, first element ${reversed[0]}; ${advice}`;
}

const mirroredCells = new WeakMap<CellMesh, Set<number>>();

/** The mesh with some elements mirrored: x and y change places, or a line its ends. `elements` is ascending. */
export function mirrorElements(mesh: CellMesh, dimension: number, elements: Int32Array): CellMesh {
  const sources = new Int32Array(mesh.blocks.reduce((sum, { nodes }) => sum + nodes.length, 0)).map((_, n) => n);
  let [element, next] = [0, 0];
  const turnedOver = new Set<number>();
  const blocks = placedBlocks(mesh).map(({ type, order, nodes, size, firstNode, firstCell, dimension: own }) => {
    const basis = lagrangeBasis(type, order);
    let mirror: number[] | undefined;
    for (let at = firstNode; own === dimension && at < firstNode + nodes.length; at += size) {
      if (elements[next] !== element++) continue;
      next++;
      turnedOver.add(firstCell + (at - firstNode) / size);
      mirror ??= basis.lattice.map(([x, y, ...z]) => basis.indexOf(dimension === 1 ? [order - x] : [y, x, ...z]));
      for (let n = 0; n < size; n++) sources[at + n] = at + mirror[n];
    }
    return { type, order, nodes: nodes.map((_, n) => nodes[sources[firstNode + n] - firstNode]) };
  });
  const fields = mesh.fields.map((field) =>
    field.location === "cellNode" ? { ...field, values: pickRows(field.values, field.components, sources) } : field,
  );
  const result = { ...mesh, blocks, fields };
  mirroredCells.set(result, turnedOver);
  return result;
}

/** Whether a cell faces the other way than in its file, since {@link mirrorElements} made the mesh. */
export function wasMirrored(mesh: CellMesh, cell: number): boolean {
  return mirroredCells.get(mesh)?.has(cell) === true;
}
