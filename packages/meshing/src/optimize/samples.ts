import { type LagrangeBasis, lagrangeBasis, referenceElement } from "@curved/geometry";

/** The points at which a cell's distortion is taken. They include its rim, where the Jacobian is mostly lowest. */
export interface Samples {
  points: number[][];
  /** For each point and node: three derivatives of its shape function, the missing ones 0. */
  gradients: Float64Array;
}

/** A pyramid has no single Jacobian at its apex, so the points are drawn towards the centre by this share. */
const INSET = 1e-6;

const known = new Map<LagrangeBasis, Samples[]>();

/** A lattice that is finer than that of the nodes, and finer again for each step of `density`. */
export function samplesOf(basis: LagrangeBasis, density: number): Samples {
  const list = known.get(basis) ?? [];
  known.set(basis, list);
  if (list[density]) return list[density];
  const { type, order, dimension, size } = basis;
  const { center, corners } = referenceElement(type);
  const isAffine = order === 1 && corners.length === dimension + 1;
  const steps = Math.ceil(order * (dimension === 3 ? 1.5 : 2) * (1 + density / 2));
  const lattice = isAffine ? [center] : lagrangeBasis(type, Math.min(steps, 32)).nodes;
  const points = lattice.map((x) => x.map((c, i) => c + INSET * (center[i] - c)));
  const table = basis.tabulate(points, 1).gradients;
  const gradients = new Float64Array(3 * size * points.length);
  for (let q = 0; q < points.length; q++) {
    for (let i = 0; i < dimension; i++) {
      for (let n = 0; n < size; n++) gradients[3 * (q * size + n) + i] = table[(q * dimension + i) * size + n];
    }
  }
  list[density] = { points, gradients };
  return list[density];
}
