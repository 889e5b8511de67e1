import { CurvedGrid, certifyGrid, type Grid, type GridCertificate } from "@curved/grid";
import { notValid } from "../curve/relax.js";
import { FIXED, type Freedom } from "../nodes/freedom.js";
import { NodeMesh } from "../nodes/node-mesh.js";
import type { Seams } from "../nodes/seams.js";
import { during, type MeshProgress } from "../options.js";
import { Ideals } from "./ideals.js";
import { badness, GOOD, improve, spoiledBy, USABLE } from "./improve.js";
import type { Problem } from "./patch.js";
import { chooseSplits, lockOf } from "./splits.js";

/** What `curveGrid` and `optimizeGrid` keep, beside groups and boundaries. */
export interface KeepOptions {
  /** False keeps the elements and their numbers: none is split. Default true. */
  split?: boolean;
  /** A number for each element. Faces between different ones keep their shape, as those between groups do. */
  regions?: ArrayLike<number>;
  /** For each periodic direction that the grid does not glue: pairs of a point and the point that it repeats. */
  periodic?: readonly ArrayLike<number>[];
  onProgress?: MeshProgress;
}

/** A mesh whose walls are in place. */
export interface Start {
  mesh: NodeMesh;
  seams: Seams;
  /** How its nodes may move, as they are now. */
  freedoms(): Map<number, Freedom>;
  /** The cells that no move of nodes can mend, since their wall is wrong. */
  hopeless?: readonly number[];
}

/** Makes a start from a grid: the given one, or later one that was split. */
export type Starter<Own extends Start> = (grid: Grid, regions: ArrayLike<number> | undefined) => Own;

export interface Mended<Own extends Start> {
  start: Own;
  /** Those of the options, for the elements of `grid`. */
  regions: ArrayLike<number> | undefined;
  grid: CurvedGrid;
  certificate: GridCertificate;
  /** The elements that were not valid at the first start. */
  found: number;
  /** Those that the optimiser moved. */
  moved: number;
}

const MAX_SPLITTINGS = 4;
/** After moving, a simplex is split if its rating is still below this. */
const STUCK = 0.05;
/** Splitting is a local remedy. It is not tried if this share of the cells stay tangled, unless they are few. */
const WIDESPREAD = 0.1;
const FEW = 8;

/** The straight cells on a grid's vertices. Its parts, unlike those of the grid itself, are straight too. */
export function straightOf(grid: Grid): Grid {
  return grid === grid.referenceGrid ? grid : new NodeMesh(grid, 1).toGrid();
}

/** The relative scaled Jacobian of each cell. One that is only numbered left-handedly counts as valid. */
export function ratingsOf(ideals: Ideals, { scaledJacobians, invalid }: GridCertificate): Float64Array {
  const ratings = scaledJacobians.map((value, e) => ideals.relative(e, value));
  for (const { element, reason } of invalid)
    if (reason === "mirrored" || reason === "folded") ratings[element] = ideals.rate(element);
  return ratings;
}

/**
 * Untangles and improves a mesh by moving its nodes, and splits the simplices that this cannot free.
 * `known` may have the certificate of the first start, and say that its singular cells are meant.
 */
export function mend<Own extends Start>(
  source: Grid,
  first: Own,
  starter: Starter<Own>,
  options: KeepOptions,
  known: { certificate?: GridCertificate; keepsSingular?: boolean } = {},
): Mended<Own> {
  const { split = true, onProgress } = options;
  let [start, regions] = [first, options.regions];
  let straight: Grid | undefined;
  let best: (Mended<Own> & { badness: number }) | undefined;
  let [found, moved] = [0, 0];
  for (let round = 0; ; round++) {
    const { mesh, seams } = start;
    const progress = during(onProgress, 1 - 0.5 ** round, 1 - 0.5 ** (round + 1));
    progress("Certifying", 0);
    let grid = mesh.toGrid();
    let certificate = (round === 0 && known.certificate) || certifyGrid(grid);
    if (round === 0) found = notValid(certificate).length;
    if (certificate.worst.scaledJacobian > GOOD) return { start, regions, grid, certificate, found, moved };

    straight ??= straightOf(source);
    const ideals = new Ideals(
      mesh,
      straight instanceof CurvedGrid
        ? new CurvedGrid(mesh.referenceGrid, straight.parametrization)
        : mesh.referenceGrid,
    );
    const ratings = ratingsOf(ideals, certificate);
    const excused = new Set(
      certificate.invalid
        .filter(({ reason }) => known.keepsSingular && reason === "singular")
        .map(({ element }) => element),
    );
    const below = (limit: number): number[] =>
      [...ratings.keys()].filter((e) => ratings[e] <= limit && !excused.has(e)).sort((a, b) => ratings[a] - ratings[b]);
    if (below(GOOD).length === 0) return { start, regions, grid, certificate, found, moved };

    const freedoms = start.freedoms();
    for (const e of excused) for (const node of mesh.cell(e).nodes) freedoms.set(node, FIXED);
    const problem: Problem = { mesh, ideals, seams, freedoms };
    const maySplit = split && round < MAX_SPLITTINGS;
    const locked = below(USABLE).filter((e) => lockOf(problem, e));
    let splits = maySplit ? chooseSplits(problem, locked) : [];
    if (splits.length === 0) {
      const before = mesh.positions.slice();
      const spoiled = new Set(spoiledBy(problem, start.hopeless ?? []));
      const skipped = new Set([...excused, ...spoiled, ...locked.filter((e) => ratings[e] > 0)]);
      improve(problem, ratings, skipped, during(progress, 0.1, 0.9));
      const changed = ratings.reduce((count, _, e) => count + Number(mesh.hasMoved(mesh.cell(e), before)), 0);
      moved = Math.max(moved, changed);
      if (changed > 0) {
        progress("Certifying", 0.9);
        grid = mesh.toGrid();
        certificate = certifyGrid(grid);
      }
      const total = ratings.reduce((sum, rating) => sum + badness(rating), 0);
      if (best && total > best.badness / 2) return best;
      best = { start, regions, grid, certificate, found, moved, badness: total };
      const isLocal = below(0).length < Math.max(FEW, WIDESPREAD * mesh.size);
      splits =
        maySplit && isLocal
          ? chooseSplits(
              problem,
              below(STUCK).filter((e) => !spoiled.has(e)),
            )
          : [];
      if (splits.length === 0) return best;
    }
    const finer = grid.splitAt(splits);
    const coarse = regions;
    regions = coarse && Float64Array.from(finer.referenceGrid.parentLink?.elements ?? [], (e) => coarse[e]);
    start = starter(finer, regions);
  }
}
