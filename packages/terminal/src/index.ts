export { type FlagParser, finiteNumber, listOf, positiveNumber, rangeOf, wholeNumber } from "./flags.js";
export { formatTable, printJson, printNote, printResult } from "./output.js";
export { createProgram, runProgram } from "./program.js";
export { showProgress } from "./progress.js";
