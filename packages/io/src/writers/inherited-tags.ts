import type { Grid } from "@curved/grid";
import { type GmshTags, inheritGmshTags } from "@curved/io-gmsh4";
import { withTrueTransforms } from "../periodic.js";
import { taggedAncestor } from "../tags.js";

/** The tags of the file that a grid comes from, if any, for its own elements and points. */
export function inheritedTags(grid: Grid, warnings: string[]): Partial<GmshTags> {
  const ancestor = taggedAncestor(grid);
  if (!ancestor || ancestor.grid === grid) return ancestor?.tags ?? {};
  const { warnings: found, periodicLinks, ...tags } = inheritGmshTags(ancestor.tags, ancestor.grid, grid);
  warnings.push(...found);
  return periodicLinks?.length ? { ...tags, periodicLinks: withTrueTransforms(periodicLinks, grid, warnings) } : tags;
}
