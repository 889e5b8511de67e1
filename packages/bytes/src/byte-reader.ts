import type { CurvedError, ErrorCode } from "@curved/core";
import { scanDecimals, scanIntegers } from "./decimal.js";
import type { InputFile } from "./input-file.js";
import { limits } from "./limits.js";
import { readScalars, type ScalarType, scalarSize } from "./scalars.js";
import { decodeText, quote } from "./text.js";

const one = new Float64Array(1);

/**
 * A cursor over text and binary data in `file.bytes[position..end)`. Every read checks its bounds and throws a
 * CurvedError with the file and the place. `what` names the thing being read, as in "a node tag".
 */
export class ByteReader {
  readonly file: InputFile;
  readonly bytes: Uint8Array;
  position: number;
  end: number;
  /** The byte order of binary reads. */
  littleEndian = true;
  readonly #view: DataView;

  constructor(file: InputFile, start = 0, end: number = file.bytes.length) {
    this.file = file;
    this.bytes = file.bytes;
    this.position = start;
    this.end = end;
    this.#view = new DataView(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  }

  /** An error at the current position. */
  error(message: string, code?: ErrorCode): CurvedError {
    return this.file.error(message, this.position, code);
  }

  /** An error that says what should have come next, and what does. */
  expected(what: string): CurvedError {
    if (this.atEnd()) {
      const ending = this.end === this.bytes.length ? "the file ends. It may be cut short" : "there is no more";
      return this.error(`expected ${what}, but ${ending}.`);
    }
    const next = decodeText(this.bytes.subarray(this.position, Math.min(this.end, this.position + 80)));
    return this.error(`expected ${what}, but found ${quote(next.split(/\s/)[0])}.`);
  }

  /** Checks, before anything is allocated, that `count` things of at least `bytesEach` bytes can still follow. */
  requireRoom(count: number, bytesEach: number, what: string): void {
    if (!(Number.isInteger(count) && count >= 0)) throw this.error(`${count} is not a valid number of ${what}.`);
    const left = this.end - this.position;
    if (count * bytesEach > left) {
      throw this.error(`${count} ${what} cannot fit in the ${left} bytes that are left. The file may be cut short.`);
    }
  }

  /** Skips white space, and tells whether nothing is left. */
  atEnd(): boolean {
    const { bytes, end } = this;
    let p = this.position;
    while (p < end && bytes[p] <= 32 && bytes[p] > 0) p++;
    this.position = p;
    return p >= end;
  }

  /** Skips spaces, and tells whether the line has ended. */
  atLineEnd(): boolean {
    const { bytes, end } = this;
    let p = this.position;
    while (p < end && (bytes[p] === 32 || bytes[p] === 9)) p++;
    this.position = p;
    return p >= end || bytes[p] === 10 || bytes[p] === 13;
  }

  /** Moves past the next line break (LF, CRLF or CR), or to the end. */
  skipLine(): void {
    const { bytes, end } = this;
    let p = this.position;
    while (p < end && bytes[p] !== 10 && bytes[p] !== 13) p++;
    if (p + 1 < end && bytes[p] === 13 && bytes[p + 1] === 10) p++;
    this.position = Math.min(p + 1, end);
  }

  /** The rest of the line, trimmed. */
  line(): string {
    const start = this.position;
    this.skipLine();
    return this.#text(start).trim();
  }

  /** The next run of characters between white space, or "" at the end. */
  word(): string {
    this.atEnd();
    const start = this.position;
    while (this.position < this.end && (this.bytes[this.position] > 32 || this.bytes[this.position] === 0)) {
      this.position++;
    }
    return this.#text(start);
  }

  #text(start: number): string {
    if (this.position - start > limits.textBytes) {
      throw this.file.error(`a line or word is longer than ${limits.textBytes} bytes.`, start, "LIMIT_EXCEEDED");
    }
    return this.file.decode(this.bytes.subarray(start, this.position));
  }

  /** Moves past the next word if it is the ASCII `keyword`, in any letter case. */
  accept(keyword: string): boolean {
    this.atEnd();
    const { bytes, position } = this;
    const after = position + keyword.length;
    if (after > this.end || (after < this.end && bytes[after] > 32)) return false;
    for (let i = 0; i < keyword.length; i++) {
      if (bytes[position + i] <= 32 || (bytes[position + i] | 32) !== (keyword.charCodeAt(i) | 32)) return false;
    }
    this.position = after;
    return true;
  }

  /** Moves past the next word, which must be `keyword`. */
  expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.expected(keyword);
  }

  /** The offset of the next occurrence of the ASCII `text`, or -1. The cursor stays. */
  find(text: string): number {
    const bytes = this.bytes.subarray(0, this.end);
    const first = text.charCodeAt(0);
    for (let p = bytes.indexOf(first, this.position); p >= 0; p = bytes.indexOf(first, p + 1)) {
      let i = 1;
      while (i < text.length && bytes[p + i] === text.charCodeAt(i)) i++;
      if (i === text.length) return p;
    }
    return -1;
  }

  /** The next number in text. It may be NaN or infinite. */
  number(what: string): number {
    this.numbers(one, what);
    return one[0];
  }

  /** The next integer in text. */
  integer(what: string): number {
    this.integers(one, what);
    return one[0];
  }

  /** Fills `out[from..to)` with numbers in text, correctly rounded. */
  numbers(out: Float64Array, what: string, from = 0, to: number = out.length): void {
    if (scanDecimals(this, out, from, to) < to) throw this.expected(what);
  }

  /** Fills `out[from..to)` with integers in text. */
  integers(out: Float64Array, what: string, from = 0, to: number = out.length): void {
    if (scanIntegers(this, out, from, to) < to) throw this.expected(what);
  }

  /** The next binary value. */
  scalar(type: ScalarType, what: string): number {
    this.scalars(type, one, what);
    return one[0];
  }

  /** Fills `out[from..to)` with binary values, which need not be aligned. */
  scalars(type: ScalarType, out: Float64Array, what: string, from = 0, to: number = out.length): void {
    const size = (to - from) * scalarSize[type];
    if (size > this.end - this.position) throw this.error(`expected ${what}, but the data ends. It may be cut short.`);
    readScalars(this.#view, this.position, type, this.littleEndian, out, from, to);
    this.position += size;
  }
}
