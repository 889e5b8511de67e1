import { type InputFile, limits, quote } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import { Deck, type Fail } from "./deck.js";
import { type Block, KeywordReader } from "./keywords.js";
import { LineReader } from "./line-reader.js";

/** Abaqus itself allows five. More than these is a file that includes itself under ever new names. */
const MOST_DEPTH = 16;
/** What a file that is included again counts as, at least, so that a few small ones cannot take for ever. */
const REPEAT_BYTES = 1024;

export interface Parsed {
  deck: Deck;
  /** The main file first. */
  files: InputFile[];
  /** The included files by their paths from the main one's folder, and whether each has a part of the mesh. */
  includes: Map<string, boolean>;
}

/** Reads a deck as if each included file stood in the place of its `*INCLUDE`, which may be amid lines of data. */
class Parser {
  readonly deck = new Deck();
  readonly keywords = new KeywordReader(this.deck);
  readonly files = new Map<string, InputFile>();
  readonly includes = new Map<string, boolean>();
  block: Block | undefined;
  readonly #main: InputFile;
  #repeated = 0;

  constructor(main: InputFile) {
    this.#main = main;
    this.deck.size = main.bytes.length;
  }

  /** The solvers look in the job's folder, and other tools beside the file that has the line. */
  async #open(reference: string, from: string, fail: Fail): Promise<{ path: string; file: InputFile }> {
    const own = reference.replaceAll("\\", "/").replace(/^(?:\.\/)+/, "");
    let cause: CurvedError | undefined;
    for (const path of new Set([own, from.slice(0, from.lastIndexOf("/") + 1) + own])) {
      try {
        const known = this.files.get(path);
        const file = known ?? (await this.#main.sibling(path));
        if (known) this.#repeated += Math.max(file.bytes.length, REPEAT_BYTES);
        else this.deck.size += file.bytes.length;
        this.files.set(path, file);
        return { path, file };
      } catch (error) {
        if (!(error instanceof CurvedError)) throw error;
        cause ??= error;
      }
    }
    const advice = "If it has no part of the mesh, an empty file in its place will do.";
    throw fail(`it includes ${quote(reference)}. ${cause?.message} ${advice}`, cause?.code);
  }

  async #include(reference: string, chain: string[], fail: Fail): Promise<boolean> {
    const { path, file } = await this.#open(reference, chain.at(-1) ?? "", fail);
    if (chain.includes(path) || chain.length >= MOST_DEPTH) throw fail(`${quote(reference)} includes itself.`);
    if (this.#repeated > limits.freeValues + limits.expansion * this.deck.size) {
      throw fail("the same files are included too often for a deck of this size.", "LIMIT_EXCEEDED");
    }
    const hasMesh = await this.read(file, [...chain, path]);
    this.includes.set(path, hasMesh || this.includes.get(path) === true);
    return hasMesh;
  }

  /** Reads lines of data up to the next keyword, and tells whether they are the mesh's. */
  #readData(reader: LineReader): boolean {
    const { block } = this;
    let hasMesh = false;
    for (; reader.nextLine() === "data"; reader.skipLine()) {
      // Spreadsheets save an empty row as commas.
      if (!block || !reader.hasField()) continue;
      block.line(reader);
      hasMesh = true;
    }
    return hasMesh;
  }

  /** Tells whether the file has a part of the mesh. `chain` has the paths that led to it. */
  async read(file: InputFile, chain: string[]): Promise<boolean> {
    const reader = new LineReader(file);
    let hasMesh = false;
    for (;;) {
      hasMesh = this.#readData(reader) || hasMesh;
      if (reader.nextLine() === "end") return hasMesh;
      const { position } = reader;
      const fail: Fail = (message, code) => file.error(message, position, code);
      const keyword = reader.keyword();
      const input = keyword.parameters.get("INPUT");
      if (keyword.name !== "INCLUDE") {
        this.block?.end?.();
        this.block = this.keywords.begin(keyword, fail);
        hasMesh ||= this.block !== undefined;
      } else if (!input) throw fail(`${quote(keyword.title)} needs the parameter INPUT.`);
      if (input && (keyword.name === "INCLUDE" || this.block))
        hasMesh = (await this.#include(input, chain, fail)) || hasMesh;
    }
  }
}

export async function parseDeck(main: InputFile): Promise<Parsed> {
  const parser = new Parser(main);
  await parser.read(main, []);
  parser.block?.end?.();
  const { open } = parser.keywords;
  if (open) throw open.fail(`${quote(open.title)} does not end. The file may be cut short.`);
  return { deck: parser.deck, files: [main, ...parser.files.values()], includes: parser.includes };
}
