import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { beforeAll, expect } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
let root: string;

/** The command, bundled from the sources. */
export let bin: string;

/** Each test file calls this, since files that share a worker load this module only once. */
export function useCommand() {
  beforeAll(() => {
    root = mkdtempSync(join(tmpdir(), "curved-cli-"));
    bin = join(root, "bin", "curved.mjs");
    bundle();
    return () => rmSync(root, { recursive: true, force: true });
  });
}

function bundle() {
  cpSync(here("../package.json"), join(root, "package.json"));
  buildSync({
    entryPoints: { curved: here("../src/main.ts") },
    outdir: join(root, "bin"),
    outExtension: { ".js": ".mjs" },
    // As in the real command, each run then loads only what it needs.
    splitting: true,
    bundle: true,
    platform: "node",
    format: "esm",
    conditions: ["@curved/source"],
    banner: {
      js: 'import { createRequire as __require_ } from "node:module"; const require = __require_(import.meta.url);',
    },
  });
}

let folders = 0;

/** A new folder with sphere.msh and genus2.vtu, and ways to run a command line in it. */
export function workplace() {
  const cwd = join(root, `${folders++}`);
  mkdirSync(cwd);
  for (const name of ["sphere.msh", "genus2.vtu"]) cpSync(here(`../../../benchmarks/data/${name}`), join(cwd, name));
  const run = (line) =>
    new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
      const words = Array.from(line.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word);
      execFile(process.execPath, [bin, ...words], { cwd }, (error, stdout, stderr) =>
        resolve({ status: error ? error.code : 0, stdout, stderr }),
      );
    });
  const ok = async (line) => {
    const result = await run(line);
    expect(result.status, `${line}\n${result.stderr}`).toBe(0);
    return result;
  };
  return {
    cwd,
    path: (name) => join(cwd, name),
    run,
    ok,
    json: async (line) => JSON.parse((await ok(`${line} --json`)).stdout),
  };
}

/** A Gmsh file of the quadratic unit triangle, with the node of its first edge at `share` of that edge. */
export function triangle(share) {
  const nodes = ["0 0", "1 0", "0 1", `${share} 0`, "0.5 0.5", "0 0.5"].map((x, i) => `${i + 1} ${x} 0\n`).join("");
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n${nodes}$EndNodes\n$Elements\n1\n1 9 0 1 2 3 4 5 6\n$EndElements\n`;
}
