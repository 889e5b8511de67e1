import type { Sink } from "@curved/bytes";
import { deflate } from "#platform";
import { base64Encoder } from "../base64.js";

const constructors = { UInt8: Uint8Array, Int32: Int32Array, Float32: Float32Array, Float64: Float64Array };

/** A `DataArray` to write. Its values are converted to `type` a block at a time. */
export interface OutputArray {
  name: string;
  type: "UInt8" | "Int32" | "Float32" | "Float64";
  components: number;
  values: Uint8Array | Int32Array | Float64Array;
  /** The number of components before padding. */
  ownComponents?: number;
}

const BLOCK_BYTES = 2 ** 18;
/** Blocks in compression at once: enough for the thread pool, and little memory. */
const IN_FLIGHT = 8;

function* blocksOf({ type, values }: OutputArray): Generator<Uint8Array> {
  const Type = constructors[type];
  const step = BLOCK_BYTES / Type.BYTES_PER_ELEMENT;
  for (let at = 0; at < values.length; at += step) {
    const part = values.subarray(at, at + step);
    const typed = part instanceof Type ? part : new Type(part);
    yield new Uint8Array(typed.buffer, typed.byteOffset, typed.byteLength);
  }
}

function header(numbers: number[]): Uint8Array {
  return new Uint8Array(BigUint64Array.from(numbers, BigInt).buffer);
}

/** Writes an array's header and bytes, raw or as base64, whole or in zlib blocks. */
export async function writeBinary(sink: Sink, array: OutputArray, base64: boolean, compressed: boolean): Promise<void> {
  const size = array.values.length * constructors[array.type].BYTES_PER_ELEMENT;
  const encode = base64 ? base64Encoder() : (bytes: Uint8Array): Uint8Array => bytes;
  const end = new Uint8Array(0);
  if (!compressed) {
    await sink.write(encode(header([size]), false));
    for (const block of blocksOf(array)) await sink.write(encode(block, false));
    return sink.write(encode(end, true));
  }
  const start = sink.position;
  const numbers = [Math.ceil(size / BLOCK_BYTES), BLOCK_BYTES, size % BLOCK_BYTES];
  await sink.write(encode(new Uint8Array(8 * (3 + numbers[0])), true));
  const pending: Promise<Uint8Array>[] = [];
  const drain = async (left: number): Promise<void> => {
    while (pending.length > left) {
      const packed = await (pending.shift() as Promise<Uint8Array>);
      numbers.push(packed.length);
      await sink.write(encode(packed, false));
    }
  };
  for (const block of blocksOf(array)) {
    pending.push(deflate(block));
    await drain(IN_FLIGHT);
  }
  await drain(0);
  await sink.write(encode(end, true));
  await sink.patch(start, encode(header(numbers), true));
}

/** The shortest text that reads back as the same number, with C's spelling of those that are not finite. */
function spell(x: number, isSingle: boolean): string {
  const value = isSingle ? Math.fround(x) : x;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  return `${isSingle ? Number(value.toPrecision(9)) : value}`;
}

export async function writeAscii(sink: Sink, { type, components, values }: OutputArray): Promise<void> {
  const perLine = components > 1 ? components : 10;
  let text = "";
  for (let i = 0; i < values.length; i++) {
    text += spell(values[i], type === "Float32") + ((i + 1) % perLine === 0 || i + 1 === values.length ? "\n" : " ");
    if (text.length < 2 ** 15) continue;
    await sink.write(text);
    text = "";
  }
  await sink.write(text);
}
