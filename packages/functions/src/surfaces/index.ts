export { EllipsoidProjection, ellipsoidGridFunction } from "./shapes/ellipsoid.js";
export type { ShapeOptions } from "./shapes/radial.js";
export { SphereProjection, sphereGridFunction } from "./shapes/sphere.js";
export { TorusProjection, torusGridFunction } from "./shapes/torus.js";
export type { Surface } from "./surface.js";
