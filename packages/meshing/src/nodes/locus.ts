import { distance, dot, norm } from "@curved/geometry";
import { across, minus, plus, times, type Vector } from "./vector.js";

/** A smooth piece of a surface, a sharp edge or a corner: where a node has to lie. */
export interface Locus {
  /** Its point that is closest to x. */
  project(x: Vector): Vector;
  /** Orthonormal directions that leave it at one of its points. */
  normals(x: Vector): Vector[];
}

/** A plane, a straight line or a point. */
export function flatLocus(origin: Vector, normals: Vector[]): Locus {
  return { project: (x) => plus(origin, across(minus(x, origin), normals)), normals: () => normals };
}

/** Loci that meet at an angle with a smaller sine are tangent, and the first one stands for both. */
const TANGENT = 2e-2;
const MAX_ITERATIONS = 30;

/** The shortest step from x to the tangent planes of all loci, and their common normals. */
function stepToAll(loci: readonly Locus[], x: Vector): { step: Vector; normals: Vector[] } {
  const normals: Vector[] = [];
  let step = [0, 0, 0];
  for (const locus of loci) {
    const foot = locus.project(x);
    for (const normal of locus.normals(foot)) {
      const free = across(normal, normals);
      const sine = norm(free);
      if (!(sine > TANGENT)) continue;
      normals.push(times(free, 1 / sine));
      step = plus(step, free, dot(normal, minus(minus(foot, x), step)) / sine ** 2);
    }
  }
  return { step, normals };
}

/** Where several loci meet, by Newton's method. If they do not, the result is only on the first. */
export function intersection(loci: readonly Locus[], size: number): Locus {
  if (loci.length === 1) return loci[0];
  return {
    project(start) {
      const noise = 4 * Number.EPSILON * (norm(start) + size);
      let x = start;
      for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const { step } = stepToAll(loci, x);
        x = plus(x, step);
        if (norm(step) <= noise || distance(x, start) > 100 * size) break;
      }
      return loci[0].project(x);
    },
    normals: (x) => stepToAll(loci, x).normals,
  };
}
