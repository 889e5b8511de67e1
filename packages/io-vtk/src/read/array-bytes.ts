import { ByteReader, InputFile, quote, readScalars, scalarSize } from "@curved/bytes";
import { base64Decoder } from "../base64.js";
import { type Decompressor, decompressors } from "./decompress.js";
import type { VtkFile } from "./vtk-file.js";
import type { XmlElement } from "./xml.js";

/** Blocks in decompression at once. */
const IN_FLIGHT = 16;

export function label(array: XmlElement): string {
  return array.attributes.has("Name") ? `the array ${quote(array.attributes.get("Name") as string)}` : "the array";
}

/** A reader of an element's text, which comments and child elements may interrupt. */
export function textOf({ input }: VtkFile, { text, position }: XmlElement): ByteReader {
  if (text.length < 2) return new ByteReader(input, ...(text[0] ?? [position, position]));
  const joined = new Uint8Array(text.reduce((sum, [start, end]) => sum + end - start, 0));
  text.reduce((to, [start, end]) => {
    joined.set(input.bytes.subarray(start, end), to);
    return to + end - start;
  }, 0);
  return new ByteReader(new InputFile(`${input.name} (inside an array)`, joined));
}

/** A function that hands out the next bytes of a binary array. */
function byteSource(file: VtkFile, array: XmlElement, isAppended: boolean): (count: number) => Uint8Array {
  if (!isAppended) return base64Decoder(textOf(file, array), label(array));
  const appended = file.child(file.root, "AppendedData");
  const reader = textOf(file, appended);
  if (reader.atEnd() || reader.bytes[reader.position] !== 95) throw reader.expected('"_" before the appended data');
  reader.position += 1 + file.count(array, "offset");
  if (reader.position > reader.end) throw file.error(array, `${label(array)} starts beyond the appended data.`);
  if (file.choice(appended, "encoding", ["base64", "raw"]) === "base64") return base64Decoder(reader, label(array));
  return (count) => {
    reader.requireRoom(count, 1, `bytes of ${label(array)}`);
    reader.position += count;
    return reader.bytes.subarray(reader.position - count, reader.position);
  };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The bytes of a binary array, which must be at least `needed` many. */
export async function readBytes(
  file: VtkFile,
  array: XmlElement,
  needed: number,
  isAppended: boolean,
  little: boolean,
): Promise<Uint8Array> {
  const next = byteSource(file, array, isAppended);
  const headerType = file.choice(file.root, "header_type", ["UInt32", "UInt64", "Int32", "Int64"]);
  const header = (count: number): Float64Array => {
    const view = viewOf(next(count * scalarSize[headerType]));
    const numbers = new Float64Array(count);
    readScalars(view, 0, headerType, little, numbers, 0, count);
    return numbers;
  };
  const checked = (found: number): number => {
    if (!(found >= needed))
      throw file.error(array, `${label(array)} has ${found} bytes, but its counts ask for ${needed}.`);
    file.spend(array, found - needed);
    return found;
  };
  const compressor = file.root.attributes.get("compressor")?.trim();
  if (!compressor) return next(checked(header(1)[0]));
  const unpack = decompressors.get(file.choice(file.root, "compressor", [...decompressors.keys()])) as Decompressor;
  const [count, blockSize, lastSize] = header(3);
  const size = checked(count === 0 ? 0 : (count - 1) * blockSize + (lastSize || blockSize));
  if (!(count > 0 && blockSize >= 0 && lastSize >= 0) || (blockSize === 0 && count > 1))
    throw file.error(array, `${label(array)} cannot be in ${count} blocks of ${blockSize} bytes.`);
  const packed = Array.from(header(count), (length) => next(length));
  const out = new Uint8Array(size);
  let block = 0;
  const work = async (): Promise<void> => {
    while (block < count) {
      const b = block++;
      const expected = b === count - 1 ? size - b * blockSize : blockSize;
      const fail = (cause: string): never => {
        block = count;
        throw file.error(array, `compressed block ${b} of ${label(array)} ${cause}.`);
      };
      const target = out.subarray(b * blockSize, b * blockSize + expected);
      const length = await unpack(packed[b], target).catch((error) => fail(`is damaged (${error.message})`));
      if (length > expected) fail(`inflates past its stated ${expected} bytes`);
      if (length < expected) fail(`holds ${length} bytes, not its stated ${expected}`);
    }
  };
  await Promise.all(Array.from({ length: Math.min(IN_FLIGHT, count) }, work));
  return out;
}
