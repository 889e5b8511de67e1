import type { MeshField } from "@curved/functions";
import type { GmshMesh } from "./gmsh-mesh.js";

type Steps = GmshMesh["steps"];

function keyOf({ location, name }: MeshField): string {
  return `${location} ${name}`;
}

/**
 * The steps with all that holds at their times. A field with one step, such as a material, holds throughout, and its
 * own time makes no step. `fields` is a function, since a file may have very many of both kinds.
 */
export function timeline(steps: Steps): { time: number; fields(): MeshField[] }[] {
  const all = steps.flatMap(({ fields }) => fields);
  const counts = new Map<string, number>();
  for (const field of all) counts.set(keyOf(field), (counts.get(keyOf(field)) ?? 0) + 1);
  const changes = (field: MeshField): boolean => counts.get(keyOf(field)) !== 1;
  const constant = all.filter((field) => !changes(field));
  const changing = steps.filter(({ fields }) => fields.some(changes));
  return (changing.length > 0 ? changing : steps.slice(0, 1)).map(({ time, fields }) => ({
    time,
    fields: () => [...fields.filter(changes), ...constant],
  }));
}
