import { distance } from "@curved/geometry";
import { type CurvedGrid, certifyGrid, type Grid, type GridCertificate } from "@curved/grid";
import { Relaxation } from "./relaxation.js";

/** A mended element is relaxed until it has this scaled Jacobian, and not only until it is valid. */
export const MARGIN = 0.05;

export interface Easing {
  /** Nodes of the grid's Lagrange space that move last. */
  reluctant?: ReadonlySet<number>;
  /** Valid elements that are to be relaxed too. */
  weak?: readonly number[];
}

export function notValid({ invalid, undecided }: GridCertificate): number[] {
  return [...invalid.map(({ element }) => element), ...undecided];
}

/** The nodes of an element that take the next step: the inner ones, then the reluctant ones, then the vertices. */
function nextNodes(relaxation: Relaxation, e: number, reluctant: ReadonlySet<number>, invalid: boolean): number[] {
  const nodes = [...relaxation.shared.elementNodes(e)];
  const corners = relaxation.corners(e).map((n) => nodes[n]);
  const inner = nodes.filter((node) => !corners.includes(node));
  const stages = [inner.filter((node) => !reluctant.has(node))];
  if (invalid) stages.push(inner, relaxation.isNearReference(e) ? corners : []);
  return (
    stages
      .map((stage) => stage.filter((node) => relaxation.steps[node] < relaxation.lastStep))
      .find((stage) => stage.length > 0) ?? []
  );
}

/** Certifies some elements, among their neighbours so that folds show. Gives -1 for those that are not valid. */
function rate(grid: CurvedGrid, elements: number[]): number[] {
  const { corners, cornerStride, pointCount } = grid.topology;
  const near = new Uint8Array(pointCount);
  for (const e of elements) for (let i = e * cornerStride; i < (e + 1) * cornerStride; i++) near[corners[i]] = 1;
  const entities: number[] = [];
  for (let i = 0; i < corners.length; i++)
    if (corners[i] >= 0 && near[corners[i]]) entities.push(Math.floor(i / cornerStride));
  const part = grid.withGroups([{ dimension: grid.dimension, tag: 1, entities }]).subGrid(1);
  const certificate = certifyGrid(part, { tolerance: MARGIN / 2 });
  for (const e of notValid(certificate)) certificate.scaledJacobians[e] = -1;
  const parents = part.referenceGrid.parentLink?.elements as Int32Array;
  const ratings = new Map(Array.from(parents, (parent, e) => [parent, certificate.scaledJacobians[e]]));
  return elements.map((e) => ratings.get(e) as number);
}

/** Relaxes until no step is left for the `tangled` elements and those that they spoil. Returns the invalid ones. */
function straighten(
  relaxation: Relaxation,
  tangled: number[],
  hopeless: Set<number>,
  reluctant: ReadonlySet<number>,
): number[] {
  const ratings = new Map(tangled.map((e) => [e, -1]));
  for (;;) {
    const poor = [...ratings].filter(([, rating]) => rating < MARGIN);
    const nodes = new Set(poor.flatMap(([e, rating]) => nextNodes(relaxation, e, reluctant, rating < 0)));
    if (nodes.size === 0) return poor.filter(([, rating]) => rating < 0).map(([e]) => e);
    const moved = relaxation.advance(nodes).filter((e) => !hopeless.has(e));
    rate(relaxation.grid, moved).forEach((rating, i) => {
      if (rating < 0 || ratings.has(moved[i])) ratings.set(moved[i], rating);
    });
  }
}

/**
 * Straightens the elements that are not valid, each as little as it takes. Shared nodes move for all their
 * elements, so the grid stays continuous. An element that this cannot mend keeps its curving.
 */
export function relax(
  source: Grid,
  certificate: GridCertificate,
  { reluctant = new Set(), weak = [] }: Easing = {},
): Relaxation {
  const hopeless = new Set(
    certificate.invalid.filter(({ reason }) => reason === "mirrored").map(({ element }) => element),
  );
  const relaxation = new Relaxation(source);
  for (;;) {
    const tangled = [...notValid(certificate), ...weak].filter((e) => !hopeless.has(e));
    const left = new Set(straighten(relaxation, tangled, hopeless, reluctant));
    if (left.size === 0) return relaxation;
    // Where only other elements are left, the nearest mending has harmed them.
    const harm = [...left].map((e) => source.referenceGrid.elementGeometry(e).center());
    const centres = tangled.map((e) => source.referenceGrid.elementGeometry(e).center());
    const culprits = tangled.filter((e) => left.has(e));
    for (const x of culprits.length > 0 ? [] : harm) {
      culprits.push(
        tangled[centres.reduce((best, y, i) => (distance(x, y) < distance(x, centres[best]) ? i : best), 0)],
      );
    }
    for (const e of culprits) hopeless.add(e);
    relaxation.reset();
  }
}
