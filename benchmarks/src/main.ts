import { createRequire } from "node:module";
import { createProgram, runProgram } from "@curved/terminal";
import type { Command } from "commander";

const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ["all", async () => (await import("./report/command.js")).addAllCommand],
  ["helmholtz", async () => (await import("./helmholtz/command.js")).addHelmholtzCommand],
  ["stokes", async () => (await import("./stokes/command.js")).addStokesCommand],
  ["geometry", async () => (await import("./geometry/command.js")).addGeometryCommand],
  ["implicit", async () => (await import("./implicit/command.js")).addImplicitCommand],
  ["scan", async () => (await import("./scan/command.js")).addScanCommand],
  ["flow", async () => (await import("./flow/command.js")).addFlowCommand],
  ["speed", async () => (await import("./speed/command.js")).addSpeedCommand],
]);

const EXAMPLES = `
Examples:
  curved-bench
  curved-bench helmholtz --orders 3 --levels 0-3
  curved-bench help flow

Exit status: 0 for success, 2 for bad input or usage.`;

if (process.argv.length === 2 || /^--out\b/.test(process.argv[2])) process.argv.splice(2, 0, "all");

const { version } = createRequire(import.meta.url)("../package.json") as { version: string };
const program = createProgram(
  "curved-bench",
  'The experiments of the paper "Dune-CurvedGrid", and speed beside peers.',
  version,
);
// A command loads only its own libraries. Help and suggestions need them all.
const named = COMMANDS.get(process.argv[2]);
for (const load of named ? [named] : COMMANDS.values()) (await load())(program);
await runProgram(program.addHelpText("after", EXAMPLES));
