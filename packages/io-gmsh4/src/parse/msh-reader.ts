import { ByteReader, type ScalarType, scalarSize } from "@curved/bytes";

/** The kinds of numbers in a file: C's `int`, a count, the tag of a node or element, and `double`. */
export type NumberKind = "int" | "size" | "tag" | "real";

const one = new Float64Array(1);

/** Reads numbers as text or binary data, whichever the header announced. */
export class MshReader extends ByteReader {
  version = 0;
  binary = false;
  readonly #types: Record<NumberKind, ScalarType> = { int: "Int32", size: "UInt64", tag: "Int32", real: "Float64" };

  /** Reads the content of `$MeshFormat`. */
  readHeader(): void {
    this.version = this.number("the format's version");
    if (![1.4, 2, 2.1, 2.2, 4, 4.1].includes(this.version)) {
      throw this.error(`MSH version ${this.version} is not supported. Save the mesh as 4.1 or 2.2.`, "UNSUPPORTED");
    }
    const fileType = this.integer("the file type, 0 or 1");
    const size = this.integer("the data size");
    if (fileType !== 0 && fileType !== 1) throw this.error(`the file type is ${fileType}, not 0 (text) or 1 (binary).`);
    this.binary = fileType === 1;
    if (!this.binary) return;
    if (size !== 8 && (size !== 4 || this.version < 4)) throw this.error(`the data size ${size} is not supported.`);
    this.#types.size = size === 4 ? "UInt32" : "UInt64";
    this.#types.tag = this.version === 4.1 ? this.#types.size : "Int32";
    this.skipLine();
    this.littleEndian = true;
    const mark = this.scalar("Int32", "the byte-order mark");
    if (mark !== 1 && mark !== 2 ** 24) throw this.error("the header says binary, but no binary 1 follows it.");
    this.littleEndian = mark === 1;
  }

  /** Fills `out[from..to)`. */
  fill(kind: NumberKind, out: Float64Array, what: string, from: number, to: number): void {
    if (this.binary) this.scalars(this.#types[kind], out, what, from, to);
    else if (kind === "real") this.numbers(out, what, from, to);
    else this.integers(out, what, from, to);
  }

  next(kind: NumberKind, what: string): number {
    this.fill(kind, one, what, 0, 1);
    return one[0];
  }

  /** The fewest bytes that a number takes. */
  width(kind: NumberKind): number {
    return this.binary ? scalarSize[this.#types[kind]] : 2;
  }

  /** A number of things, each of at least `bytesEach` bytes, that the rest of the file can hold. */
  count(what: string, bytesEach: number, kind: NumberKind = "size"): number {
    const count = this.next(kind, `the number of ${what}`);
    this.requireRoom(count, bytesEach, what);
    return count;
  }

  /** Like `count`, where binary files too have a line of text. */
  textCount(what: string, bytesEach: number): number {
    const count = this.integer(`the number of ${what}`);
    this.startData();
    this.requireRoom(count, bytesEach, what);
    return count;
  }

  /** Moves from a line of text to the data, whose first bytes may look like white space if it is binary. */
  startData(): void {
    if (this.binary) this.skipLine();
  }

  /** A count and that many integers. */
  list(what: string, countKind: NumberKind = "size"): number[] {
    return Array.from({ length: this.count(what, this.width("int"), countKind) }, () => this.next("int", what));
  }

  dimension(): number {
    const dimension = this.next("int", "a dimension");
    if (dimension < 0 || dimension > 3) throw this.error(`an entity has the dimension ${dimension}.`);
    return dimension;
  }

  /** The rest of the line, or the next line, without its quotes. */
  name(): string {
    this.atEnd();
    const text = this.line();
    if (!text.startsWith('"')) return text;
    if (text.lastIndexOf('"') === 0) throw this.file.error("a name lacks its closing quote.", this.position - 1);
    return text.slice(1, text.lastIndexOf('"'));
  }

  /** Runs `read` on a section that is text even in a binary file. */
  asText(read: () => void): void {
    const { binary } = this;
    this.binary = false;
    read();
    this.binary = binary;
  }
}
