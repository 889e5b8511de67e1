/** Gmsh draws 1, 3 or 9 components. For a plane vector or tensor: the own component in each of those, or -1 for 0. */
export const paddings: Map<number, number[]> = new Map([
  [2, [0, 1, -1]],
  [4, [0, 1, -1, 2, 3, -1, -1, -1, -1]],
]);

/** The third string tag of padded data, which Gmsh ignores. */
export function paddingNote(components: number): string {
  return `padded from ${components} components`;
}

/** Undoes the padding that a note announces. */
export function unpadded(
  values: Float64Array,
  components: number,
  note: string,
): { values: Float64Array; components: number } {
  for (const [own, padding] of paddings) {
    if (note !== paddingNote(own) || components !== padding.length) continue;
    return { values: values.filter((_, i) => padding[i % components] >= 0), components: own };
  }
  return { values, components };
}
