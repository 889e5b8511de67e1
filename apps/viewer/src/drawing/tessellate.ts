import { CurvedError } from "@curved/core";
import { type LagrangeBasis, lagrangeBasis } from "@curved/geometry";
import type { Grid } from "@curved/grid";
import { boxAround, type Frame, frameOf, intoFrame } from "./frame.js";
import { gatherNodes, type Patches, visiblePatches } from "./patches.js";
import { type Pattern, patternOf } from "./pattern.js";
import { subdivisionsFor } from "./subdivisions.js";

/** An exact geometry is drawn by its interpolant of this order. */
const EXACT_ORDER = 8;

/** Buffers that WebGL draws as they are. Each element or face has vertices of its own. */
export interface Tessellation {
  /** 3 if the cells are triangles, 2 if they are segments. */
  cellSize: 2 | 3;
  /** The vertices of each cell. */
  indices: Uint32Array;
  /** Three coordinates for each vertex, which lies at `center + radius * position`. */
  positions: Float32Array;
  /** The unit normal of the curved surface at each vertex, or zero where it has none. Empty for segments. */
  normals: Float32Array;
  /** For each vertex, the number of steps to four sides of its face: 0 on an edge. Empty for segments. */
  edgeSteps: Uint8Array;
  center: number[];
  radius: number;
}

/** Patches with their place in a tessellation. */
export interface Part extends Patches {
  pattern: Pattern;
  /** The patches' own basis, and their Lagrange nodes in drawn coordinates. */
  basis: LagrangeBasis;
  nodes: Float64Array;
  firstVertex: number;
  firstIndex: number;
}

/** A tessellation that knows where its vertices came from, so that it can be coloured and probed. */
export interface Layout {
  grid: Grid;
  parts: Part[];
  vertexCount: number;
  buffers: Tessellation;
}

/** X = Σ φₙxₙ and, on a surface, n = ∂₀X × ∂₁X / |…| at the pattern's points: the viewer's inner loop. */
function evaluate({ basis, nodes, pattern, firstVertex }: Part, { positions, normals }: Tessellation): void {
  const { size } = basis;
  const count = pattern.points.length;
  const { values, gradients } = basis.tabulate(pattern.points, 1);
  const isSurface = basis.dimension === 2;
  for (let start = 0, at = 3 * firstVertex; start < nodes.length; start += 3 * size) {
    for (let q = 0; q < count; q++, at += 3) {
      // biome-ignore format: three vectors
      let x = 0, y = 0, z = 0, ux = 0, uy = 0, uz = 0, vx = 0, vy = 0, vz = 0;
      for (let n = 0, node = start, row = 2 * q * size; n < size; n++, node += 3, row++) {
        const a = nodes[node];
        const b = nodes[node + 1];
        const c = nodes[node + 2];
        const value = values[q * size + n];
        x += value * a;
        y += value * b;
        z += value * c;
        if (!isSurface) continue;
        const u = gradients[row];
        const v = gradients[row + size];
        ux += u * a;
        uy += u * b;
        uz += u * c;
        vx += v * a;
        vy += v * b;
        vz += v * c;
      }
      positions[at] = x;
      positions[at + 1] = y;
      positions[at + 2] = z;
      if (!isSurface) continue;
      x = uy * vz - uz * vy;
      y = uz * vx - ux * vz;
      z = ux * vy - uy * vx;
      const scale = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
      normals[at] = scale * x;
      normals[at + 1] = scale * y;
      normals[at + 2] = scale * z;
    }
  }
}

function connect({ elements, pattern, firstVertex, firstIndex }: Part, { indices, edgeSteps }: Tessellation): void {
  const { cells, points, steps } = pattern;
  for (let p = 0, vertex = firstVertex, at = firstIndex; p < elements.length; p++, vertex += points.length) {
    for (let i = 0; i < cells.length; i++) indices[at++] = vertex + cells[i];
    if (edgeSteps.length > 0) edgeSteps.set(steps, 4 * vertex);
  }
}

/** Tessellates patches of one dimension, by default in the frame of their own nodes. */
export function layOut(grid: Grid, all: Patches[], frame?: Frame): Layout {
  const { worldDimension, order = EXACT_ORDER } = grid;
  if (worldDimension > 3) {
    throw new CurvedError("UNSUPPORTED", `The viewer draws in three dimensions, and this grid has ${worldDimension}`);
  }
  const gathered = all.map((patches) => {
    const basis = lagrangeBasis(patches.type, order);
    return gatherNodes(patches, order, worldDimension, (element, out) => grid.nodePositions(element, basis, out));
  });
  const { center, radius } = frame ?? frameOf(boxAround(gathered, worldDimension));
  const nodes = gathered.map((points) => intoFrame(points, worldDimension, { center, radius }));
  const subdivisions = subdivisionsFor(all, nodes, order);

  let [vertexCount, indexCount] = [0, 0];
  const parts = all.map((patches, i): Part => {
    const pattern = patternOf(patches.shape, subdivisions);
    const place = { firstVertex: vertexCount, firstIndex: indexCount };
    vertexCount += patches.elements.length * pattern.points.length;
    indexCount += patches.elements.length * pattern.cells.length;
    return { ...patches, ...place, pattern, basis: lagrangeBasis(patches.shape, order), nodes: nodes[i] };
  });
  const isSurface = parts.every(({ basis }) => basis.dimension === 2);
  const buffers: Tessellation = {
    cellSize: isSurface ? 3 : 2,
    indices: new Uint32Array(indexCount),
    positions: new Float32Array(3 * vertexCount),
    normals: new Float32Array(isSurface ? 3 * vertexCount : 0),
    edgeSteps: new Uint8Array(isSurface ? 4 * vertexCount : 0),
    center,
    radius,
  };
  for (const part of parts) {
    evaluate(part, buffers);
    connect(part, buffers);
  }
  return { grid, parts, vertexCount, buffers };
}

/**
 * A curve, a surface or the boundary of a solid as the viewer draws it: finely enough to look exact, but in at
 * most two million triangles or segments, unless its flat faces alone are more.
 */
export function tessellate(grid: Grid): Tessellation {
  return layOut(grid, visiblePatches(grid)).buffers;
}
