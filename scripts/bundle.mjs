// Bundles each command into one file under dist/, for installation from git, where npm knows no workspace.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
rmSync(join(root, "dist"), { recursive: true, force: true });
for (const folder of ["apps/cli", "benchmarks"]) {
  const { version, bin } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
  const [[command, entry]] = Object.entries(bin);
  // The layout of the package itself, so that the command finds its version and data at the same places.
  const target = join(root, "dist", command);
  await build({
    entryPoints: [join(root, folder, entry)],
    outfile: join(target, entry),
    bundle: true,
    platform: "node",
    format: "esm",
    // CommonJS dependencies require Node's own modules.
    banner: {
      js: 'import { createRequire as __require_ } from "node:module"; const require = __require_(import.meta.url);',
    },
    logLevel: "warning",
  });
  writeFileSync(join(target, "package.json"), JSON.stringify({ version, type: "module" }));
  for (const assets of ["data", "peers"].filter((name) => existsSync(join(root, folder, name)))) {
    cpSync(join(root, folder, assets), join(target, assets), { recursive: true });
  }
}
