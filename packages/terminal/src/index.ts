export { type FlagParser, finiteNumber, listOf, oneOf, positiveNumber, rangeOf, wholeNumber } from "./flags.js";
export { formatTable, printJson, printNote, printResult, printWarning } from "./output.js";
export { createProgram, runProgram } from "./program.js";
export { progressBetween, showProgress } from "./progress.js";
