import { DiscreteGridViewFunction, interpolate, LagrangeSpace } from "@curved/functions";
import { distance, lagrangeBasis } from "@curved/geometry";
import { CurvedGrid, type Grid } from "@curved/grid";

/** The share of its curving that a node has lost after each step. */
const LOSSES = [0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.88, 1];
/** The same for what is beyond the quadratic part. Such ripples tangle much and gain little, so they go first. */
const RIPPLE_LOSSES = [0, 0.35, 0.7, 1];

/** A grid whose nodes can be drawn back: inner nodes to the straight element, and vertices to the reference grid. */
export class Relaxation {
  readonly grid: CurvedGrid;
  /** For each node that neighbours share: the steps that it has taken. */
  readonly steps: Uint8Array;
  readonly shared: LagrangeSpace;
  /** For each element that has moved: the longest way of its nodes. */
  readonly shifts: Map<number, number> = new Map();
  /** The number of steps after which a node is straight. */
  readonly lastStep: number;
  /** The steps that take only ripples. */
  readonly #rippleSteps: number;
  readonly #original: Float64Array;
  readonly #nodes: DiscreteGridViewFunction;

  constructor(source: Grid) {
    const order = source.order as number;
    const { referenceGrid, worldDimension, topology } = source;
    // The two sides of a periodic seam move together, but need not be at the same place.
    const continuous = topology.periodicity.length === 0;
    const space = new LagrangeSpace(referenceGrid, { order, continuous, components: worldDimension });
    this.#original = interpolate(source, (x) => x, { order, continuous }).coefficients;
    this.#nodes = new DiscreteGridViewFunction(space, this.#original.slice());
    this.shared = continuous ? space : new LagrangeSpace(referenceGrid, { order });
    this.#rippleSteps = order > 2 ? RIPPLE_LOSSES.length - 1 : 0;
    this.lastStep = this.#rippleSteps + LOSSES.length - 1;
    this.steps = new Uint8Array(this.shared.nodeCount);
    this.grid = new CurvedGrid(referenceGrid, this.#nodes);
  }

  /** The numbers, in an element's basis, of the nodes at its corners. */
  corners(e: number): number[] {
    const basis = this.shared.basis(e);
    return lagrangeBasis(basis.type, 1).lattice.map((corner) => basis.indexOf(corner.map((c) => c * basis.order)));
  }

  /** Whether the mapping only nudges an element, so that its reference element is a place to go back to. */
  isNearReference(e: number): boolean {
    const flat = this.grid.referenceGrid.elementGeometry(e).corners();
    if (flat[0].length !== this.grid.worldDimension) return false;
    const width = Math.max(...flat.flatMap((x) => flat.map((y) => distance(x, y))));
    return this.corners(e).every((n, j) => distance(this.#start(e, n), flat[j]) <= width);
  }

  reset(): void {
    this.steps.fill(0);
    this.shifts.clear();
    this.#nodes.coefficients.set(this.#original);
  }

  /** Takes one step with each of these nodes. Returns the elements that have one of them. */
  advance(nodes: ReadonlySet<number>): number[] {
    const { offsets, nodes: numbers } = this.shared;
    const stepped = new Uint8Array(this.steps.length);
    for (const node of nodes) {
      this.steps[node]++;
      stepped[node] = 1;
    }
    const moved: number[] = [];
    for (let e = 0; e < this.grid.size(); e++) {
      let n = offsets[e];
      while (n < offsets[e + 1] && !stepped[numbers[n]]) n++;
      if (n < offsets[e + 1]) moved.push(e);
    }
    for (const e of moved) this.#place(e);
    return moved;
  }

  /** The nodes of an element with their ripples drawn in. A face's quadratic part depends on that face alone. */
  #smoothed(e: number, steps: number[]): number[][] {
    const { space, components } = this.#nodes;
    const basis = space.basis(e);
    const starts = steps.map((_, n) => this.#start(e, n));
    if (this.#rippleSteps === 0) return starts;
    const quadratic = lagrangeBasis(basis.type, 2);
    const [coarse, smooth] = [quadratic, basis].map(({ size }) => new Float64Array(size * components));
    basis.resample(Float64Array.from(starts.flat()), components, quadratic.nodes, coarse);
    quadratic.resample(coarse, components, basis.nodes, smooth);
    return starts.map((x, n) => x.map((c, i) => c + (RIPPLE_LOSSES[steps[n]] ?? 1) * (smooth[n * components + i] - c)));
  }

  /** x + Σⱼ λⱼ (moveⱼ + loss (cornerⱼ - x)). On a face only its own corners have weights, so neighbours agree. */
  #place(e: number): void {
    const { space, coefficients, components } = this.#nodes;
    const steps = Array.from(this.shared.elementNodes(e), (node) => this.steps[node]);
    const losses = steps.map((step) => LOSSES[Math.max(0, step - this.#rippleSteps)]);
    const smoothed = this.#smoothed(e, steps);
    const basis = space.basis(e);
    const corners = this.corners(e);
    const weights = lagrangeBasis(basis.type, 1).tabulate(basis.nodes).values;
    const flat = this.grid.referenceGrid.elementGeometry(e).corners();
    const starts = corners.map((n) => this.#start(e, n));
    const moves = corners.map((n, j) => starts[j].map((c, i) => losses[n] && losses[n] * (flat[j][i] - c)));
    let shift = 0;
    space.elementNodes(e).forEach((node, n) => {
      const start = this.#start(e, n);
      const loss = corners.includes(n) ? 0 : losses[n];
      const x = smoothed[n].map(
        (c, i) =>
          c +
          corners.reduce(
            (sum, _, j) => sum + weights[n * corners.length + j] * (moves[j][i] + loss * (starts[j][i] - c)),
            0,
          ),
      );
      coefficients.set(x, node * components);
      shift = Math.max(shift, distance(x, start));
    });
    if (shift > 1e-9 * distance(starts[0], starts[1])) this.shifts.set(e, shift);
  }

  #start(e: number, n: number): number[] {
    const { space, components } = this.#nodes;
    const at = space.nodes[space.offsets[e] + n] * components;
    return Array.from(this.#original.subarray(at, at + components));
  }
}
