import { CurvedError } from "@curved/core";
import { type ElementType, ParametrizedGeometry, referenceElement } from "@curved/geometry";
import { type Entity, elementName } from "../entity.js";
import type { ReferenceGrid } from "../reference-grid.js";
import type { Pattern } from "./patterns.js";
import { subdivide } from "./subdivide.js";

/** In each child the centre of some corners takes the place of one of them. With one corner it is a copy. */
function star(type: ElementType, around: readonly number[]): Pattern {
  const { corners } = referenceElement(type);
  const centre = corners[0].map((_, c) => around.reduce((sum, j) => sum + corners[j][c], 0) / around.length);
  return {
    points: [...corners.map((_, j) => [j]), [...around]],
    children: around.map((j) => ({
      geometry: new ParametrizedGeometry(type, 1, corners.with(j, centre)),
      points: [...corners.keys()].with(j, corners.length),
    })),
  };
}

/** Stellar subdivision: puts a vertex at the centre of each entity, and joins it to the simplices around. */
export function splitAt(grid: ReferenceGrid, entities: readonly Entity[]): ReferenceGrid {
  const { topology, dimension } = grid;
  const patterns = topology.shapes.map((type) => star(type, [0]));
  const choices = topology.types.map((_, e) => topology.shapes.indexOf(topology.elementType(e)));
  for (let codim = 0; codim <= dimension; codim++) {
    const chosen = new Set(entities.filter((entity) => entity.codim === codim).map(({ index }) => index));
    if (chosen.size === 0) continue;
    if (codim === dimension) throw new CurvedError("INVALID_ARGUMENT", "A vertex cannot be split");
    const { indices, stride } = topology.entities(codim);
    const numbers: number[] = [];
    indices.forEach((index, slot) => {
      if (!chosen.has(index)) return;
      const [e, i] = [Math.floor(slot / stride), slot % stride];
      const reference = referenceElement(topology.elementType(e));
      if (reference.corners.length !== dimension + 1) {
        throw new CurvedError("UNSUPPORTED", `Only simplices can be split, unlike ${elementName(grid, e)}`);
      }
      if (choices[e] >= topology.shapes.length) {
        throw new CurvedError(
          "INVALID_ARGUMENT",
          `Two of the entities are on ${elementName(grid, e)}: split one after the other`,
        );
      }
      numbers[i] ??= patterns.push(star(reference.type, reference.subEntity(codim, i).corners)) - 1;
      choices[e] = numbers[i];
    });
  }
  return subdivide(grid, patterns, choices);
}
