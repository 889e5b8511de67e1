import { CurvedError } from "@curved/core";
import type { BlockSparseMatrix } from "@curved/linalg";

/** The lines that are encoded at a time. */
const CHUNK_LINES = 4096;

/** Bytes, since a large matrix is longer than a string may be. Numbers read back exactly. */
export function matrixMarket(matrix: BlockSparseMatrix): Uint8Array {
  const { size, symmetric } = matrix;
  const { offsets, columns, values } = matrix.toCsr();
  const encoder = new TextEncoder();
  const chunks: Uint8Array[] = [];
  let [text, count] = ["", 0];
  for (let row = 0; row < size; row++) {
    for (let k = offsets[row]; k < offsets[row + 1] && !(symmetric && columns[k] > row); k++) {
      text += `${row + 1} ${columns[k] + 1} ${values[k]}\n`;
      if (++count % CHUNK_LINES > 0) continue;
      chunks.push(encoder.encode(text));
      text = "";
    }
  }
  const header = `%%MatrixMarket matrix coordinate real ${symmetric ? "symmetric" : "general"}\n`;
  const all = [encoder.encode(`${header}${size} ${size} ${count}\n`), ...chunks, encoder.encode(text)];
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
