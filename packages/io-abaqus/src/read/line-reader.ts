import { ByteReader } from "@curved/bytes";

const [TAB, LF, CR, SPACE, QUOTE, STAR, PLUS, COMMA, MINUS] = [9, 10, 13, 32, 34, 42, 43, 44, 45];
const one = new Float64Array(1);

/** A line that starts with a star. */
export interface Keyword {
  /** In upper case and without spaces, as the solvers take it: "ENDPART". */
  name: string;
  /** As it is written, for messages. */
  title: string;
  /** By their names in upper case. A flag has the value "". */
  parameters: Map<string, string>;
  /** The comment on the line above. */
  comment: string;
}

/** Reads the lines of one file of a deck, whose fields stand between commas. */
export class LineReader extends ByteReader {
  /** Whether a comma followed the last field. */
  hadComma = false;
  #comment = { start: 0, end: 0 };

  /** Moves past comments and blank lines to the next line's first character, and tells what kind of line that is. */
  nextLine(): "data" | "keyword" | "end" {
    while (!this.atEnd()) {
      const start = this.position;
      if (this.bytes[start] !== STAR) return "data";
      if (this.bytes[start + 1] !== STAR) return "keyword";
      this.skipLine();
      this.#comment = { start, end: this.position };
    }
    return "end";
  }

  /** Whether the line has more than commas and spaces. */
  hasField(): boolean {
    const { bytes, end } = this;
    let p = this.position;
    while (p < end && (bytes[p] === SPACE || bytes[p] === TAB || bytes[p] === COMMA)) p++;
    return p < end && bytes[p] !== LF && bytes[p] !== CR;
  }

  #endField(what: string): void {
    const isEnd = this.atLineEnd();
    this.hadComma = !isEnd && this.bytes[this.position] === COMMA;
    if (this.hadComma) this.position++;
    else if (!isEnd) throw this.expected(`a comma after ${what}`);
  }

  /** Reads up to `end` into `one` if that is a number like Fortran's "0.3+1", whose exponent has no letter. */
  #bareExponent(): boolean {
    const { bytes, position, end } = this;
    let sign = end - 1;
    while (sign > position && sign > end - 4 && (bytes[sign] - 48) >>> 0 <= 9) sign--;
    if (sign === position || (bytes[sign] !== PLUS && bytes[sign] !== MINUS) || bytes[sign - 1] > 57) return false;
    const parts = /^([-+]?(?:\d+\.\d*|\.\d+))([-+]\d+)$/.exec(this.word());
    if (parts) one[0] = Number(`${parts[1]}e${parts[2]}`);
    else this.position = position;
    return parts !== null;
  }

  /** The next field as a number. An empty or missing one is 0. */
  real(what: string): number {
    const { bytes, end } = this;
    one[0] = 0;
    if (!this.atLineEnd() && bytes[this.position] !== COMMA) {
      let p = this.position;
      while (p < end && bytes[p] > SPACE && bytes[p] !== COMMA) p++;
      this.end = Math.max(p, this.position + 1);
      if (!this.#bareExponent()) this.numbers(one, what);
      this.end = end;
      if (one[0] * 0 !== 0) throw this.error(`${what} is ${one[0]}.`);
    }
    this.#endField(what);
    return one[0];
  }

  /** The next field if it is a whole number of up to nine digits, as those of nodes and elements are. Else -1. */
  tryLabel(): number {
    const { bytes, end } = this;
    let p = this.position;
    while (p < end && (bytes[p] === SPACE || bytes[p] === TAB)) p++;
    const start = p;
    let value = 0;
    for (; p < end && (bytes[p] - 48) >>> 0 <= 9; p++) value = (value * 10 + bytes[p] - 48) | 0;
    if (p === start || p - start > 9) return -1;
    while (p < end && (bytes[p] === SPACE || bytes[p] === TAB)) p++;
    const isComma = p < end && bytes[p] === COMMA;
    if (!isComma && p < end && bytes[p] !== LF && bytes[p] !== CR) return -1;
    this.hadComma = isComma;
    this.position = isComma ? p + 1 : p;
    return value;
  }

  /** The next field, which is the number of a node or element. */
  label(what: string): number {
    const quick = this.tryLabel();
    if (quick >= 0) return quick;
    const start = this.position;
    const value = this.atLineEnd() || this.bytes[this.position] === COMMA ? -1 : this.real(what);
    if (value >= 0 && value === (value | 0)) return value;
    throw this.file.error(`expected ${what}, which is a whole number below 2^31.`, start);
  }

  /** The next field as text, without quotes and the spaces around it. */
  text(): string {
    const { bytes, end, position } = this;
    let p = position;
    for (let inQuotes = false; p < end && bytes[p] !== LF && bytes[p] !== CR && (inQuotes || bytes[p] !== COMMA); p++) {
      if (bytes[p] === QUOTE) inQuotes = !inQuotes;
    }
    this.end = p;
    const text = this.line();
    [this.position, this.end] = [p, end];
    this.#endField("a name");
    return text.replaceAll('"', "");
  }

  /** The keyword whose line starts here. After a comma its parameters go on, unless data follow. */
  keyword(): Keyword {
    const { start, end } = this.#comment;
    const comment =
      end === this.position && end - start < 80 ? this.file.decode(this.bytes.subarray(start, end)).trim() : "";
    const title = this.text();
    const squeezed = (text: string): string => text.replace(/\s/g, "").toUpperCase();
    const parameters = new Map<string, string>();
    for (;;) {
      while (this.hasField()) {
        const [name, ...value] = this.text().split("=");
        parameters.set(squeezed(name), value.join("=").trim());
      }
      const { hadComma } = this;
      this.skipLine();
      const next = this.position;
      const goesOn = hadComma && this.nextLine() === "data" && CONTINUATION.test(this.line());
      this.position = next;
      if (!goesOn) return { name: squeezed(title.slice(1)), title, parameters, comment };
      this.nextLine();
    }
  }
}

/** How a line of parameters starts. Lines of data can start with a name too, but have no "=". */
const CONTINUATION = /^(?:[a-z][\w ]*=|(?:generate|internal|unsorted)\s*(?:,|$))/i;
