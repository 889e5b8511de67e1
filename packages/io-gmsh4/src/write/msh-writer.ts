import { isLittleEndian, type Sink } from "@curved/bytes";

const CHUNK = 2 ** 20;
const encoder = new TextEncoder();

/** Writes numbers as text or as little-endian binary data. Nothing reaches the sink before `rows` or `flush`. */
export class MshWriter {
  readonly #sink: Sink;
  readonly binary: boolean;
  #capacity = 4096;
  #bytes = new Uint8Array(this.#capacity);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;

  constructor(sink: Sink, binary: boolean) {
    this.#sink = sink;
    this.binary = binary;
  }

  /** Takes `size` bytes, and returns where they start. */
  #take(size: number): number {
    const at = this.#length;
    this.#length = at + size;
    if (at + size > this.#capacity) this.#grow();
    return at;
  }

  #grow(): void {
    this.#capacity = 2 * this.#length;
    const grown = new Uint8Array(this.#capacity);
    grown.set(this.#bytes);
    this.#bytes = grown;
    this.#view = new DataView(grown.buffer);
  }

  /** Lines that are text in both encodings. */
  lines(...lines: (string | number)[]): void {
    const bytes = encoder.encode(`${lines.join("\n")}\n`);
    const at = this.#take(bytes.length);
    this.#bytes.set(bytes, at);
  }

  #word(text: string): void {
    const at = this.#take(text.length + 1);
    const bytes = this.#bytes;
    for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
    bytes[at + text.length] = 32;
  }

  #digits(value: number): void {
    let count = 1;
    for (let power = 10; power <= value; power *= 10) count++;
    const at = this.#take(count + 1);
    const bytes = this.#bytes;
    bytes[at + count] = 32;
    for (let i = count - 1, rest = value | 0; i >= 0; i--, rest = (rest / 10) | 0) bytes[at + i] = 48 + (rest % 10);
  }

  /** A C `int` that is not negative. */
  int(value: number): void {
    if (this.binary) {
      const at = this.#take(4);
      this.#view.setInt32(at, value, true);
    } else this.#digits(value);
  }

  /** A `size_t` below 2^31. */
  size(value: number): void {
    if (this.binary) {
      const at = this.#take(8);
      this.#view.setInt32(at, value, true);
      this.#view.setInt32(at + 4, 0, true);
    } else this.#digits(value);
  }

  /** A `double`. As text it has the fewest digits that give the same number back. */
  real(value: number): void {
    if (this.binary) {
      const at = this.#take(8);
      this.#view.setFloat64(at, value, true);
    } else this.#word(Number.isFinite(value) ? `${value}` : `${value}`.replace("inity", "").toLowerCase());
  }

  /** The tags, from 1, of the points at `nodes[start + position]`. */
  nodeTags(nodes: Int32Array, start: number, positions: ArrayLike<number>): void {
    if (!this.binary) {
      for (let j = 0; j < positions.length; j++) this.#digits(nodes[start + positions[j]] + 1);
      return;
    }
    const at = this.#take(8 * positions.length);
    const view = this.#view;
    for (let j = 0; j < positions.length; j++) {
      view.setInt32(at + 8 * j, nodes[start + positions[j]] + 1, true);
      view.setInt32(at + 8 * j + 4, 0, true);
    }
  }

  /** A line for each point. */
  async points(points: Float64Array): Promise<void> {
    if (this.binary && isLittleEndian) {
      await this.flush();
      return this.#sink.write(points);
    }
    await this.rows(0, points.length / 3, (p) => {
      for (let c = 0; c < 3; c++) this.real(points[3 * p + c]);
    });
  }

  /** A count and that many integers. */
  list(values: readonly number[]): void {
    this.size(values.length);
    for (const value of values) this.int(value);
  }

  /** Ends a line of numbers. */
  endRow(): void {
    if (!this.binary && this.#bytes[this.#length - 1] === 32) this.#bytes[this.#length - 1] = 10;
  }

  /** Ends a section whose content follows the encoding. */
  endSection(name: string): void {
    this.endRow();
    this.lines(`${this.binary ? "\n" : ""}$End${name}`);
  }

  /** Writes a line for each index from `from` to `to`, passing full chunks on. */
  async rows(from: number, to: number, write: (index: number) => void): Promise<void> {
    this.endRow();
    for (let i = from; i < to; await this.#flushIfFull()) i = this.#someRows(i, to, write);
  }

  #someRows(from: number, to: number, write: (index: number) => void): number {
    let i = from;
    for (; i < to && this.#length < CHUNK; i++) {
      write(i);
      this.endRow();
    }
    return i;
  }

  async #flushIfFull(): Promise<void> {
    if (this.#length >= CHUNK) await this.flush();
  }

  async flush(): Promise<void> {
    await this.#sink.write(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
  }
}
