import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import type { Topology } from "./topology.js";

/** A tagged set of entities of one dimension, such as a Gmsh physical group. An entity may be in several. */
export interface Group {
  readonly dimension: number;
  readonly tag: number;
  readonly name?: string;
  /** The indices of its entities, ascending. */
  readonly entities: Int32Array;
}

/** A group as input: its entities may come in any order, and repeated. */
export type GroupDescription = Omit<Group, "entities"> & { readonly entities: ArrayLike<number> };

/** A group, its name, or its tag. */
export type GroupSelector = Group | string | number;

export function groupHas({ entities }: Group, index: number): boolean {
  let [low, high] = [0, entities.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (entities[middle] < index) low = middle + 1;
    else high = middle;
  }
  return entities[low] === index;
}

function describe({ name, tag, dimension }: GroupDescription): string {
  return `${name === undefined ? "" : `${JSON.stringify(name)} `}(tag ${tag}, dimension ${dimension})`;
}

export function checkedGroup(group: GroupDescription, topology: Topology): Group {
  warnOfUnknownOptions("A group", group, ["dimension", "tag", "name", "entities"]);
  requireInteger(`The dimension of group ${describe(group)}`, group.dimension, 0, topology.dimension);
  const codim = topology.dimension - group.dimension;
  const size = codim === 0 ? topology.elementCount : topology.entities(codim).size;
  const what = `An entity of group ${describe(group)}`;
  for (let i = 0; i < group.entities.length; i++) requireInteger(what, group.entities[i], 0, size - 1);
  const sorted = new Int32Array(group.entities).sort();
  return { ...group, entities: sorted.filter((entity, i) => i === 0 || entity !== sorted[i - 1]) };
}

/** The one group that fits. A group of a related grid stands for the one with its tag and dimension. */
export function selectGroup(groups: readonly Group[], selector: GroupSelector, dimension?: number): Group {
  if (typeof selector === "object") {
    return groups.includes(selector) ? selector : selectGroup(groups, selector.tag, selector.dimension);
  }
  const found = groups.filter(
    (group) =>
      (group.name === selector || group.tag === selector) && group.dimension === (dimension ?? group.dimension),
  );
  if (found.length === 1) return found[0];
  const wanted = `${JSON.stringify(selector)}${dimension === undefined ? "" : ` of dimension ${dimension}`}`;
  const message =
    found.length > 1
      ? `Several groups are called ${wanted}: ${found.map(describe).join(", ")}. Choose with grid.group(tag, dimension)`
      : `The grid has no group ${wanted}; it has ${groups.map(describe).join(", ") || "none"}`;
  throw new CurvedError("INVALID_ARGUMENT", message);
}
