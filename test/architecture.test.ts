import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packages, root } from "../scripts/workspace.mjs";

const grids = ["core", "geometry", "grid", "functions"];
const belowFormats = [...grids, "bytes"];
const formats = ["io-vtk", "io-gmsh4", "io-scan", "io-abaqus"];
const libraries = [...belowFormats, ...formats, "io", "linalg", "meshing", "fem"];

/** What each package may import: the arrows of docs/architecture.md. */
const arrows = {
  core: [],
  geometry: ["core"],
  linalg: ["core"],
  bytes: ["core"],
  terminal: ["core"],
  grid: ["core", "geometry"],
  functions: ["core", "geometry", "grid"],
  ...Object.fromEntries(formats.map((name) => [name, belowFormats])),
  io: [...belowFormats, ...formats],
  meshing: [...grids, "linalg"],
  fem: [...grids, "linalg"],
  viewer: libraries,
  cli: [...libraries, "terminal", "viewer"],
  benchmarks: [...libraries, "terminal", "viewer"],
};

const forNode = (path) => /[.-]node\.[jt]s$/.test(path);

const published = packages.filter(({ manifest }) => !manifest.private);

test.each(published)(
  "$manifest.name imports along the arrows, by entry points, what it declares",
  ({ folder, manifest }) => {
    const name = manifest.name.split("/")[1];
    const source = join(root, folder, "src");
    const declared = Object.keys({ ...manifest.dependencies, ...(name === "viewer" ? manifest.devDependencies : {}) });
    const faults = [];
    const used = new Set();
    for (const file of readdirSync(source, { recursive: true }).filter((path) => path.endsWith(".ts"))) {
      const path = join(source, file);
      for (const { fileName: target } of ts.preProcessFile(readFileSync(path, "utf8")).importedFiles) {
        const dependency = /^(@[^/]+\/)?[^/]+/.exec(target)[0];
        const fault = (text) => faults.push(`${file} imports ${target}, ${text}`);
        used.add(dependency);
        if (target.startsWith(".")) {
          if (forNode(target) && !forNode(file)) fault("which only a condition of package.json may");
          if (relative(join(root, folder), resolve(dirname(path), target)).startsWith(".."))
            fault("outside its package");
        } else if (target.startsWith("node:")) {
          if (libraries.includes(name) && !forNode(file)) fault("also in a browser");
        } else if (!target.startsWith("#") && !declared.includes(dependency)) fault("which is not declared");
        else if (
          target.startsWith("@curved/") &&
          !arrows[name].includes(target.slice(8).replace("linalg/internal", "linalg"))
        )
          fault("against the arrows");
      }
    }
    for (const dependency of Object.keys(manifest.dependencies ?? {})) {
      if (!used.has(dependency) && dependency !== "bunny") faults.push(`${dependency} is declared and not used`);
    }
    expect(faults).toEqual([]);
  },
);

/** The modules of its own package that a module loads. Imports of types alone load nothing. */
function loadedBy(path) {
  const { statements } = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);
  return statements
    .filter((s) => /^\..*\.js$/.test(s.moduleSpecifier?.text) && !s.isTypeOnly && !s.importClause?.isTypeOnly)
    .map((s) => resolve(dirname(path), s.moduleSpecifier.text.replace(/js$/, "ts")));
}

test.each(published)("the modules of $manifest.name do not import each other in a circle", ({ folder }) => {
  const source = join(root, folder, "src");
  const [done, circles] = [new Set(), []];
  const visit = (path, chain) => {
    if (chain.includes(path)) circles.push(chain.slice(chain.indexOf(path)).map((link) => relative(source, link)));
    else if (!done.has(path)) for (const target of loadedBy(path)) visit(target, [...chain, path]);
    done.add(path);
  };
  for (const file of readdirSync(source, { recursive: true })) if (file.endsWith(".ts")) visit(join(source, file), []);
  expect(circles).toEqual([]);
});
