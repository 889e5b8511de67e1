import type { Group } from "@curved/grid";
import { selectPatches } from "../drawing/patches.js";
import { type Layout, layOut } from "../drawing/tessellate.js";
import { patchValues } from "../drawing/values.js";
import type { Category } from "../protocol.js";
import type { Painting } from "./colourings.js";

/** The palette is a texture, and every WebGL has one of this width. Further groups repeat its colours. */
const MAX_COLOURS = 2000;

/** Paul Tol's bright colours, which colour-blind readers tell apart. Further hues follow at the golden angle. */
const COLOURS = ["#4477aa", "#ee6677", "#ccbb44", "#66ccee", "#228833", "#aa3377"];

export function groupName({ name, tag }: Group): string {
  return name || `Tag ${tag}`;
}

function colourOf(i: number): string {
  return COLOURS[i] ?? `hsl(${Math.round(137.5 * i) % 360} 55% ${42 + 12 * (i % 3)}%)`;
}

/** Colours by the groups of one dimension. Where several hold an entity, the smallest shows. */
export function paintGroups(layout: Layout, dimension: number): Painting {
  const { grid } = layout;
  const codim = grid.dimension - dimension;
  const groups = grid.groups.filter((group) => group.dimension === dimension);
  const categories: Category[] = groups
    .slice(0, MAX_COLOURS)
    .map((group, i) => ({ label: groupName(group), colour: colourOf(i) }));
  const none = categories.length;
  const { indices, stride, size, owners } = grid.topology.entities(codim);
  const members = new Int32Array(size).fill(none);
  for (const [i, group] of [...groups.entries()].sort(([, a], [, b]) => b.entities.length - a.entities.length)) {
    for (const entity of group.entities) members[entity] = i % MAX_COLOURS;
  }
  // Edges of a surface, and points, have no faces to colour, and are drawn for this.
  const isMarked = (slot: number): boolean => owners[indices[slot]] === slot && members[indices[slot]] !== none;
  const carrier =
    dimension < Math.min(grid.dimension, 2)
      ? layOut(grid, selectPatches(grid, codim, isMarked), layout.buffers)
      : undefined;
  const raw = patchValues(
    carrier ?? layout,
    (e, part) => members[indices[e * stride + (codim === 0 ? 0 : part.index)]],
  );
  if (raw.includes(none)) categories.push({ label: "No group", colour: "#d5d9df" });
  return { raw, categories, carrier: carrier?.buffers };
}
