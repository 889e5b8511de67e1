import { InvalidArgumentError } from "commander";

/** Turns a flag's text into its value, or throws the reason that commander prints. */
export type FlagParser<Value> = (text: string) => Value;

function number(accepts: (value: number) => boolean, expected: string): FlagParser<number> {
  return (text) => {
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : Number.NaN;
    if (Number.isFinite(value) && accepts(value)) return value;
    throw new InvalidArgumentError(`Expected ${expected}.`);
  };
}

export const finiteNumber: FlagParser<number> = number(() => true, "a number");

export const positiveNumber: FlagParser<number> = number((value) => value > 0, "a positive number");

export function wholeNumber(least: number = -Infinity, most: number = Infinity): FlagParser<number> {
  const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of at least ${least}` : "";
  return number((value) => Number.isInteger(value) && value >= least && value <= most, `a whole number${range}`);
}

/** One of some words, in any letter case. */
export function oneOf<Word extends string>(words: readonly Word[]): FlagParser<Word> {
  return (text) => {
    const found = words.find((word) => word.toLowerCase() === text.toLowerCase());
    if (found !== undefined) return found;
    throw new InvalidArgumentError(`Expected one of ${words.join(", ")}.`);
  };
}

/** Values separated by commas: `count` of them, if that is given. */
export function listOf(item: FlagParser<number>, count?: number): FlagParser<number[]> {
  return (text) => {
    const parts = text.split(",");
    if (parts.length === (count ?? parts.length)) return parts.map(item);
    throw new InvalidArgumentError(`Expected ${count} numbers separated by commas.`);
  };
}

/** One whole number, or a range such as 0-5, as the list of its members. */
export function rangeOf(item: FlagParser<number>): FlagParser<number[]> {
  return (text) => {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(text.trim()) ?? [];
    if (from === undefined || item(from) > item(to)) {
      throw new InvalidArgumentError("Expected one whole number, or a rising range such as 0-5.");
    }
    return Array.from({ length: item(to) - item(from) + 1 }, (_, i) => item(from) + i);
  };
}
