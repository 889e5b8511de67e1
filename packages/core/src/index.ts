export { formatPoint, requireInteger } from "./arguments.js";
export { ConvergenceError, CurvedError, type ErrorCode } from "./errors.js";
export { requireOptions, warnOfUnknownOptions, warnOnce } from "./options.js";
