import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const within = (folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`);

/** Each package of the workspace: its folder from the root, and its manifest. */
export const packages = [...within("packages"), ...within("apps"), "benchmarks", "examples"]
  .filter((folder) => existsSync(join(root, folder, "package.json")))
  .map((folder) => ({ folder, manifest: JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8")) }));

/** The packages that have an entry point to import. */
export const libraries = packages.filter(({ manifest }) => manifest.exports);
