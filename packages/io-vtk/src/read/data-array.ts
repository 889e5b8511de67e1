import { limits, readScalars, type ScalarType, scalarSize } from "@curved/bytes";
import { isLittleEndian } from "../conventions.js";
import { label, readBytes, textOf, viewOf } from "./array-bytes.js";
import type { VtkFile } from "./vtk-file.js";
import type { XmlElement } from "./xml.js";

const scalarTypes = Object.keys(scalarSize) as ScalarType[];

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
  return little === isLittleEndian ? { fill, bytes, type } : { fill };
}

/** A buffer that holds just these bytes, and is not the file's. */
function ownBuffer(file: VtkFile, bytes: Uint8Array): ArrayBufferLike {
  return (bytes.buffer === file.input.bytes.buffer ? bytes.slice() : bytes).buffer;
}

/** Little-endian integers of `stride` 32-bit words each, or undefined unless all are from 0 and below `end`. */
function indicesFrom(bytes: Uint8Array, stride: number, end: number): Int32Array | undefined {
  const view = viewOf(bytes);
  const out = new Int32Array(bytes.length / (4 * stride));
  let high = 0;
  for (let i = 0, p = 0; i < out.length; i++, p += 4 * stride) {
    const index = view.getInt32(p, true);
    if (index < 0 || index >= end) return undefined;
    if (stride === 2) high |= view.getInt32(p + 4, true);
    out[i] = index;
  }
  return high === 0 ? out : undefined;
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
  const { fill, bytes, type = "UInt8" } = await openArray(file, array, count, true);
  const direct = bytes && isLittleEndian && /Int(32|64)/.test(type) && indicesFrom(bytes, scalarSize[type] / 4, end);
  if (direct) return direct;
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
