export { type ExplicitSurfaceOptions, ExplicitSurfaceProjection } from "./explicit/explicit-surface-projection.js";
export { type FormulaOptions, parseFormula } from "./formula/formula.js";
export { FormulaError } from "./formula/formula-error.js";
export type { LevelSetProjectionOptions } from "./level-set/iterative-projection.js";
export { LevelSet, type LevelSetLike, type LevelSetOptions } from "./level-set/level-set.js";
export { LevelSetProjection } from "./level-set/level-set-projection.js";
export {
  type ImplicitSurfaceOptions,
  ImplicitSurfaceProjection,
  SimpleImplicitSurfaceProjection,
} from "./level-set/paper-schemes.js";
export { EllipsoidProjection, ellipsoidGridFunction } from "./shapes/ellipsoid.js";
export type { ShapeOptions } from "./shapes/radial.js";
export { SphereProjection, sphereGridFunction } from "./shapes/sphere.js";
export { TorusProjection, torusGridFunction } from "./shapes/torus.js";
export type { Surface } from "./surface.js";
