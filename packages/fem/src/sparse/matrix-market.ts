import { CurvedError } from "@curved/core";
import type { System } from "./system.js";

/** Bytes, since a large matrix is longer than a string may be. Numbers read back exactly. */
export function matrixMarket({ blocks, ranks, space }: System): Uint8Array {
  const { components: n, symmetric } = blocks;
  const numbers = new Int32Array(space.size);
  for (let k = 0; k < space.size; k++) numbers[ranks[Math.floor(k / n)] * n + (k % n)] = k + 1;
  const encoder = new TextEncoder();
  const chunks: Uint8Array[] = [];
  let [text, count] = ["", 0];
  blocks.forEach((row, column, value) => {
    if (value === 0 || (symmetric && numbers[column] > numbers[row])) return;
    text += `${numbers[row]} ${numbers[column]} ${value}\n`;
    if (++count % 4096 > 0) return;
    chunks.push(encoder.encode(text));
    text = "";
  });
  const header = `%%MatrixMarket matrix coordinate real ${symmetric ? "symmetric" : "general"}\n`;
  const all = [encoder.encode(`${header}${space.size} ${space.size} ${count}\n`), ...chunks, encoder.encode(text)];
  const length = all.reduce((sum, chunk) => sum + chunk.length, 0);
  if (length >= 2 ** 32) throw new CurvedError("LIMIT_EXCEEDED", "The Matrix Market file would be larger than 4 GiB");
  const file = new Uint8Array(length);
  let at = 0;
  for (const chunk of all) {
    file.set(chunk, at);
    at += chunk.length;
  }
  return file;
}
