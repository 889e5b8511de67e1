// Why a matrix is singular, in the words of the problem.
import { formatPoint } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import { type Diagnosis, type Evidence, peakOf, type Singularity } from "@curved/linalg/internal";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { nodePositions } from "../assembly/space.js";
import type { SparseMatrix } from "../matrix/sparse-matrix.js";
import { rigidModes } from "./rigid-modes.js";

/** A combination of rigid motions that moves the fixed unknowns by less than this, squared, leaves them alone. */
const FREE_MOTION = 1e-13;

interface Case extends Evidence {
  space: LagrangeSpace;
  isFixed: Uint8Array;
  /** For each node, the first node of its connected part of the grid. */
  parts: Int32Array;
  /** The components whose constants the solve has settled already. */
  settled: readonly number[];
  /** Advice, if the quadrature rule is lower than a mass matrix needs. */
  lowRule: string | undefined;
  positions(): Float64Array;
  place(node: number): string;
}

function connectedParts({ nodes, offsets, nodeCount }: LagrangeSpace): Int32Array {
  const links = new Int32Array(nodeCount).map((_, node) => node);
  const root = (start: number): number => {
    let node = start;
    for (; links[node] !== node; node = links[node]) links[node] = links[links[node]];
    return node;
  };
  for (let e = 0; e + 1 < offsets.length; e++) {
    for (let k = offsets[e] + 1; k < offsets[e + 1]; k++) {
      const [a, b] = [root(nodes[k]), root(nodes[k - 1])];
      links[Math.max(a, b)] = Math.min(a, b);
    }
  }
  return links.map((_, node) => root(node));
}

function listed(components: readonly number[], { components: all }: LagrangeSpace): string {
  if (components.length === all) return "the solution";
  return `${components.length > 1 ? "the components" : "component"} ${components.join(", ")} of the solution`;
}

/** Unknowns that no equation has: any values there, and here irregular ones, give zero. */
function unusedUnknowns({ space, lowRule, isFixed, nullRows, place }: Case): Singularity | undefined {
  const { size, components, nodeCount } = space;
  const isNull = nullRows(new Float64Array(size).map((_, k) => 2 + Math.sin(k * k)));
  const unused = new Int32Array(size).map((_, k) => k).filter((k) => isNull[k] > isFixed[k]);
  if (unused.length === 0) return undefined;
  const which = [...new Set(unused.map((k) => k % components))].sort((a, b) => a - b);
  const nodes = new Set(unused.map((k) => Math.floor(k / components)));
  const where =
    nodes.size === nodeCount
      ? ""
      : ` at ${nodes.size} of ${nodeCount} nodes, such as ${place(Math.floor(unused[0] / components))}`;
  return {
    cause: `the form has no equation for ${listed(which, space)}${where}`,
    advice:
      (nodes.size < nodeCount && lowRule) ||
      "Add a term that does not vanish there, or fix those unknowns by a Dirichlet condition",
  };
}

/** A constant in one component, on one connected part. */
function openConstants({ space, isFixed, parts, settled, nullRows, place }: Case): Singularity | undefined {
  const { size, components, nodeCount } = space;
  const partCount = parts.reduce((count, part, node) => count + Number(part === node), 0);
  let first = -1;
  const open = Array.from({ length: components }, (_, c) => c).filter((c) => {
    if (partCount === 1 && settled.includes(c)) return false;
    const isNull = nullRows(new Float64Array(size).map((_, k) => Number(k % components === c)));
    const isHeld = new Uint8Array(nodeCount);
    for (let k = 0; k < size; k++) isHeld[parts[Math.floor(k / components)]] |= 1 - isNull[k];
    for (let node = 0; node < nodeCount; node++) isHeld[parts[node]] |= isFixed[node * components + c];
    const part = parts.findIndex((own, node) => own === node && !isHeld[node]);
    if (first < 0) first = part;
    return part >= 0;
  });
  if (open.length === 0) return undefined;
  const cause = `a constant can be added to ${listed(open, space)}`;
  if (!space.continuous) {
    return {
      cause: `the space is discontinuous, and on each element ${cause}`,
      advice: "Use a continuous space, or add a term such as u.times(v)",
    };
  }
  if (partCount > 1) {
    return {
      cause: `the grid has ${partCount} separate parts, and on the one at ${place(first)} ${cause}`,
      advice: "Give each part a Dirichlet condition. If the parts should be one, read the file with { weld: true }",
    };
  }
  const mayUseMean = open.length === components && !isFixed.includes(1);
  return {
    cause,
    advice: mayUseMean
      ? "Give a Dirichlet condition, or zeroMean"
      : "Fix it by a Dirichlet condition, if only at one point, or add a small multiple of its mass term",
  };
}

/** A rigid motion with a rotation in it, among those that the Dirichlet conditions allow. */
function openRotation({ space, isFixed, nullRows, positions }: Case): Singularity | undefined {
  const { size, components, nodeCount } = space;
  if (components < 2 || components > 3 || positions().length !== size) return undefined;
  const { count, values } = rigidModes(positions(), components);
  const gram = Matrix.zeros(count, count);
  for (let k = 0; k < size; k++) {
    for (let a = 0; isFixed[k] && a < count; a++) {
      for (let b = 0; b < count; b++) gram.set(a, b, gram.get(a, b) + values[k * count + a] * values[k * count + b]);
    }
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
  const isOpen = realEigenvalues.some((value, m) => {
    const shares = eigenvectorMatrix.getColumn(m);
    if (value > FREE_MOTION * Math.max(1, gram.trace()) || Math.hypot(...shares.slice(components)) < 1 / nodeCount)
      return false;
    const motion = new Float64Array(size).map((_, k) =>
      shares.reduce((sum, share, a) => sum + share * values[k * count + a], 0),
    );
    return nullRows(motion).every(Boolean);
  });
  if (!isOpen) return undefined;
  return {
    cause: "the body can turn as a rigid one",
    advice: "Hold it by Dirichlet conditions at points that are not all on one axis",
  };
}

/** What is left when the factors have found a null vector, and it is none of the usual ones. */
function otherCause({ space, found, place, lowRule }: Case): Singularity | undefined {
  if (!found) return undefined;
  const peak = peakOf(found.vector);
  const component = space.components > 1 ? `, in component ${peak % space.components}` : "";
  const open = `in double precision it leaves ${found.nullity === 1 ? "a function" : `${found.nullity} functions`} open, largest at ${place(Math.floor(peak / space.components))}${component}`;
  return {
    cause: open,
    advice:
      lowRule ??
      "Look for a missing boundary condition or stabilization, a coefficient that vanishes, or a shift at an eigenvalue",
  };
}

export function diagnosisOf(matrix: SparseMatrix, fixed: Int32Array, settled: readonly number[]): Diagnosis {
  const { space } = matrix;
  const { grid, degree } = matrix.assembled;
  const isLow = degree !== undefined && degree < 2 * space.order;
  const lowRule = isLow
    ? `The rule of degree ${degree} may have too few points: assemble with the default degree`
    : undefined;
  let known: Float64Array | undefined;
  const positions = (): Float64Array => {
    known ??= nodePositions(space, grid);
    return known;
  };
  const place = (node: number): string =>
    formatPoint(positions().subarray(node * grid.worldDimension, (node + 1) * grid.worldDimension));
  return (evidence) => {
    const isFixed = new Uint8Array(space.size);
    for (const k of fixed) isFixed[k] = 1;
    const facts = { ...evidence, space, isFixed, parts: connectedParts(space), settled, lowRule, positions, place };
    const [unused, constants] = [unusedUnknowns(facts), openConstants(facts)];
    // zeroMean would not stop a free body from turning.
    const rotation = unused || (constants && facts.parts.some(Boolean)) ? undefined : openRotation(facts);
    const both = rotation && constants && { ...rotation, cause: "the body can move and turn as a rigid one" };
    return unused ?? both ?? rotation ?? constants ?? otherCause(facts);
  };
}
