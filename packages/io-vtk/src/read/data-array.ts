import { isLittleEndian, limits, readScalars, type ScalarType, scalarSize } from "@curved/bytes";
import { label, readBytes, textOf, viewOf } from "./array-bytes.js";
import type { VtkFile } from "./vtk-file.js";
import type { XmlElement } from "./xml.js";

const scalarTypes = Object.keys(scalarSize) as ScalarType[];

/** Indices that are converted at a time. */
const CHUNK = 4096;

/** Fills `out` with the array's next numbers. */
type Fill = (out: Float64Array) => void;

/** Checks that an array has `count` numbers. `bytes` are given if they are in this machine's byte order. */
async function openArray(
  file: VtkFile,
  array: XmlElement,
  count: number,
  areIndices: boolean,
): Promise<{ fill: Fill; bytes?: Uint8Array; type?: ScalarType }> {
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
      if (left === 0 && !reader.atEnd()) file.noteSurplus(label(array), count);
    };
    return { fill };
  }
  if (count > limits.arrayLength || size > limits.fileBytes) {
    throw file.error(array, `${label(array)} has ${count} numbers, which is beyond the limit.`, "LIMIT_EXCEEDED");
  }
  file.spend(array, count);
  const little = file.choice(file.root, "byte_order", ["LittleEndian", "BigEndian"]) === "LittleEndian";
  const whole = await readBytes(file, array, size, format === "appended", little);
  if (whole.length > size) file.noteSurplus(label(array), count);
  const bytes = whole.length > size ? whole.slice(0, size) : whole;
  const view = viewOf(bytes);
  let position = 0;
  const fill: Fill = (out) => {
    readScalars(view, position, type, little, out, 0, out.length);
    position += out.length * scalarSize[type];
  };
  return little === isLittleEndian ? { fill, bytes, type } : { fill };
}

/** A buffer that holds just these bytes, and is not the file's. */
function ownBuffer(file: VtkFile, bytes: Uint8Array): ArrayBufferLike {
  return (bytes.buffer === file.input.bytes.buffer ? bytes.slice() : bytes).buffer;
}

/** Copies the low words of integers of `stride` words each, and tells whether all are from 0 to `last`. */
function narrow(words: Int32Array, stride: number, last: number, out: Int32Array): boolean {
  let signs = 0;
  let high = 0;
  for (let i = 0; i < out.length; i++) {
    const index = words[stride * i];
    signs |= index | (last - index);
    if (stride === 2) high |= words[2 * i + 1];
    out[i] = index;
  }
  return signs >= 0 && high === 0;
}

/** Little-endian integers, or undefined unless they are of a common type, from 0 and below `end`. */
function indicesFrom(bytes: Uint8Array, type: ScalarType, end: number): Int32Array | undefined {
  if (type === "UInt8" && end >= 256) return new Int32Array(bytes);
  if (!/Int(32|64)/.test(type)) return undefined;
  const size = scalarSize[type];
  const out = new Int32Array(bytes.length / size);
  // The bytes need not be aligned, so they pass through a buffer that is.
  const words = new Int32Array((Math.min(out.length, CHUNK) * size) / 4);
  const aligned = new Uint8Array(words.buffer);
  for (let at = 0; at < out.length; at += CHUNK) {
    aligned.set(bytes.subarray(at * size, (at + CHUNK) * size));
    if (!narrow(words, size / 4, (end - 1) | 0, out.subarray(at, at + CHUNK))) return undefined;
  }
  return out;
}

/** The `count` numbers of a `DataArray`. */
export async function readNumbers(file: VtkFile, array: XmlElement, count: number): Promise<Float64Array> {
  const { fill, bytes, type } = await openArray(file, array, count, false);
  if (bytes && type === "Float64") return new Float64Array(ownBuffer(file, bytes));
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
  const { fill, bytes, type } = await openArray(file, array, count, true);
  const direct = bytes && type && isLittleEndian && indicesFrom(bytes, type, end);
  if (direct) return direct;
  const out = new Int32Array(count);
  const buffer = new Float64Array(Math.min(count, CHUNK));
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
