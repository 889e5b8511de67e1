import type { LagrangeSpace } from "../lagrange-space.js";
import type { CellBlock, MeshField } from "./cell-mesh.js";

/** Writes the values at the nodes of an element to `out`, node after node. Elements are asked for in order. */
export type NodeSampler = (element: number, out: Float64Array) => void;

/** Where each element's nodes are among all nodes. */
export type NodeNumbering = Pick<LagrangeSpace, "offsets" | "nodes" | "nodeCount">;

/** The values at each node of each element. */
export function separateValues({ offsets }: NodeNumbering, components: number, sample: NodeSampler): Float64Array {
  const values = new Float64Array(offsets[offsets.length - 1] * components);
  for (let e = 0; e + 1 < offsets.length; e++) {
    sample(e, values.subarray(offsets[e] * components, offsets[e + 1] * components));
  }
  return values;
}

function ranges(values: Float64Array, components: number): number {
  let widest = 0;
  for (let c = 0; c < components; c++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = c; i < values.length; i += components) {
      if (values[i] < low && values[i] > -Infinity) low = values[i];
      if (values[i] > high && values[i] < Infinity) high = values[i];
    }
    widest = Math.max(widest, high - low);
  }
  return widest;
}

/** The least range of values beside which two differ by rounding alone: 0 always, and NaN never. */
function neededRange(a: number, b: number): number {
  if (a === b || Object.is(a, b)) return 0;
  const gap = Math.abs(a - b);
  if (!(gap < Infinity)) return Number.NaN;
  if (gap <= 64 * Number.EPSILON * Math.abs(a)) return 0;
  const isSingleRounding = Math.fround(a) === a && Math.fround(b) === b && gap <= 2 ** -22 * Math.abs(a);
  return gap * (isSingleRounding ? 1e6 : 1e10);
}

/** Which points of a mesh lie at the nodes of a space. */
export interface NodePoints {
  /** One point for each node. */
  first: Int32Array;
  /** Pairs of a node and a further point there. */
  others: Int32Array;
}

/** `cells` are the space's elements, at its order. */
export function nodePoints({ nodes, nodeCount }: NodeNumbering, cells: CellBlock[]): NodePoints {
  const first = new Int32Array(nodeCount).fill(-1);
  const visit = (others?: Int32Array): number => {
    let [slot, count] = [0, 0];
    for (const { nodes: points } of cells) {
      for (let i = 0; i < points.length; i++) {
        const node = nodes[slot++];
        if (first[node] < 0) first[node] = points[i];
        if (first[node] === points[i]) continue;
        if (others) {
          others[count] = node;
          others[count + 1] = points[i];
        }
        count += 2;
      }
    }
    return count;
  };
  const others = new Int32Array(visit());
  if (others.length > 0) visit(others);
  return { first, others };
}

/** Like {@link sharedValues}, for the first `components` of a field on the points. */
export function valuesAtNodes(
  { first, others }: NodePoints,
  field: MeshField,
  components: number,
): Float64Array | undefined {
  const { values: given, components: stride } = field;
  const values = new Float64Array(first.length * components);
  for (let node = 0, to = 0; node < first.length; node++) {
    for (let c = 0, from = first[node] * stride; c < components; c++) values[to++] = given[from + c];
  }
  let needed = 0;
  for (let i = 0; i < others.length && needed >= 0; i += 2) {
    for (let c = 0; c < components; c++) {
      needed = Math.max(needed, neededRange(values[others[i] * components + c], given[others[i + 1] * stride + c]));
    }
  }
  return needed === 0 || needed <= ranges(values, components) ? values : undefined;
}

/** One value for each node, or undefined if elements disagree on a node by more than rounding. */
export function sharedValues(
  numbering: NodeNumbering,
  components: number,
  sample: NodeSampler,
): Float64Array | undefined {
  const { offsets, nodes, nodeCount } = numbering;
  const values = new Float64Array(nodeCount * components);
  const seen = new Uint8Array(nodeCount);
  let local = new Float64Array(0);
  let needed = 0;
  for (let e = 0; e + 1 < offsets.length; e++) {
    const size = (offsets[e + 1] - offsets[e]) * components;
    if (local.length < size) local = new Float64Array(size);
    sample(e, local);
    for (let n = offsets[e], from = 0; n < offsets[e + 1]; n++, from += components) {
      const to = nodes[n] * components;
      if (seen[nodes[n]] === 0) {
        seen[nodes[n]] = 1;
        for (let c = 0; c < components; c++) values[to + c] = local[from + c];
        continue;
      }
      for (let c = 0; c < components; c++) needed = Math.max(needed, neededRange(values[to + c], local[from + c]));
    }
    if (Number.isNaN(needed)) return undefined;
  }
  return needed === 0 || needed <= ranges(values, components) ? values : undefined;
}
