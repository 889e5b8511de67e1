import { CurvedError, formatPoint } from "@curved/core";
import { distance, dot, type Matrix, norm } from "@curved/geometry";
import { apply, isSame, normalAt, type Target } from "./target.js";

/** Surfaces that meet at an angle with a smaller sine are tangent, and the first one stands for both. */
const TANGENT = 1e-2;
const MAX_ITERATIONS = 200;

/** A surface, its normal, and a direction that leaves it at unit speed and runs along all the others. */
interface Direction {
  target: Target;
  normal: number[];
  across: number[];
}

function addScaled(x: number[], factor: number, v: number[]): number[] {
  return x.map((c, i) => c + factor * v[i]);
}

/** Makes `across` dual to the normals, within the span that it has, and drops the directions that add none. */
function dualised(given: Direction[]): Direction[] {
  const result: Direction[] = [];
  for (const { target, normal, across: start } of given) {
    const free = result.reduce((v, other) => addScaled(v, -dot(other.normal, v), other.across), start);
    const speed = dot(normal, free);
    if (!(Math.abs(speed) > TANGENT ** 2 * norm(start))) continue;
    const across = free.map((c) => c / speed);
    for (const other of result) other.across = addScaled(other.across, -dot(normal, other.across), across);
    result.push({ target, normal, across });
  }
  return result;
}

/** Takes the points of a vertex, edge or face to all the surfaces that it belongs to. */
export class Junction {
  readonly #targets: Target[];
  readonly #size: number;
  /** A mapping that is no projection. It says where each flat point goes, and the others have to agree. */
  readonly #leader: Target | undefined;
  #directions: Direction[] | undefined;

  /** Planes come last among the targets. `size` is that of an element, and `centre` is the entity's. */
  constructor(targets: Target[], size: number, centre?: number[]) {
    this.#leader = targets.find(({ projects }) => !projects);
    this.#targets = this.#leader ? targets.filter(({ normal }) => !normal) : targets;
    this.#size = size;
    // With fixed directions the result is as smooth a function of the start as the surfaces are.
    if (centre && !this.#leader && targets.length > 1) this.#directions = this.#directionsAt(this.#meet(centre));
  }

  /** Whether `place` needs the flat point, and not one that the blend of the rim has brought closer. */
  get takesFlatPoints(): boolean {
    return this.#leader !== undefined;
  }

  place(x: number[]): number[] {
    const targets = this.#targets;
    if (targets.length === 1) return apply(targets[0], x);
    if (!this.#leader) return this.#meet(x);
    const y = apply(this.#leader, x);
    if (targets.every((target) => isSame(y, apply(target, target.projects ? y : x), this.#size))) return y;
    throw this.#failure(x, `, and ${this.#leader.name} is no projection that could be intersected`);
  }

  /** The change of y = place(x) for each of some changes of x. */
  carry(x: number[], y: number[], changes: Matrix): Matrix {
    if (this.#leader || this.#targets.length === 1) {
      const jacobian = (this.#leader ?? this.#targets[0]).mapping.jacobian?.(x) ?? [];
      return changes.map((v) => jacobian.map((row) => dot(row, v)));
    }
    const directions = dualised(
      (this.#directions ?? []).map((fixed) => ({ ...fixed, normal: normalAt(fixed.target, y, this.#size) })),
    );
    return changes.map((v) => directions.reduce((w, { normal, across }) => addScaled(w, -dot(normal, v), across), v));
  }

  #directionsAt(x: number[]): Direction[] {
    return dualised(
      this.#targets.map((target) => {
        const normal = normalAt(target, apply(target, x), this.#size);
        return { target, normal, across: normal };
      }),
    );
  }

  /** Newton's method on the distances to the surfaces. Projecting by turns is slow where they meet at a low angle. */
  #meet(start: number[]): number[] {
    const size = this.#size;
    const noise = 4 * Number.EPSILON * (norm(start) + size);
    let x = start;
    if (this.#targets.every((target) => distance(x, apply(target, x)) <= noise)) return x;
    for (let iteration = 0, last = Infinity; iteration < MAX_ITERATIONS; iteration++) {
      const from = x;
      for (const { target, normal, across } of this.#directions ?? this.#directionsAt(from)) {
        x = addScaled(x, dot(normal, addScaled(apply(target, from), -1, from)), across);
      }
      const step = distance(x, from);
      if (step <= noise || (step >= last && isSame(x, from, size)) || distance(x, start) > 100 * size) break;
      last = step;
    }
    if (this.#targets.every((target) => isSame(x, apply(target, x), size))) return x;
    throw this.#failure(start, "");
  }

  #failure(x: number[], remark: string): CurvedError {
    const names = [...new Set(this.#targets.map(({ name }) => name))].join(" and ");
    return new CurvedError("NO_PROJECTION", `Near ${formatPoint(x)}, ${names} do not meet${remark}`);
  }
}
