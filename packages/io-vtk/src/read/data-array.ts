import { ByteReader, InputFile, limits, quote, readScalars, type ScalarType, scalarSize } from "@curved/bytes";
import { base64Decoder } from "../base64.js";
import { isLittleEndian } from "../conventions.js";
import { type Decompressor, decompressors, isTooLong } from "./decompress.js";
import type { VtkFile } from "./vtk-file.js";
import type { XmlElement } from "./xml.js";

const scalarTypes = Object.keys(scalarSize) as ScalarType[];
/** Blocks in decompression at once. */
const IN_FLIGHT = 16;

/** Fills `out` with the array's next numbers. */
type Fill = (out: Float64Array) => void;

function label(array: XmlElement): string {
  return array.attributes.has("Name") ? `the array ${quote(array.attributes.get("Name") as string)}` : "the array";
}

/** A reader of an element's text, which comments and child elements may interrupt. */
function textOf({ input }: VtkFile, { text, position }: XmlElement): ByteReader {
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

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The bytes of a binary array, which must be `size` many. */
async function readBytes(
  file: VtkFile,
  array: XmlElement,
  size: number,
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
  const requireSize = (found: number): void => {
    if (found !== size) throw file.error(array, `${label(array)} has ${found} bytes, but its counts ask for ${size}.`);
  };
  const compressor = file.root.attributes.get("compressor")?.trim();
  if (!compressor) {
    requireSize(header(1)[0]);
    return next(size);
  }
  const unpack = decompressors.get(file.choice(file.root, "compressor", [...decompressors.keys()])) as Decompressor;
  const [count, blockSize, lastSize] = header(3);
  requireSize(count === 0 ? 0 : (count - 1) * blockSize + (lastSize || blockSize));
  if (blockSize <= 0 && count > 1) throw file.error(array, `${label(array)} has blocks of ${blockSize} bytes.`);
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
      const bytes = await unpack(packed[b], expected).catch((error) =>
        fail(isTooLong(error) ? `inflates past its stated ${expected} bytes` : `is damaged (${error.message})`),
      );
      if (bytes.length !== expected) fail(`holds ${bytes.length} bytes, not its stated ${expected}`);
      out.set(bytes, b * blockSize);
    }
  };
  await Promise.all(Array.from({ length: Math.min(IN_FLIGHT, count) }, work));
  return out;
}

/** Checks that an array has `count` numbers. `whole` is given where its bytes can serve as they are. */
async function openArray(
  file: VtkFile,
  array: XmlElement,
  count: number,
  areIndices: boolean,
): Promise<{ fill: Fill; whole?: Float64Array }> {
  if (count === 0) return { fill: () => {} };
  file.attribute(array, "type");
  const type = file.choice(array, "type", scalarTypes);
  const format = file.choice(array, "format", ["ascii", "binary", "appended"]);
  const size = count * scalarSize[type];
  if (format === "ascii") {
    const reader = textOf(file, array);
    reader.requireRoom(count, 1, `numbers of ${label(array)}`);
    const what = `one of the ${count} numbers of ${label(array)}`;
    let left = count;
    const fill: Fill = (out) => {
      if (type.startsWith("Float") || !areIndices) reader.numbers(out, what);
      else reader.integers(out, what);
      if (type === "Float32") for (let i = 0; i < out.length; i++) out[i] = Math.fround(out[i]);
      left -= out.length;
      if (left === 0 && !reader.atEnd()) throw reader.expected(`the end of ${label(array)} after ${count} numbers`);
    };
    return { fill };
  }
  if (count > limits.arrayLength || size > limits.fileBytes) {
    throw file.error(array, `${label(array)} has ${count} numbers, which is beyond the limit.`, "LIMIT_EXCEEDED");
  }
  file.spend(array, count);
  const little = file.choice(file.root, "byte_order", ["LittleEndian", "BigEndian"]) === "LittleEndian";
  const bytes = await readBytes(file, array, size, format === "appended", little);
  const view = viewOf(bytes);
  let position = 0;
  const fill: Fill = (out) => {
    readScalars(view, position, type, little, out, 0, out.length);
    position += out.length * scalarSize[type];
  };
  if (type !== "Float64" || little !== isLittleEndian) return { fill };
  const own = bytes.buffer === file.input.bytes.buffer ? bytes.slice() : bytes;
  return { fill, whole: new Float64Array(own.buffer) };
}

/** The `count` numbers of a `DataArray`. */
export async function readNumbers(file: VtkFile, array: XmlElement, count: number): Promise<Float64Array> {
  const { fill, whole } = await openArray(file, array, count, false);
  if (whole) return whole;
  const out = new Float64Array(count);
  fill(out);
  return out;
}

/** The `count` numbers of a `DataArray` that are whole, from 0 and below `end`. `range` says why, for messages. */
export async function readIndices(
  file: VtkFile,
  array: XmlElement,
  count: number,
  end: number,
  range: string,
): Promise<Int32Array> {
  const { fill } = await openArray(file, array, count, true);
  const out = new Int32Array(count);
  const buffer = new Float64Array(Math.min(count, 4096));
  for (let at = 0; at < count; at += buffer.length) {
    const part = buffer.subarray(0, count - at);
    fill(part);
    for (let i = 0; i < part.length; i++) {
      const index = part[i] | 0;
      if (index !== part[i] || index < 0 || index >= end) {
        throw file.error(array, `entry ${at + i} of ${label(array)} is ${part[i]}, but ${range}.`);
      }
      out[at + i] = index;
    }
  }
  return out;
}
