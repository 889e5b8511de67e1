import { edgeLength } from "../mesh/shape.js";
import { requireRoom, type SizeOptions } from "../options.js";
import { collapseShortEdges, flipForAngle, flipForValence, splitLongEdges } from "./edges.js";
import { polish } from "./polish.js";
import { expectedCount, grade, updateSizes } from "./sizing.js";
import { smooth } from "./smooth.js";
import type { Draft } from "./surface.js";
import { unfold } from "./unfold.js";

const ROUNDS = 8;
/** Later rounds keep their sizes, so that the mesh can settle. */
const SIZING_ROUNDS = 5;

/** One round of isotropic remeshing: split, collapse, flip, smooth. */
function improve(draft: Draft): void {
  const { mesh } = draft;
  const flip = (a: number, b: number): void => void flipForAngle(mesh, a, b);
  // Each sweep at most halves or doubles the edges. Flips between them keep slivers from multiplying.
  for (let sweep = 0; sweep < 40; sweep++) {
    const changes = splitLongEdges(draft) + collapseShortEdges(mesh);
    mesh.forEdges(flip);
    if (changes < 0.15 * mesh.triangleCount) break;
    if (sweep > 2) smooth(draft, false);
  }
  unfold(mesh);
  mesh.forEdges((a, b) => flipForValence(mesh, a, b));
  smooth(draft, false);
}

function finish(draft: Draft): void {
  const { mesh } = draft;
  unfold(mesh);
  for (let round = 0; round < 2; round++) {
    mesh.forEdges((a, b) => flipForAngle(mesh, a, b));
    smooth(draft, true);
  }
  polish(draft);
  unfold(mesh);
}

/** Lets the edges of a fine scan grow in small steps. The bends then show in the sizes before they are cut off. */
function thinOut(draft: Draft): void {
  const { mesh, size, minSizes } = draft;
  const lengths = mesh.triangles().map((t) => edgeLength(mesh, mesh.corners[3 * t], mesh.corners[3 * t + 1]));
  const median = Float64Array.from(lengths).sort()[lengths.length >> 1];
  for (
    let step =
      1.4 *
      Math.max(
        median,
        minSizes.reduce((a, b) => Math.min(a, b)),
      );
    step < size;
    step *= 1.4
  ) {
    updateSizes({ ...draft, size: step });
    collapseShortEdges(mesh);
    mesh.forEdges((a, b) => flipForAngle(mesh, a, b));
  }
}

/** Turns a draft into well-shaped triangles of its sizes. */
export function remesh(draft: Draft, options: SizeOptions): void {
  const { mesh } = draft;
  if (!draft.surface.smooth) thinOut(draft);
  for (let round = 0; round < ROUNDS; round++) {
    options.onProgress?.("Remeshing", round / (ROUNDS + 1));
    if (round < SIZING_ROUNDS) {
      updateSizes(draft);
      requireRoom(expectedCount(mesh), `The size ${options.size}`, options);
    }
    improve(draft);
  }
  finish(draft);
  requireRoom(mesh.triangleCount, `The size ${options.size}`, options);
}

/** Lowers the sizes at some vertices, and activates only them and those that grading reaches. */
export function lowerSizes({ mesh }: Draft, sizes: ReadonlyMap<number, number>): void {
  mesh.active.fill(false);
  for (const [v, size] of sizes) {
    mesh.sizes[v] = Math.min(mesh.sizes[v], size);
    mesh.active[v] = true;
  }
  grade(mesh);
}

/** Remeshes around the active vertices, and leaves the rest as it is. */
export function remeshLocally(draft: Draft): void {
  for (let round = 0; round < 4; round++) improve(draft);
  finish(draft);
}
