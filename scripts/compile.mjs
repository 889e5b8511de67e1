// Compiles the package in the current folder to dist/: JavaScript, declarations and their source maps.
// usage: compile.mjs [SOURCE_FOLDER [SKIPPED_SUBFOLDER...]]
// Oxc takes one file at a time, which `isolatedDeclarations` allows; `npm run typecheck` checks the types.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { transformSync } from "oxc-transform";

const [source = "src", ...skipped] = process.argv.slice(2);
const options = {
  sourcemap: true,
  typescript: { onlyRemoveTypeImports: true, declaration: { stripInternal: true, sourcemap: true } },
};

function emit(path, text, map, from) {
  const sources = [relative(dirname(path), from).replaceAll(sep, "/")];
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${text}//# sourceMappingURL=${basename(path)}.map\n`);
  writeFileSync(`${path}.map`, JSON.stringify({ ...map, sources, sourcesContent: undefined }));
}

function compile(folder) {
  for (const entry of readdirSync(join(source, folder), { withFileTypes: true })) {
    const name = join(folder, entry.name);
    if (entry.isDirectory() && !skipped.includes(name)) compile(name);
    if (!entry.isFile() || !name.endsWith(".ts")) continue;
    const from = join(source, name);
    const { code, map, declaration, declarationMap, errors } = transformSync(from, readFileSync(from, "utf8"), options);
    for (const { message, codeframe } of errors) console.error(codeframe ?? `${from}: ${message}`);
    if (errors.length > 0) process.exitCode = 1;
    const stem = join("dist", name.slice(0, -".ts".length));
    emit(`${stem}.js`, code, map, from);
    emit(`${stem}.d.ts`, declaration, declarationMap, from);
  }
}

rmSync("dist", { recursive: true, force: true });
compile("");
