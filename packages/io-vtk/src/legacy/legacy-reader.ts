import { ByteReader, quote, type ScalarType, scalarSize } from "@curved/bytes";

/** By the names of the legacy format, in lower case. Ids are written as `int` whatever their size in memory. */
const TYPES = new Map<string, ScalarType>(
  Object.entries({
    char: "Int8",
    signed_char: "Int8",
    unsigned_char: "UInt8",
    short: "Int16",
    unsigned_short: "UInt16",
    int: "Int32",
    unsigned_int: "UInt32",
    long: "Int64",
    unsigned_long: "UInt64",
    vtkidtype: "Int32",
    float: "Float32",
    double: "Float64",
  } as const),
);
for (const type of Object.keys(scalarSize) as ScalarType[]) TYPES.set(`vtktype${type.toLowerCase()}`, type);

/** Indices that are converted at a time. */
const CHUNK = 4096;

/** Converts big-endian integers of `size` bytes as long as they are from 0 to `last`, and counts those. */
function narrow(view: DataView, size: number, last: number, out: Int32Array): number {
  const count = out.length | 0;
  for (let i = 0, p = (size - 4) | 0; i < count; i++, p = (p + size) | 0) {
    const index = view.getInt32(p);
    if ((index | ((last - index) | 0)) < 0 || (size === 8 && view.getInt32((p - 4) | 0, true) !== 0)) return i;
    out[i] = index;
  }
  return count;
}

/** Digits that always fit into 31 bits. */
const MOST_DIGITS = 9;

/**
 * Fills `out` with the plain integers of a text as long as they are from 0 to `last`, in one pass over its bytes.
 * Returns how many it took, and the bytes that these fill.
 */
function scanIndices(text: Uint8Array, last: number, out: Int32Array): [count: number, size: number] {
  const [length, wanted] = [text.length | 0, out.length | 0];
  let count = 0;
  let size = 0;
  for (let p = 0; count < wanted && p < length; p = (p + 1) | 0) {
    const start = p;
    let value = 0;
    let byte = text[p];
    while ((byte - 48) >>> 0 <= 9 && p + 1 < length) {
      value = (Math.imul(value, 10) + byte - 48) | 0;
      p = (p + 1) | 0;
      byte = text[p];
    }
    if (byte > 32 || byte === 0 || p - start > MOST_DIGITS) break;
    if (p === start) continue;
    if (value > last) break;
    out[count++] = value;
    size = p;
  }
  return [count, size];
}

/** Reads the arrays of a legacy file: text, or big-endian data that starts on the line after its header. */
export class LegacyReader extends ByteReader {
  binary = false;
  override littleEndian = false;
  /** Whether binary arrays may take the place of their bytes. Touching new memory takes longer than converting them. */
  inPlace = false;

  /** Where an array of numbers of `size` bytes can start, so that it never overtakes the data that start here. */
  #placeFor(size: number): number {
    const at = this.bytes.byteOffset + this.position;
    return at - (at % size);
  }

  /** The next word, in lower case. */
  keyword(): string {
    return this.word().toLowerCase();
  }

  /** Like `accept`, but the cursor stays if the word is another, since binary data may look like white space. */
  follows(keyword: string): boolean {
    const { position } = this;
    if (this.accept(keyword)) return true;
    this.position = position;
    return false;
  }

  count(what: string): number {
    const count = this.integer(`the number of ${what}`);
    this.requireRoom(count, 0, what);
    return count;
  }

  /** An array's name, in which "%20" stands for a space. */
  name(): string {
    const word = this.word();
    if (word === "") throw this.expected("the name of an array");
    return word.replace(/(?:%[\da-f]{2})+/gi, (run) =>
      this.file.decode(Uint8Array.from(run.slice(1).split("%"), (hex) => Number.parseInt(hex, 16))),
    );
  }

  /** Moves from the end of a header to its data. */
  startData(): void {
    if (this.binary) this.skipLine();
  }

  /** Whether a line of text, or the end of the file, follows after so many bytes. */
  #endsAfter(size: number): boolean {
    const at = this.position + size;
    if (at > this.end) return false;
    const next = String.fromCharCode(...this.bytes.subarray(at, at + 12));
    return /^\s*$|^\r?\n\s*[!-~][ -~\s]*$|^[A-Z_]{5}/.test(next) && (next.length > 0 || at === this.end);
  }

  #typeOf(name: string, count: number, what: string): ScalarType {
    let type = TYPES.get(name);
    if (!type) throw this.error(`${what} have the type ${quote(name)}, which VTK does not know.`);
    // A long has four bytes on Windows, and nothing in the file says so.
    if (this.binary && name.endsWith("long") && !this.#endsAfter(8 * count) && this.#endsAfter(4 * count)) {
      type = name === "long" ? "Int32" : "UInt32";
    }
    this.requireRoom(count, this.binary ? scalarSize[type] : 1, what);
    return type;
  }

  #bits(count: number, what: string): Float64Array {
    this.requireRoom(Math.ceil(count / 8), 1, `bytes of ${what}`);
    const { bytes, position } = this;
    this.position += Math.ceil(count / 8);
    return new Float64Array(count).map((_, i) => (bytes[position + Math.floor(i / 8)] >> (7 - (i % 8))) & 1);
  }

  /** The numbers of an array whose data starts here. `what` is a plural. */
  values(typeName: string, count: number, what: string): Float64Array {
    if (typeName === "bit" && this.binary) return this.#bits(count, what);
    const type = this.#typeOf(typeName === "bit" ? "int" : typeName, count, what);
    const fits = this.inPlace && this.binary && scalarSize[type] === 8;
    const out = fits ? new Float64Array(this.bytes.buffer, this.#placeFor(8), count) : new Float64Array(count);
    if (this.binary) this.scalars(type, out, what);
    else {
      this.numbers(out, `one of the ${count} ${what}`);
      if (type === "Float32") for (let i = 0; i < count; i++) out[i] = Math.fround(out[i]);
    }
    return out;
  }

  /** The quick way for the usual integers. It stops before one that is out of range, and counts those it took. */
  #narrow(size: number, last: number, out: Int32Array): number {
    const { buffer, byteOffset } = this.bytes;
    for (let at = 0; at < out.length; at += CHUNK) {
      const part = out.subarray(at, at + CHUNK);
      const done = narrow(new DataView(buffer, byteOffset + this.position, size * part.length), size, last, part);
      this.position += size * done;
      if (done < part.length) return at + done;
    }
    return out.length;
  }

  /** The same for text. It also stops before a number in any other spelling. */
  #scan(last: number, out: Int32Array): number {
    for (let at = 0; at < out.length; ) {
      const text = this.bytes.subarray(this.position, Math.min(this.end, this.position + MOST_DIGITS * CHUNK));
      const [count, size] = scanIndices(text, last, out.subarray(at, at + CHUNK));
      if (count === 0) return at;
      at += count;
      this.position += size;
    }
    return out.length;
  }

  /** Like `values`, for whole numbers from 0 and below `end`. `range` says why, for messages. */
  indices(typeName: string, count: number, what: string, end: number, range: string): Int32Array {
    const type = this.#typeOf(typeName, count, what);
    const size = scalarSize[type];
    const isWide = this.binary && /Int(?:32|64)/.test(type);
    const out =
      isWide && this.inPlace ? new Int32Array(this.bytes.buffer, this.#placeFor(4), count) : new Int32Array(count);
    const last = (end - 1) | 0;
    const done = isWide ? this.#narrow(size, last, out) : this.binary ? 0 : this.#scan(last, out);
    const buffer = new Float64Array(Math.min(count, CHUNK));
    const fill = (to: number): void =>
      this.binary
        ? this.scalars(type, buffer, what, 0, to)
        : this.integers(buffer, `one of the ${count} ${what}`, 0, to);
    for (let at = done; at < count; at += CHUNK) {
      const [start, length] = [this.position, Math.min(CHUNK, count - at)];
      fill(length);
      for (let i = 0; i < length; i++) {
        const index = buffer[i] | 0;
        out[at + i] = index;
        if (index === buffer[i] && index >= 0 && index < end) continue;
        this.position = start;
        fill(i + 1);
        throw this.error(`entry ${at + i} of the ${what} is ${buffer[i]}, but ${range}.`);
      }
    }
    return out;
  }

  /** Passes over strings or variants, from the end of their header. */
  skipTexts(typeName: string, count: number): void {
    this.skipLine();
    this.requireRoom(count, 1, "strings");
    for (let i = 0; i < count; i++) {
      if (!this.binary || typeName === "variant") {
        this.skipLine();
        continue;
      }
      // The first two bits tell whether the length has 8, 4, 2 or 1 bytes.
      const first = this.scalar("UInt8", "the length of a string");
      let length = first & 63;
      for (let left = (8 >> (first >> 6)) - 1; left > 0; left--)
        length = 256 * length + this.scalar("UInt8", "the length of a string");
      this.requireRoom(length, 1, "bytes of a string");
      this.position += length;
    }
  }

  /** Passes over the names of components, and VTK's cached ranges and other keys, which may follow any array. */
  skipMetadata(components: number): void {
    if (!this.follows("METADATA")) return;
    if (this.follows("COMPONENT_NAMES")) {
      this.skipLine();
      for (let c = 0; c < components && this.position < this.end; c++) this.skipLine();
    }
    for (let left = this.follows("INFORMATION") ? this.count("keys") : 0; left > 0; left--) {
      this.expect("NAME");
      this.skipLine();
      this.expect("DATA");
      // Only a list of strings goes on after this line, with one on each.
      const rest = this.line();
      for (let strings = /^\d+$/.test(rest) ? Number(rest) : 0; strings > 0; strings--) {
        const start = this.position;
        if (/^\S+$/.test(this.line())) continue;
        this.position = start;
        break;
      }
    }
  }
}
