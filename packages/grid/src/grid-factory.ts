import { CurvedError } from "@curved/core";
import { type ElementType, type Point, referenceElement } from "@curved/geometry";
import type { ReferenceGrid } from "./reference-grid.js";
import { unstructuredGrid } from "./unstructured-grid.js";

/** Builds a flat grid piece by piece. `unstructuredGrid` does the same from whole arrays. */
export class GridFactory {
  readonly #points: number[] = [];
  #worldDimension = 0;
  readonly #elements: { type: ElementType; corners: number[] }[] = [];
  #elementCount = 0;
  /** The members of each group: elements by index, boundary segments by their corners. */
  readonly #regions = new Map<number | string, number[]>();
  readonly #segments = new Map<number | string, number[][]>();

  /** Returns the vertex's index. */
  insertVertex(position: Point): number {
    this.#worldDimension ||= position.length;
    const index = this.#points.length / this.#worldDimension;
    if (position.length !== this.#worldDimension || position.length === 0) {
      const message = `Vertex ${index || 0} has ${position.length} coordinates, and needs ${this.#worldDimension || "some"}`;
      throw new CurvedError("DIMENSION_MISMATCH", message);
    }
    this.#points.push(...Array.from(position));
    return index;
  }

  /** Corners are in Dune's order, and `group` is a tag or a name. Returns the element's index. */
  insertElement(type: ElementType, corners: ArrayLike<number>, group?: number | string): number {
    const needed = referenceElement(type).corners.length;
    if (corners.length !== needed) {
      const message = `Element ${this.#elementCount} (${type}) has ${corners.length} corners, and needs ${needed}`;
      throw new CurvedError("INVALID_GRID", message);
    }
    if (this.#elements.at(-1)?.type !== type) this.#elements.push({ type, corners: [] });
    this.#elements.at(-1)?.corners.push(...Array.from(corners));
    if (group !== undefined) append(this.#regions, group, this.#elementCount);
    return this.#elementCount++;
  }

  /** Puts the face with these corners, on the boundary or between elements, into the group with a tag or name. */
  insertBoundarySegment(corners: ArrayLike<number>, group: number | string): void {
    append(this.#segments, group, Array.from(corners));
  }

  /** Groups that were given by name get the lowest free tags. */
  createGrid(): ReferenceGrid {
    const worldDimension = this.#worldDimension || 1;
    const grid = unstructuredGrid({ worldDimension, points: this.#points, elements: this.#elements });
    const find = this.#segments.size > 0 ? grid.topology.entityFinder(1) : () => -1;
    const faceOf = (corners: number[]): number => {
      const face = find(corners);
      if (face >= 0) return face;
      throw new CurvedError(
        "INVALID_GRID",
        `The boundary segment with the corners ${corners.join(", ")} is no element's face`,
      );
    };
    let free = 0;
    const identify = (group: number | string): { tag: number; name?: string } => {
      if (typeof group === "number") return { tag: group };
      do free++;
      while (this.#regions.has(free) || this.#segments.has(free));
      return { tag: free, name: group };
    };
    const { dimension } = grid;
    return grid.withGroups([
      ...Array.from(this.#regions, ([group, entities]) => ({ dimension, ...identify(group), entities })),
      ...Array.from(this.#segments, ([group, segments]) => ({
        dimension: dimension - 1,
        ...identify(group),
        entities: segments.map(faceOf),
      })),
    ]);
  }
}

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
