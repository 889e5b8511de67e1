// Compiles the package in the current folder to dist/. `npm run typecheck` checks the types; this does not.
// usage: compile.mjs [FOLDER_WITHOUT_DECLARATIONS...]
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { isolatedDeclarationSync } from "oxc-transform";
import { build } from "rolldown";

const manifest = readFileSync("package.json", "utf8");
const { bin } = JSON.parse(manifest);

/** The sources of the files that the manifest names. A package with none is a folder of scripts. */
function entries() {
  const named = Array.from(manifest.matchAll(/"\.\/dist\/([^"]+)\.js"/g), ([, stem]) => `src/${stem}.ts`);
  if (bin) named.push("src/main.ts");
  return named.length > 0 ? named : readdirSync(".").filter((name) => name.endsWith(".ts"));
}

function declare(folder) {
  for (const entry of readdirSync(join("src", folder), { withFileTypes: true })) {
    const name = join(folder, entry.name);
    if (entry.isDirectory() && !process.argv.includes(name)) declare(name);
    if (!entry.isFile() || !name.endsWith(".ts")) continue;
    const [from, to] = [join("src", name), join("dist", name.replace(/ts$/, "d.ts"))];
    const options = { stripInternal: true, sourcemap: true };
    const { code, map, errors } = isolatedDeclarationSync(from, readFileSync(from, "utf8"), options);
    for (const { message, codeframe } of errors) console.error(codeframe ?? `${from}: ${message}`);
    if (errors.length > 0) process.exitCode = 1;
    const sources = [relative(dirname(to), from).replaceAll(sep, "/")];
    mkdirSync(dirname(to), { recursive: true });
    writeFileSync(to, `${code}//# sourceMappingURL=${basename(to)}.map\n`);
    writeFileSync(`${to}.map`, JSON.stringify({ ...map, sources, sourcesContent: undefined }));
  }
}

rmSync("dist", { recursive: true, force: true });
// One file for each entry: Node takes longer to find and load hundreds of small modules than a short command runs.
await build({
  input: Object.fromEntries(entries().map((path) => [path.replace(/^src\/|\.ts$/g, ""), path])),
  external: (id) => /^[@#a-z]/.test(id) && !id.endsWith(".ts"),
  platform: "neutral",
  output: { dir: "dist", format: "esm", sourcemap: true, sourcemapExcludeSources: true },
});
if (entries()[0].startsWith("src/")) declare("");
