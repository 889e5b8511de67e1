import { CurvedError, type ErrorCode, warnOfUnknownOptions } from "@curved/core";
import { readLocalFile, siblingPath, sizeOfFile } from "#files";
import { detectFormat, type FileFormat, formats, isBinaryStl } from "./format.js";
import { limits } from "./limits.js";
import { contentStart, decodeText, quote, strictUtf8, toUtf8 } from "./text.js";

/** A path or `file:` URL (in Node), or a file's content. */
export type Source = string | URL | Uint8Array | ArrayBuffer | Blob;

/** Options that every reader takes. */
export interface SourceOptions {
  /** The file's name in messages. Default: the path, or the name of a `File`. */
  name?: string;
  /** Supplies a file that this one refers to, such as a piece of a `.pvtu`, by its path from this file's folder. */
  siblings?: (path: string) => Source | undefined | Promise<Source | undefined>;
}

/** Where a file's siblings come from: the disk beside `path`, or the caller's function below `folder`. */
interface Origin {
  path?: string;
  siblings?: SourceOptions["siblings"];
  folder?: string;
}

const REMOTE = /^(?:[a-z][a-z\d+.-]+:\/|\/\/)/i;
const NOT_ASCII = /\P{ASCII}+/gu;

const origins = new WeakMap<InputFile, Origin>();

function from(origin: Origin, file: InputFile): InputFile {
  origins.set(file, origin);
  return file;
}

/** A file in memory. Text is UTF-8, without a byte-order mark or leading blank lines. */
export class InputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly #whole: Uint8Array;
  /** True if the content has the layout of binary STL, which no signature marks. */
  readonly isBinaryStl: boolean;
  /** The runs of letters beyond ASCII in the text that was not UTF-8. */
  readonly #guessed = new Set<string>();

  constructor(name: string, bytes: Uint8Array) {
    // A plain view, so that parsers see one kind of array whether or not it was a Buffer.
    const plain = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.name = name;
    this.isBinaryStl = isBinaryStl(plain, name);
    this.#whole = this.isBinaryStl ? plain : toUtf8(plain);
    this.bytes = this.isBinaryStl ? plain : this.#whole.subarray(contentStart(this.#whole));
  }

  /**
   * The format, told from the content.
   * @throws CurvedError that says what the file is, if it is not one of `accepted` (default: any that Curved reads).
   */
  format<F extends FileFormat = FileFormat>(accepted?: readonly F[]): F {
    const found = this.isBinaryStl ? "stl" : detectFormat(this.bytes, this.name);
    if (typeof found !== "string") throw new CurvedError("INVALID_FILE", `${this.name} ${found.refusal}.`);
    if (!accepted || accepted.includes(found as F)) return found as F;
    const { title, reader } = formats[found];
    throw new CurvedError("INVALID_FILE", `${this.name} is ${title}. Read it with ${reader}.`);
  }

  /** An error that names this file and, given an `offset` into `bytes`, the line, or the byte in binary data. */
  error(message: string, offset?: number, code: ErrorCode = "INVALID_FILE"): CurvedError {
    return new CurvedError(code, `${this.name}${offset === undefined ? "" : `, ${this.#place(offset)}`}: ${message}`);
  }

  #place(offset: number): string {
    const position = Math.min(offset, this.bytes.length) + this.#whole.length - this.bytes.length;
    const before = this.#whole.subarray(0, position);
    if (this.isBinaryStl || before.includes(0)) return `byte ${position}`;
    let line = 1;
    for (let i = before.indexOf(10); i >= 0; i = before.indexOf(10, i + 1)) line++;
    return `line ${line}`;
  }

  /** Some of this file's text. What is not UTF-8 is taken as Latin-1, and remembered for `nameWarnings`. */
  decode(bytes: Uint8Array): string {
    const exact = strictUtf8(bytes);
    if (exact !== undefined) return exact;
    const text = decodeText(bytes);
    for (const run of text.match(NOT_ASCII) ?? []) this.#guessed.add(run);
    return text;
  }

  /** A warning if the code page of any of these groups' and fields' names had to be guessed. */
  nameWarnings(named: readonly { name?: string }[]): string[] {
    const name = named.find(({ name }) => name?.match(NOT_ASCII)?.some((run) => this.#guessed.has(run)))?.name;
    if (name === undefined) return [];
    return [
      `Names such as ${quote(name)} are not UTF-8, and are read as Latin-1. If that is wrong, save the file as UTF-8`,
    ];
  }

  /** The bytes in a file that this one refers to, if that can be told without loading it: on disk. */
  async siblingSize(reference: string): Promise<number | undefined> {
    const { path, siblings } = origins.get(this) ?? {};
    const relative = reference.replaceAll("\\", "/");
    return siblings || path === undefined || REMOTE.test(relative)
      ? undefined
      : sizeOfFile(siblingPath(path, relative));
  }

  /** Opens a file that this one refers to. Only local files are allowed. */
  async sibling(reference: string): Promise<InputFile> {
    const relative = reference.replaceAll("\\", "/");
    if (REMOTE.test(relative)) {
      throw this.error(`refers to ${quote(reference)}, but only local files are read.`, undefined, "FILE_ACCESS");
    }
    const { path, siblings, folder = "" } = origins.get(this) ?? {};
    if (!siblings && path !== undefined) return openSource(siblingPath(path, relative));
    const name = folder + relative.replace(/^(?:\.\/)+/, "");
    const source = await siblings?.(name);
    if (!source) {
      const message = `refers to ${quote(name)}, which was not supplied. Pass it through the option "siblings".`;
      throw this.error(message, undefined, "FILE_ACCESS");
    }
    const { bytes } = await load(source, name);
    return from({ siblings, folder: name.slice(0, name.lastIndexOf("/") + 1) }, new InputFile(name, bytes));
  }
}

async function load(source: Source, name: string): Promise<{ bytes: Uint8Array; path?: string }> {
  if (typeof source === "string" && (source === "" || /[\n\0]/.test(source))) {
    const advice = "To read text that is in memory, pass new TextEncoder().encode(text).";
    throw new CurvedError("INVALID_ARGUMENT", `${quote(source)} is not a path. ${advice}`);
  }
  if (typeof source === "string" || source instanceof URL) return readLocalFile(source);
  if (ArrayBuffer.isView(source)) return { bytes: new Uint8Array(source.buffer, source.byteOffset, source.byteLength) };
  if (source instanceof ArrayBuffer) return { bytes: new Uint8Array(source) };
  if (!(source instanceof Blob)) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      "A source is a path, a file URL, a Uint8Array, an ArrayBuffer or a Blob.",
    );
  }
  if (source.size > limits.fileBytes) {
    throw new CurvedError("LIMIT_EXCEEDED", `${name} has ${source.size} bytes; the limit is ${limits.fileBytes}.`);
  }
  try {
    return { bytes: new Uint8Array(await source.arrayBuffer()) };
  } catch (cause) {
    throw new CurvedError("FILE_ACCESS", `Cannot read ${name}: ${(cause as Error).message}`, { cause });
  }
}

/** Loads a source. A file that is open already comes back as it is, so one can ask its format and then read it. */
export async function openSource(source: Source | InputFile, options: SourceOptions = {}): Promise<InputFile> {
  warnOfUnknownOptions("openSource", options, ["name", "siblings"]);
  if (source instanceof InputFile) return source;
  const given = options.name ?? (source instanceof Blob ? (source as File).name : undefined);
  const { bytes, path } = await load(source, given ?? "The input");
  return from({ path, siblings: options.siblings }, new InputFile(given ?? path ?? "The input", bytes));
}
