import { meshLevelSet } from "@curved/meshing";
import type { Progress, Recipe } from "../protocol.js";
import type { Model } from "./model.js";

/** More would keep a browser busy for minutes; `curved mesh` has no such need. */
const MAX_ELEMENTS = 200_000;

export function levelSetModel({ formula, ...options }: Recipe, onProgress: Progress): Model {
  const { grid, certificate, warnings } = meshLevelSet(formula, { ...options, maxElements: MAX_ELEMENTS, onProgress });
  if (certificate.status !== "valid")
    warnings.push("Not every element is proved valid: colour by validity to see which.");
  return { name: "Level set", times: [], read: async () => ({ grid, pointData: {}, cellData: {}, warnings }) };
}
