import type { BlockSparseMatrix } from "../sparse/block-sparse-matrix.js";
import type { Entries } from "../sparse/entries.js";

/** Copies a field's own entries from a matrix of single ones. `places` has each row's place in `block`, or -1. */
export function copyOwnBlock(whole: Entries, places: Int32Array, block: BlockSparseMatrix): void {
  block.reset(whole.symmetric);
  const { pattern, lower, upper, blockSize: n } = block.blocks;
  const { offsets, items } = whole.pattern;
  const [below, above] = [whole.lower, whole.upper];
  const [starts, columns] = [pattern.offsets, pattern.items];
  for (let i = 0; i < places.length; i++) {
    if (places[i] < 0) continue;
    const row = Math.floor(places[i] / n);
    const a = places[i] - row * n;
    // The components of a node follow each other, so the block that was found last mostly serves again.
    for (let k = offsets[i], column = -1, found = 0; k < offsets[i + 1]; k++) {
      const place = places[items[k]];
      if (place < 0 || (below[k] === 0 && above[k] === 0)) continue;
      if (Math.floor(place / n) !== column) {
        column = Math.floor(place / n);
        const earlier = Math.min(row, column);
        for (found = starts[Math.max(row, column)]; columns[found] !== earlier; ) found++;
      }
      const b = place - column * n;
      if (column <= row) {
        lower[(found * n + a) * n + b] = below[k];
        upper[(found * n + a) * n + b] = above[k];
      }
      if (column >= row) {
        lower[(found * n + b) * n + a] = above[k];
        upper[(found * n + b) * n + a] = below[k];
      }
    }
  }
}
