import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

/** Names files in a folder that is removed after the tests of the calling file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "curved-io-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

export const casePath = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
export const bytesOf = (text) => new TextEncoder().encode(text);
export const textOf = ({ bytes }) => new TextDecoder().decode(bytes);
export const rangeOf = ({ coefficients }) => [Math.min(...coefficients), Math.max(...coefficients)];
export const groupsOf = ({ groups }) =>
  groups.map(({ name, tag, dimension, entities, cells }) => [name ?? tag, dimension, (entities ?? cells).length]);
