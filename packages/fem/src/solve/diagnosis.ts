// Why a matrix is singular, in the words of the problem.
import { formatPoint } from "@curved/core";
import type { LagrangeSpace } from "@curved/functions";
import { type Diagnosis, type Evidence, type Lists, peakOf, type Singularity } from "@curved/linalg/internal";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { SparseMatrix } from "../matrix/sparse-matrix.js";
import { cliquesOf } from "../space/cliques.js";
import { type Field, layoutOf, type Space } from "../space/layout.js";
import { geometryOf, nodePositions } from "../space/positions.js";
import { rigidModes } from "./rigid-modes.js";

/** A combination of rigid motions that moves the fixed unknowns by less than this, squared, leaves them alone. */
const FREE_MOTION = 1e-13;

const JOINT_CONSTANT: Singularity = {
  cause: "one constant can be added to all fields together",
  advice: "Fix it by a Dirichlet condition, if only at one point, or add a mass term",
};

/** The evidence on one field, in its own unknowns. */
interface Case extends Evidence {
  name: string | undefined;
  /** For each row, whether it has no entries. */
  isEmpty: Uint8Array;
  /** Whether the matrix couples no two elements. */
  isBroken: boolean;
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

function connectedParts({ items: nodes, offsets }: Lists, nodeCount: number): Int32Array {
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

function listed(components: readonly number[], { components: all }: LagrangeSpace, name: string | undefined): string {
  const whole = name === undefined ? "the solution" : `the field "${name}"`;
  if (components.length === all) return whole;
  return `${components.length > 1 ? "the components" : "component"} ${components.join(", ")} of ${whole}`;
}

/** Unknowns that no equation has. */
function unusedUnknowns({ space, name, lowRule, isFixed, isEmpty, place }: Case): Singularity | undefined {
  const { size, components, nodeCount } = space;
  const unused = new Int32Array(size).map((_, k) => k).filter((k) => isEmpty[k] > isFixed[k]);
  if (unused.length === 0) return undefined;
  const which = [...new Set(unused.map((k) => k % components))].sort((a, b) => a - b);
  const nodes = new Set(unused.map((k) => Math.floor(k / components)));
  const where =
    nodes.size === nodeCount
      ? ""
      : ` at ${nodes.size} of ${nodeCount} nodes, such as ${place(Math.floor(unused[0] / components))}`;
  return {
    cause: `the form has no equation for ${listed(which, space, name)}${where}`,
    advice:
      (nodes.size < nodeCount && lowRule) ||
      "Add a term that does not vanish there, or fix those unknowns by a Dirichlet condition",
  };
}

/** A constant in one component, on one connected part. */
function openConstants({
  space,
  name,
  isBroken,
  isFixed,
  parts,
  settled,
  nullRows,
  place,
}: Case): Singularity | undefined {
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
  const cause = `a constant can be added to ${listed(open, space, name)}`;
  if (isBroken) {
    return {
      cause: `the space is discontinuous, and on each element ${cause}`,
      advice: "Use a continuous space, or add terms on inner faces, or a term such as u.times(v)",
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
      ? `Give a Dirichlet condition, or zeroMean${name === undefined ? "" : `: "${name}"`}`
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
function otherCause({ space, name, found, place, lowRule }: Case): Singularity | undefined {
  if (!found) return undefined;
  const peak = peakOf(found.vector);
  const component = space.components > 1 || name ? `, in ${listed([peak % space.components], space, name)}` : "";
  const open = `in double precision it leaves ${found.nullity === 1 ? "a function" : `${found.nullity} functions`} open, largest at ${place(Math.floor(peak / space.components))}${component}`;
  return {
    cause: open,
    advice:
      lowRule ??
      `Look for a missing boundary condition or stabilization, ${name ? "spaces that are no stable pair, " : ""}a coefficient that vanishes, or a shift at an eigenvalue`,
  };
}

function usualCause(facts: Case): Singularity | undefined {
  const [unused, constants] = [unusedUnknowns(facts), openConstants(facts)];
  // zeroMean would not stop a free body from turning.
  const rotation = unused || (constants && facts.parts.some(Boolean)) ? undefined : openRotation(facts);
  const both = rotation && constants && { ...rotation, cause: "the body can move and turn as a rigid one" };
  return unused ?? both ?? rotation ?? constants;
}

/** `settled` are the components, among those of all fields, whose constants the solve has settled already. */
export function diagnosisOf(
  { layout, assembled }: SparseMatrix<Space>,
  fixed: Int32Array,
  settled: readonly number[],
): Diagnosis {
  const { degree, acrossFaces } = assembled;
  const isLow = degree !== undefined && degree < 2 * layout.order;
  const lowRule = isLow
    ? `The rule of degree ${degree} may have too few points: assemble with the default degree`
    : undefined;
  return ({ nullRows, found }) => {
    const isFixed = new Uint8Array(layout.size);
    for (const k of fixed) isFixed[k] = 1;
    // Any values, and here irregular ones, give zero in a row without entries.
    const isEmpty = nullRows(new Float64Array(layout.size).map((_, k) => 2 + Math.sin(k * k)));
    const peak = found ? peakOf(found.vector) : -1;
    const caseOf = (field: Field): Case => {
      const { name, space, offset, firstComponent } = field;
      const [grid, end] = [geometryOf(field, assembled.grid), offset + space.size];
      // Other fields join the elements of a discontinuous one.
      const isJoined = !space.continuous && (acrossFaces || layout.isMixed);
      let known: Float64Array | undefined;
      const positions = (): Float64Array => {
        known ??= nodePositions(space, grid);
        return known;
      };
      return {
        ...{ name, space, lowRule, positions, isBroken: !space.continuous && !isJoined },
        isFixed: isFixed.subarray(offset, end),
        isEmpty: isEmpty.subarray(offset, end),
        parts: connectedParts(cliquesOf(layoutOf(space), isJoined), space.nodeCount),
        settled: settled.map((c) => c - firstComponent),
        found:
          found && peak >= offset && peak < end ? { ...found, vector: found.vector.subarray(offset, end) } : undefined,
        place: (node) =>
          formatPoint(positions().subarray(node * grid.worldDimension, (node + 1) * grid.worldDimension)),
        nullRows(vector) {
          const whole = new Float64Array(layout.size);
          whole.set(vector, offset);
          const isNull = nullRows(whole);
          const isHeldByOthers = isNull.subarray(0, offset).includes(0) || isNull.includes(0, end);
          return isHeldByOthers ? new Uint8Array(space.size) : isNull.subarray(offset, end);
        },
      };
    };
    const cases = layout.fields.map(caseOf);
    const first = (causeOf: typeof usualCause): Singularity | undefined =>
      cases.reduce<Singularity | undefined>((cause, facts) => cause ?? causeOf(facts), undefined);
    const isJointConstant = (): boolean =>
      layout.isMixed &&
      settled.length + fixed.length === 0 &&
      nullRows(new Float64Array(layout.size).fill(1)).every(Boolean);
    return first(usualCause) ?? (isJointConstant() ? JOINT_CONSTANT : first(otherCause));
  };
}
