// Keeps what the built checkout offers in test/release/fixtures/COMMIT, for all later releases to be tested against.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { codeBlocks, exportedNames, offeredBy, runCommand } from "./public-surface.mjs";
import { root } from "./workspace.mjs";

const commit = execFileSync("git", ["rev-parse", "--short=7", "HEAD"], { cwd: root, encoding: "utf8" }).trim();
const folder = join(root, "test/release/fixtures", commit);
mkdirSync(join(folder, ".."), { recursive: true });
// This fails if the release is frozen already.
mkdirSync(folder);
const save = (name, value) => writeFileSync(join(folder, name), `${JSON.stringify(value, null, 1)}\n`);

mkdirSync(join(folder, "programs"));
for (const { name, code } of codeBlocks("ts")) writeFileSync(join(folder, "programs", `${name}.ts`), code);
for (const name of readdirSync(join(root, "examples")).filter((file) => file.endsWith(".ts"))) {
  cpSync(join(root, "examples", name), join(folder, "programs", name));
}
save("exports.json", await exportedNames());

const cwd = mkdtempSync(join(tmpdir(), "curved-freeze-"));
cpSync(join(root, "benchmarks/data"), cwd, { recursive: true });

/** The commands that a command's help lists, and theirs. */
async function subcommands(command) {
  const [, list = ""] = (await runCommand(`${command} --help`, cwd)).stdout.split(/^Commands:$/m);
  const names = Array.from(list.split("\n\n")[0].matchAll(/^ {2}(?!help)(\w+)/gm), ([, name]) => `${command} ${name}`);
  return [command, ...(await Promise.all(names.map(subcommands))).flat()];
}

const documented = codeBlocks("sh")
  .flatMap(({ code }) => code.split("\n"))
  .map((line) => line.replace(/^npx | +#.*/g, ""))
  // A viewer that serves does not end.
  .filter((line) => /^curved(-bench)?( |$)/.test(line) && (!line.startsWith("curved view") || line.includes("--html")));
const lines = new Set([
  ...documented.flatMap((line) =>
    /^curved (info|curve|mesh|check) (?!.*--json)/.test(line) ? [line, `${line} --json`] : line,
  ),
  "curved curve sphere.msh misfit.vtu --order 2 --sphere 1 --center 3,0,0 --no-repair --force --json",
  "curved check misfit.vtu --json",
  "curved info missing.msh",
  "curved-bench helmholtz --orders 1 --levels 0-1 --json",
  ...["geometry", "implicit", "scan", "flow"].map((name) => `curved-bench ${name} --json`),
  ...[...(await subcommands("curved")), ...(await subcommands("curved-bench"))].map((command) => `${command} --help`),
]);
const commands = [];
for (const line of lines) {
  const { status, stdout } = await runCommand(line, cwd);
  commands.push({ line, status, offers: offeredBy(line, stdout) });
}
save("commands.json", commands);
rmSync(cwd, { recursive: true });
