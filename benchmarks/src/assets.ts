import { fileURLToPath } from "node:url";

/** The path of a file that comes with this package, such as "data/sphere.msh" or "peers/time-io.py". */
export function assetPath(name: string): string {
  return fileURLToPath(new URL(`../${name}`, import.meta.url));
}
