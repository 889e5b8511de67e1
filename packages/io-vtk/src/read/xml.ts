import { ByteReader, type InputFile, limits, quote } from "@curved/bytes";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { byteFinder } from "#platform";

const MOST_DEPTH = 64;
const MOST_ELEMENTS = 2 ** 20;
const [LESS, GREATER] = [60, 62];

/** An XML element. Its text stays in the file, as ranges of bytes. */
export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  /** Where its tag starts. */
  position: number;
  text: [start: number, end: number][];
}

type Outline = Pick<XmlElement, "position" | "text">;

const entities: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Only XML's own entities are known, so nothing can expand. */
function unescaped(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (whole, name, digits) => {
    if (name) return entities[name];
    const code = Number(digits[0] === "x" ? `0${digits}` : digits);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** The position after the `>` of the tag at `start`. */
function tagEnd(file: InputFile, start: number): number {
  const { bytes } = file;
  for (let p = start, inQuote = 0; p < bytes.length; p++) {
    if (p - start > limits.textBytes)
      throw file.error(`a tag is longer than ${limits.textBytes} bytes.`, start, "LIMIT_EXCEEDED");
    if (bytes[p] === inQuote) inQuote = 0;
    else if (inQuote === 0 && (bytes[p] === 34 || bytes[p] === 39)) inQuote = bytes[p];
    else if (inQuote === 0 && bytes[p] === GREATER) return p + 1;
  }
  throw file.error("the file ends inside a tag. It may be cut short.", start);
}

/** Appended data is no XML and may hold any bytes, so its end is found from the end of the file. */
function appendedEnd(file: InputFile, start: number): number {
  const from = Math.max(start, file.bytes.length - 4096);
  const tail = String.fromCharCode(...file.bytes.subarray(from));
  const at = tail.lastIndexOf("</AppendedData");
  if (at >= 0) return from + at;
  throw file.error("the appended data has no end. The file may be cut short.", file.bytes.length);
}

/** Decodes in the code page that the XML declares. UTF-16 has become UTF-8 by now, and UTF-8 holds where it is valid. */
function decoderOf(file: InputFile): (bytes: Uint8Array) => string {
  const head = String.fromCharCode(...file.bytes.subarray(0, 200));
  const [, label] = /^<\?xml[^>]*encoding\s*=\s*["']((?!utf)[\w-]+)/i.exec(head) ?? [];
  try {
    const [declared, utf8] = [new TextDecoder(label ?? ""), new TextDecoder()];
    return (bytes) => (utf8.decode(bytes).includes("\ufffd") ? declared : utf8).decode(bytes);
  } catch {
    return (bytes) => file.decode(bytes);
  }
}

/** Cuts the tags out of the file. The outlines are those of the elements, in the order of their start tags. */
function cutTags(file: InputFile): { tags: string[]; positions: number[]; outlines: Outline[] } {
  const find = byteFinder(file.bytes);
  const decode = decoderOf(file);
  const reader = new ByteReader(file);
  const result: ReturnType<typeof cutTags> = { tags: [], positions: [], outlines: [] };
  const open: Outline[] = [];
  const addText = (start: number, end: number): void => {
    if (!new ByteReader(file, start, end).atEnd()) open.at(-1)?.text.push([start, end]);
  };
  for (let p = 0; result.outlines.length === 0 || open.length > 0; ) {
    const start = find(LESS, p);
    if (start < 0) throw file.error("the file ends before </VTKFile>. It may be cut short.", file.bytes.length);
    addText(p, start);
    if (file.bytes[start + 1] === 33 || file.bytes[start + 1] === 63) {
      const head = String.fromCharCode(...file.bytes.subarray(start, start + 9));
      const closer = head[1] === "?" ? "?>" : head.startsWith("<!--") ? "-->" : head === "<![CDATA[" ? "]]>" : ">";
      reader.position = start + 2;
      const end = reader.find(closer);
      if (end < 0) throw file.error(`${quote(head)} has no end. The file may be cut short.`, start);
      if (closer === ">" && file.bytes.subarray(start, end).includes(91)) {
        throw file.error("a DOCTYPE with declarations is not supported.", start, "UNSUPPORTED");
      }
      if (closer === "]]>") addText(start + 9, end);
      p = end + closer.length;
      continue;
    }
    p = tagEnd(file, start);
    const tag = decode(file.bytes.subarray(start, p)).replace(/\r\n|[\t\n\r]/g, " ");
    result.tags.push(tag);
    result.positions.push(start);
    if (tag[1] === "/") {
      open.pop();
      continue;
    }
    const outline: Outline = { position: start, text: [] };
    if (result.outlines.push(outline) > MOST_ELEMENTS || open.length >= MOST_DEPTH) {
      const message = `the XML has more than ${MOST_ELEMENTS} elements or ${MOST_DEPTH} levels.`;
      throw file.error(message, start, "LIMIT_EXCEEDED");
    }
    if (tag.endsWith("/>")) continue;
    open.push(outline);
    if (!/^<AppendedData[ >]/.test(tag)) continue;
    const end = appendedEnd(file, p);
    addText(p, end);
    p = end;
  }
  reader.position = result.positions[result.positions.length - 1];
  const second = reader.find("<VTKFile");
  if (second > reader.position) throw file.error("a second <VTKFile> follows. Is this several files in one?", second);
  return result;
}

type Parsed = Record<string, Parsed[]> & { ":@"?: Record<string, string> };

/** The root element. Only the tags go through the XML parser: the data between them is never a string. */
export function parseXml(file: InputFile): XmlElement {
  const { tags, positions, outlines } = cutTags(file);
  const skeleton = tags.join("\n");
  let next = 0;
  const convert = (nodes: Parsed[]): XmlElement[] =>
    nodes.flatMap((node) => {
      const name = Object.keys(node).find((key) => key !== ":@") as string;
      if (name === "#text") return [];
      const attributes = new Map(
        Object.entries(node[":@"] ?? {}).map(([key, value]) => [key.slice(2), unescaped(value)]),
      );
      return [{ name, attributes, ...outlines[next++], children: convert(node[name]) }];
    });
  const verdict = XMLValidator.validate(skeleton);
  if (verdict !== true) {
    const cause = verdict.err.msg
      .replace(/ \(opened in [^)]*\)/, "")
      .slice(0, 200)
      .replace(/\p{Cc}/gu, "?");
    throw file.error(`the XML is broken: ${cause}`, positions[verdict.err.line - 1]);
  }
  let roots: XmlElement[];
  try {
    const options = { preserveOrder: true, ignoreAttributes: false, processEntities: false, trimValues: false };
    roots = convert(new XMLParser(options).parse(skeleton));
  } catch (error) {
    throw file.error(`the XML is broken: ${quote((error as Error).message)}.`);
  }
  if (next !== outlines.length || roots[0]?.name !== "VTKFile")
    throw file.error("the XML's root is no VTKFile element.", 0);
  return roots[0];
}

export function childrenOf(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}
