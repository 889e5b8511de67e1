import { DiscreteGridViewFunction, interpolate, LagrangeSpace } from "@curved/functions";
import { distance, lagrangeBasis } from "@curved/geometry";
import { CurvedGrid, certifyGrid, type Grid, type GridCertificate } from "@curved/grid";

/** A node loses its curving in this many steps. */
const STEPS = 5;
/** A mended element is relaxed until it has this scaled Jacobian, and not only until it is valid. */
const MARGIN = 0.05;

export function notValid({ invalid, undecided }: GridCertificate): number[] {
  return [...invalid.map(({ element }) => element), ...undecided];
}

/** A grid whose nodes can be drawn back: inner nodes to the straight element, and vertices to the reference grid. */
class Relaxation {
  readonly grid: CurvedGrid;
  /** For each node that neighbours share: the steps that it has taken. */
  readonly steps: Uint8Array;
  readonly shared: LagrangeSpace;
  readonly #original: Float64Array;
  readonly #nodes: DiscreteGridViewFunction;

  constructor(source: Grid, order: number) {
    const { referenceGrid, worldDimension, topology } = source;
    // The two sides of a periodic seam move together, but need not be at the same place.
    const continuous = topology.periodicity.length === 0;
    const space = new LagrangeSpace(referenceGrid, { order, continuous, components: worldDimension });
    this.#original = interpolate(source, (x) => x, { order, continuous }).coefficients;
    this.#nodes = new DiscreteGridViewFunction(space, this.#original.slice());
    this.shared = continuous ? space : new LagrangeSpace(referenceGrid, { order });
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

  /** Sets the nodes from the steps. Returns how far each element's nodes are from where they were. */
  apply(): Map<number, number> {
    const { space, coefficients, components } = this.#nodes;
    const shifts = new Map<number, number>();
    coefficients.set(this.#original);
    for (let e = 0; e < this.grid.size(); e++) {
      const shares = this.shared.elementNodes(e);
      if (shares.every((node) => this.steps[node] === 0)) continue;
      const basis = space.basis(e);
      const corners = this.corners(e);
      const weights = lagrangeBasis(basis.type, 1).tabulate(basis.nodes).values;
      const flat = this.grid.referenceGrid.elementGeometry(e).corners();
      const starts = corners.map((n) => this.#start(e, n));
      const moves = corners.map((n, j) =>
        starts[j].map((c, i) => (this.steps[shares[n]] / STEPS) * ((flat[j][i] ?? c) - c)),
      );
      space.elementNodes(e).forEach((node, n) => {
        const start = this.#start(e, n);
        const loss = corners.includes(n) ? 0 : this.steps[shares[n]] / STEPS;
        const x = start.map((c, i) =>
          corners.reduce(
            (sum, _, j) => sum + weights[n * corners.length + j] * (moves[j][i] + loss * (starts[j][i] - c)),
            c,
          ),
        );
        coefficients.set(x, node * components);
        const shift = distance(x, start);
        if (shift > 1e-12 * distance(starts[0], starts[1])) shifts.set(e, Math.max(shifts.get(e) ?? 0, shift));
      });
    }
    return shifts;
  }

  #start(e: number, n: number): number[] {
    const { space, components } = this.#nodes;
    const at = space.nodes[space.offsets[e] + n] * components;
    return Array.from(this.#original.subarray(at, at + components));
  }
}

/** The nodes of an element that take the next step: the inner ones, then the reluctant ones, then the vertices. */
function nextNodes(relaxation: Relaxation, e: number, reluctant: ReadonlySet<number>, invalid: boolean): number[] {
  const nodes = [...relaxation.shared.elementNodes(e)];
  const corners = relaxation.corners(e).map((n) => nodes[n]);
  const inner = nodes.filter((node) => !corners.includes(node));
  const stages = [inner.filter((node) => !reluctant.has(node))];
  if (invalid) stages.push(inner, relaxation.isNearReference(e) ? corners : []);
  return (
    stages.map((stage) => stage.filter((node) => relaxation.steps[node] < STEPS)).find((stage) => stage.length > 0) ??
    []
  );
}

/**
 * Straightens the elements that are not valid, each as little as it takes. Shared nodes move for all their
 * elements, so the grid stays continuous. An element that this cannot mend keeps its curving.
 */
export function relax(
  source: Grid,
  certificate: GridCertificate,
  reluctant: ReadonlySet<number> = new Set(),
): { grid: CurvedGrid; shifts: Map<number, number> } {
  const relaxation = new Relaxation(source, source.order as number);
  const hopeless = new Set(
    certificate.invalid.filter(({ reason }) => reason === "mirrored").map(({ element }) => element),
  );
  for (;;) {
    const touched = new Set<number>();
    let current = certificate;
    relaxation.steps.fill(0);
    let shifts = relaxation.apply();
    for (;;) {
      const bad = new Set(notValid(current).filter((e) => !hopeless.has(e)));
      for (const e of bad) touched.add(e);
      const poor = [...touched].filter((e) => bad.has(e) || current.scaledJacobians[e] < MARGIN);
      const nodes = new Set(poor.flatMap((e) => nextNodes(relaxation, e, reluctant, bad.has(e))));
      if (nodes.size === 0) break;
      for (const node of nodes) relaxation.steps[node]++;
      shifts = relaxation.apply();
      current = certifyGrid(relaxation.grid, { tolerance: MARGIN / 2 });
    }
    const before = new Set(notValid(certificate));
    const left = notValid(current).filter((e) => !hopeless.has(e));
    if (left.length === 0) return { grid: relaxation.grid, shifts };
    // If only new elements are left, the mending has done harm, and none is kept.
    const culprits = left.filter((e) => before.has(e));
    for (const e of culprits.length > 0 ? culprits : before) hopeless.add(e);
  }
}
