import { CurvedError } from "@curved/core";

/** The characters of a formula that a message shows on each side of a fault. */
const CONTEXT = 30;

/** A formula that cannot be read. The message is one line, and marks the place as in `x + >>sinn<<(y)`. */
export class FormulaError extends CurvedError {
  override name = "FormulaError";
  readonly formula: string;
  /** The index of the fault in `formula`, from 0. The message counts characters from 1. */
  readonly position: number;

  constructor(formula: string, position: number, length: number, fault: string, advice: string = "") {
    const end = position + length;
    const before = (position > CONTEXT ? "..." : "") + formula.slice(Math.max(0, position - CONTEXT), position);
    const after = formula.slice(end, end + CONTEXT) + (end + CONTEXT < formula.length ? "..." : "");
    const excerpt = `${before}>>${formula.slice(position, Math.min(end, position + CONTEXT))}<<${after}`;
    const message = `${fault} at position ${position + 1} of the formula "${excerpt}"${advice && `: ${advice}`}`;
    super("INVALID_FORMULA", message.replace(/\s+/g, " "));
    this.formula = formula;
    this.position = position;
  }
}

/** The first of `names` that differs from `word` by case, or by one letter added, dropped, changed or swapped. */
export function similarName(word: string, names: readonly string[]): string | undefined {
  const typed = word.toLowerCase().replace(/^arc/, "a");
  const isNear = (name: string): boolean => {
    let i = 0;
    while (i < name.length && name[i] === typed[i]) i++;
    const [a, b] = [typed.slice(i), name.slice(i)];
    return a.slice(1) === b || a === b.slice(1) || a.slice(1) === b.slice(1) || a === b[1] + b[0] + b.slice(2);
  };
  return names.find((name) => name.toLowerCase() === typed) ?? names.find((name) => name.length > 2 && isNear(name));
}
