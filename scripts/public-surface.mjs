// What a built checkout offers: its exports, flags and JSON keys, and the programs and commands of its docs.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { libraries, packages, root } from "./workspace.mjs";

const BINS = { curved: "apps/cli/bin/curved.js", "curved-bench": "benchmarks/bin/curved-bench.js" };

export const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
  ...packages.map(({ folder }) => `${folder}/README.md`),
];

/** The code blocks of a language in all pages. */
export function codeBlocks(language) {
  const block = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms");
  return pages.flatMap((page) =>
    Array.from(readFileSync(join(root, page), "utf8").matchAll(block), ([, code], i) => ({
      name: `${page.replace(/\W/g, "-")}-${i + 1}`,
      code,
    })),
  );
}

/** For each package: "value name" or "type name" for each export, and "name.member" for each of its members. */
export async function exportedNames() {
  const modules = await Promise.all(
    libraries.map(
      ({ folder, manifest }) => import(pathToFileURL(join(root, folder, manifest.exports["."].default)).href),
    ),
  );
  const entries = libraries.map(({ folder, manifest }) => join(root, folder, manifest.exports["."].types));
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023 });
  const checker = program.getTypeChecker();
  const namesOf = (exported, loaded) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const hasMembers = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
    const members = hasMembers ? checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)) : [];
    return [
      `${exported.name in loaded ? "value" : "type"} ${exported.name}`,
      ...members.filter(({ name }) => /^[a-z]/i.test(name)).map(({ name }) => `${exported.name}.${name}`),
    ];
  };
  return Object.fromEntries(
    libraries.map(({ manifest }, i) => {
      const module = checker.getSymbolAtLocation(program.getSourceFile(entries[i]));
      return [
        manifest.name,
        checker
          .getExportsOfModule(module)
          .flatMap((exported) => namesOf(exported, modules[i]))
          .sort(),
      ];
    }),
  );
}

/** Runs a line that starts with one of the two commands, with no shell. */
export function runCommand(line, cwd) {
  const [command, ...words] = Array.from(line.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word);
  return new Promise((resolve) => {
    execFile(process.execPath, [join(root, BINS[command]), ...words], { cwd }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
}

function keyPaths(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => keyPaths(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => [`${path}.${key}`, ...keyPaths(item, `${path}.${key}`)]);
}

/** What a program may rely on in a command's output: the paths of its JSON keys, or the flags in its help. */
export function offeredBy(line, stdout) {
  if (line.includes("--json")) return [...new Set(keyPaths(JSON.parse(stdout), ""))];
  return line.includes("--help") ? Array.from(stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm), ([, flag]) => flag) : [];
}
