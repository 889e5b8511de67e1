import { promisify } from "node:util";
import * as zlib from "node:zlib";

const inflateAsync = promisify(zlib.inflate);
const deflateAsync = promisify(zlib.deflate);

/** Inflates on the thread pool. Rejects data that is damaged or holds more than `size` bytes. */
export function inflate(bytes: Uint8Array, size: number): Promise<Uint8Array> {
  return inflateAsync(bytes, { chunkSize: Math.min(size, 2 ** 24) + 64, maxOutputLength: Math.max(size, 1) });
}

export function deflate(bytes: Uint8Array, level: 1 | 2 | 3 | 4): Promise<Uint8Array> {
  return deflateAsync(bytes, { level, chunkSize: bytes.length + 1024 });
}

/** A search for a byte in `bytes`. A Buffer's is memchr, many times as fast as a typed array's. */
export function byteFinder(bytes: Uint8Array): (byte: number, from: number) => number {
  // Buffer's offsets end at 2 GiB.
  const searched = bytes.length < 2 ** 31 ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) : bytes;
  return (byte, from) => searched.indexOf(byte, from);
}
