export { closestInElement } from "./closest-in-element.js";
export { type GlobalFunctionOptions, globalFunction } from "./global-function.js";
export { type GridPoint, type LocateOptions, PointLocator } from "./point-locator.js";
