import type { ElementType } from "@curved/geometry";
import { isVector } from "../model/fields.js";
import type { Model } from "../model/model.js";
import type { Contents } from "../protocol.js";
import { paintersOf } from "./colourings.js";
import type { Step } from "./step.js";

function plural(type: ElementType): string {
  return type === "vertex" ? "vertices" : `${type}s`.replace("hedrons", "hedra");
}

export function contentsOf({ name, times }: Model, step: Step): Contents {
  const { grid, fields, warnings } = step;
  const { shapes } = grid.topology;
  const count = grid.size().toLocaleString("en");
  const kinds = grid.size() === 1 ? shapes[0] : new Intl.ListFormat("en").format(shapes.map(plural));
  return {
    name,
    dimension: grid.dimension,
    times,
    facts: [
      ["Elements", `${count} ${kinds}`],
      ["Order", String(grid.order)],
    ],
    warnings,
    colourings: paintersOf(step).map(({ paint: _, ...colouring }) => colouring),
    vectorFields: [...fields].filter(([, field]) => isVector(field)).map(([field]) => field),
  };
}
