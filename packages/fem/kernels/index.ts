// The kernels. scripts/build-kernels.mjs numbers them, and tells TypeScript their arguments.
export { integrateBatch, prepareBatch } from "./elements";
