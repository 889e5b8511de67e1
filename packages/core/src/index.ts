export { formatPoint, requireInteger } from "./arguments.js";
export { ConvergenceError, CurvedError, type ErrorCode } from "./errors.js";
export { requireOptions, warnOfUnknownOptions } from "./options.js";
