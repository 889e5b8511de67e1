import type { NodeMesh } from "../nodes/node-mesh.js";
import type { MeshProgress } from "../options.js";
import { layersOver } from "./layers.js";
import { minimise } from "./newton.js";
import { Patch, type Problem } from "./patch.js";

/** A cell is good if its scaled Jacobian is this share of that of its straight cell. */
export const GOOD = 0.3;
/** What a patch aims at, so that its cells are still good between their samples. */
const ENOUGH = 0.4;
/** Below this a cell is of little use, and worth the larger patches. */
export const USABLE = 0.1;
/** The most entries of element matrices in one patch. It bounds the memory, and keeps the time linear. */
const PATCH_ENTRIES = 2e7;
const MAX_DENSITY = 2;
/** Cells that are thinner than this share of their faces go into a patch as whole stacks. */
const STACKED = 0.2;

/** How far a patch reaches around its poor cells, and which of them it is made for. */
interface Stage {
  /** The rings of neighbours over vertices. With 0, the neighbours over edges. */
  rings: number;
  slides: boolean;
  below: number;
}

const STAGES: readonly Stage[] = [
  { rings: 0, slides: false, below: GOOD },
  { rings: 1, slides: false, below: GOOD },
  { rings: 1, slides: true, below: 0.8 * GOOD },
  { rings: 2, slides: true, below: 0.7 * GOOD },
  { rings: 4, slides: true, below: USABLE / 2 },
  { rings: 8, slides: true, below: 0 },
];

/** A stage has helped a cell if it raised its rating by this share of its size, or of `USABLE` if that is more. */
const PROGRESS = 0.25;
/** In a patch that stays tangled some cells gain by chance, so its badness must fall by this share too. */
const PATCH_PROGRESS = 0.1;
/** A cell is given up when this many stages in a row have not helped it. The first to slide is always tried. */
const PATIENCE = 2;

/** What a cell with a rating costs. No gain among valid cells makes up for one more that is not. */
export function badness(rating: number): number {
  return rating > 0 ? Math.max(0, 1 / Math.max(rating, 1e-3) - 1 / ENOUGH) ** 2 : 1e8 * (1 - rating);
}

/** About the entries of a cell's matrix. The added nodes stand for what a cell of low order costs beside those. */
function entriesOf(mesh: NodeMesh, e: number): number {
  return (mesh.worldDimension * (mesh.cell(e).nodes.length + 8)) ** 2;
}

/** The cells within some rings of one, as far as there is room, with the whole stack of each thin one. */
function surroundings(
  { mesh, seams }: Problem,
  seed: number,
  rings: number,
  stacks: Map<number, number[]>,
): Set<number> {
  const found = new Set([seed]);
  const faces = mesh.dimension - 1;
  const stacked = (e: number): number[] => {
    if (faces === 0) return [];
    return mesh.partsOf(mesh.dimension, e, faces).flatMap((face) => {
      const { owners, stride } = mesh.topology.entities(1);
      const layers = layersOver(mesh, mesh.entity(faces, face), mesh.positions, STACKED);
      return layers.length > 0
        ? [owners[face], mesh.topology.nextOnFace[owners[face]]].map((slot) => Math.floor(slot / stride))
        : [];
    });
  };
  let front = [seed];
  for (
    let ring = 0;
    ring < Math.max(rings, 1) && (ring === 0 || found.size * entriesOf(mesh, seed) < PATCH_ENTRIES / 2);
    ring++
  ) {
    const count = found.size;
    for (const e of front) {
      const { layout, nodes } = mesh.cell(e);
      const overEdges = rings === 0 && mesh.order > 1 && mesh.dimension === 3;
      for (const n of overEdges ? layout.parts(1).map((edge) => edge.nodes[1]) : layout.corners) {
        for (const { node } of seams.copies.get(nodes[n]) ?? [{ node: nodes[n] }])
          for (const cell of mesh.cellsAt(node)) found.add(cell);
      }
    }
    front = [...found].slice(count);
  }
  for (const e of found) {
    if (!stacks.has(e)) stacks.set(e, stacked(e));
    for (const cell of stacks.get(e) as number[]) found.add(cell);
  }
  return found;
}

/** Some cells with their neighbours and stacks: all that a fault in them spoils. */
export function spoiledBy(problem: Problem, cells: readonly number[]): number[] {
  const stacks = new Map<number, number[]>();
  return cells.flatMap((e) => [...surroundings(problem, e, 0, stacks)]);
}

/** The surroundings of a poor cell, of the poor cells in them, and so on while there is room. Takes those from `waiting`. */
function gather(
  problem: Problem,
  first: number,
  waiting: Set<number>,
  rings: number,
  stacks: Map<number, number[]>,
): Set<number> {
  const { mesh } = problem;
  const members = new Set([first]);
  let entries = 0;
  for (const seed of members) {
    if (entries > PATCH_ENTRIES) break;
    if (!waiting.delete(seed)) continue;
    for (const e of surroundings(problem, seed, rings, stacks)) {
      if (!members.has(e)) entries += entriesOf(mesh, e);
      members.add(e);
    }
  }
  return members;
}

/** Minimises on a patch, and keeps the result if the certified ratings are better. */
function improvePatch(
  problem: Problem,
  members: Set<number>,
  { slides, needsSliders }: { slides: boolean; needsSliders: boolean },
  ratings: Float64Array,
  densities: Uint8Array,
): void {
  for (let attempt = 0, isCoarse = true; isCoarse && attempt <= MAX_DENSITY; attempt++) {
    const patch = new Patch(problem, members, slides, densities);
    if (patch.size === 0 || (needsSliders && !patch.slides)) return;
    minimise(patch, ENOUGH);
    const rated = patch.cells.map(({ index }) => problem.ideals.rate(index));
    isCoarse = false;
    let gain = 0;
    patch.cells.forEach(({ index, least, most }, i) => {
      gain += badness(ratings[index]) - badness(rated[i]);
      // The Jacobian dips between the samples.
      if (!(least > 0 && rated[i] < Math.min(GOOD, (0.7 * least) / most) && densities[index] < MAX_DENSITY)) return;
      densities[index]++;
      isCoarse ||= rated[i] < USABLE;
    });
    if (gain > 0) for (const [i, { index }] of patch.cells.entries()) ratings[index] = rated[i];
    else patch.restore();
    // More samples do not help where those that there are stay inverted, or where they have just failed to.
    const isTangled = patch.cells.some(({ least }) => least <= 0);
    if (isTangled || (gain <= 0 && attempt > 0)) return;
  }
}

/** The cells of a patch that have made progress since they had the ratings `before`. */
function helped(before: ReadonlyMap<number, number>, ratings: Float64Array): number[] {
  const cells = [...before.keys()];
  const [was, is] = [[...before.values()], cells.map((e) => ratings[e])];
  const [first, last] = [was, is].map((own) => own.reduce((sum, rating) => sum + badness(rating), 0));
  if (is.some((rating) => rating <= 0) && last > (1 - PATCH_PROGRESS) * first) return [];
  return cells.filter((_, i) => is[i] - was[i] > PROGRESS * Math.max(Math.abs(was[i]), USABLE));
}

/**
 * Raises the ratings of the poor cells, on patches that grow while that helps. `ratings` has each cell's relative
 * scaled Jacobian, and is kept up to date. The `excused` cells get no patch of their own.
 */
export function improve(
  problem: Problem,
  ratings: Float64Array,
  excused: ReadonlySet<number>,
  onProgress: MeshProgress,
): void {
  const densities = new Uint8Array(ratings.length);
  const stacks = new Map<number, number[]>();
  const lastHelped = new Uint8Array(ratings.length);
  STAGES.forEach(({ rings, slides, below }, stage) => {
    // On a surface every stage slides, so this one would be tried twice.
    if (rings > 0 && !slides && !problem.mesh.fillsSpace) return;
    // Where nothing can slide, a patch of the same rings has just been tried.
    const needsSliders = problem.mesh.fillsSpace && rings === STAGES[stage - 1]?.rings;
    const freedom = { slides: slides || !problem.mesh.fillsSpace, needsSliders };
    const isPoor = (e: number): boolean => ratings[e] <= below && !excused.has(e) && stage - lastHelped[e] <= PATIENCE;
    const poor = [...ratings.keys()].filter(isPoor).sort((a, b) => ratings[a] - ratings[b]);
    const waiting = new Set(poor);
    for (const seed of poor) {
      if (!waiting.has(seed) || !isPoor(seed)) continue;
      // Each stage has far fewer cells than the one before.
      onProgress("Optimising", 1 - 0.5 ** stage * (0.5 + (0.5 * waiting.size) / poor.length));
      const members = gather(problem, seed, waiting, rings, stacks);
      const before = new Map(Array.from(members, (e) => [e, ratings[e]]));
      improvePatch(problem, members, freedom, ratings, densities);
      for (const e of helped(before, ratings)) lastHelped[e] = stage;
    }
  });
}
