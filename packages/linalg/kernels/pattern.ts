import { PerThread, setWord, word } from "./memory";

/**
 * The columns of row i are the items up to i of the lists in `members[memberOffsets[i]...]`.
 * Without `columns` this counts them, into `offsets[i + 1]`. `seen` holds no row's stamp at the start.
 */
export function findColumns(
  from: usize,
  to: usize,
  memberOffsets: usize,
  members: usize,
  listOffsets: usize,
  items: usize,
  seen: PerThread,
  offsets: usize,
  columns: usize,
): void {
  for (let i = from; i < to; i++) {
    const stamp = i * 2 + (columns ? 2 : 1);
    let k = columns ? word(offsets, i) : 0;
    for (let m = word(memberOffsets, i); m < word(memberOffsets, i + 1); m++) {
      const end = word(listOffsets, word(members, m) + 1);
      for (let at = word(listOffsets, word(members, m)); at < end; at++) {
        const j = word(items, at);
        // A branch here would often be mispredicted. An item that is no column is overwritten by the next.
        if (columns) setWord(columns, k, j);
        k += usize(j < i) & usize(word(seen, j) !== stamp);
        setWord(seen, j, stamp);
      }
    }
    if (columns) setWord(columns, k, i);
    else setWord(offsets, i + 1, k + 1);
  }
}
