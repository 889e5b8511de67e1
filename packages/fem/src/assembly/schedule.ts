import { Op } from "../generated/kernels.js";

export interface Instruction {
  /** Greater than that of each instruction whose result it reads. */
  depth: number;
  /** [operation, target, a, b, ...]. */
  words: number[];
}

/** The run that an instruction can join, or else its own operation. A sum has 8 bytes for each product. */
function kindOf([op, , plus, all]: number[]): number {
  if (op !== Op.sum) return op === Op.store ? Op.stores : op;
  if (plus === 8) return all === 8 ? Op.products : all === 16 ? Op.pairDifferences : op;
  return plus === 16 && all === 16 ? Op.pairSums : op;
}

/**
 * The words of a tape. Most instructions are so short that choosing among them would cost more than their arithmetic,
 * so those of one kind and depth become a run: [kind, 0, its bytes, 0, the target and the operands of each].
 */
export function schedule(instructions: Instruction[]): number[] {
  const sorted = instructions
    .map(({ depth, words }) => ({ depth, words, kind: kindOf(words) }))
    .sort((a, b) => a.depth - b.depth || a.kind - b.kind || a.words.length - b.words.length);
  const out: number[] = [];
  let run = -1;
  for (const { kind, words } of sorted) {
    if (kind < Op.products) {
      for (const word of words) out.push(word);
      run = -1;
      continue;
    }
    if (run < 0 || out[run] !== kind) run = out.push(kind, 0, 0, 0) - 4;
    const item = kind === Op.stores ? words.slice(1, 3) : [words[1], ...words.slice(4)];
    out.push(...item);
    out[run + 2] += 4 * item.length;
  }
  return out;
}
