import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packages, root } from "../scripts/workspace.mjs";

const core = ["geometry", "grid", "functions"];
const formats = [...core, "bytes"];
const libraries = [...formats, "io-vtk", "io-gmsh4", "io-scan", "meshing", "fem"];

/** What each package may import: the arrows of docs/architecture.md. */
const arrows = {
  geometry: [],
  grid: ["geometry"],
  functions: ["geometry", "grid"],
  bytes: ["geometry"],
  terminal: ["geometry"],
  "io-vtk": formats,
  "io-gmsh4": formats,
  "io-scan": formats,
  meshing: core,
  fem: core,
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
        else if (target.startsWith("@curved/") && !arrows[name].includes(target.slice(8))) fault("against the arrows");
      }
    }
    for (const dependency of Object.keys(manifest.dependencies ?? {})) {
      if (!used.has(dependency) && dependency !== "bunny") faults.push(`${dependency} is declared and not used`);
    }
    expect(faults).toEqual([]);
  },
);
