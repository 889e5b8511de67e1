import type { LagrangeSpace } from "../lagrange-space.js";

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
  /** The least range of values beside which every difference so far is rounding. */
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
      for (let c = 0; c < components; c++) {
        const a = values[to + c];
        const b = local[from + c];
        if (a === b || Object.is(a, b)) continue;
        const gap = Math.abs(a - b);
        if (!(gap < Infinity)) return undefined;
        if (gap <= 64 * Number.EPSILON * Math.abs(a)) continue;
        const isSingleRounding = Math.fround(a) === a && Math.fround(b) === b && gap <= 2 ** -22 * Math.abs(a);
        needed = Math.max(needed, gap * (isSingleRounding ? 1e6 : 1e10));
      }
    }
  }
  return needed === 0 || needed <= ranges(values, components) ? values : undefined;
}
