import * as zlib from "node:zlib";

/** Setting up a zlib stream costs a third of inflating one of VTK's blocks, so streams are reused. */
const idle: zlib.Inflate[] = [];
const MOST_IDLE = 32;

/**
 * Inflates into `out` on the thread pool, and gives the number of bytes: Infinity as soon as they do not fit.
 * Rejects data that is damaged or cut short.
 */
export function inflate(packed: Uint8Array, out: Uint8Array): Promise<number> {
  // Left to itself, a stream would keep the window size of its first block, and refuse a larger one.
  const stream =
    idle.pop() ?? zlib.createInflate({ windowBits: 15, chunkSize: 2 ** 17, flush: zlib.constants.Z_FINISH });
  return new Promise((resolve, reject) => {
    let length = 0;
    const store = (chunk: Uint8Array): void => {
      if (length + chunk.length > out.length) {
        stream.destroy();
        resolve(Infinity);
      } else out.set(chunk, length);
      length += chunk.length;
    };
    stream.on("data", store).on("error", reject);
    const before = stream.bytesWritten;
    stream.write(packed, (error) => {
      if (error) return reject(error);
      if (stream.destroyed) return;
      // A stream that met bytes after its end has ended for good.
      const isSound = length === out.length && stream.bytesWritten - before === packed.length;
      if (isSound && idle.length < MOST_IDLE) {
        stream.off("data", store).off("error", reject).reset();
        idle.push(stream);
      } else stream.destroy();
      resolve(length);
    });
  });
}

/** Deflates on the thread pool. Where a sample gains nothing from the search for matches, that is left out. */
export function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  // For so little, the way to the pool is longer than the work.
  if (bytes.length < 4096) return Promise.resolve(zlib.deflateSync(bytes, { level: 4, memLevel: 4 }));
  const sample = bytes.subarray(bytes.length >> 1, (bytes.length >> 1) + 4096);
  const [searching, plain] = [{ level: 4 }, { level: 1, strategy: zlib.constants.Z_RLE, memLevel: 9 }];
  const gain = zlib.deflateSync(sample, plain).length / zlib.deflateSync(sample, searching).length;
  const options = gain < 1.02 && sample.length === 4096 ? plain : searching;
  return new Promise((resolve, reject) => {
    zlib.deflate(bytes, { ...options, chunkSize: bytes.length + 1024 }, (error, packed) =>
      error ? reject(error) : resolve(packed),
    );
  });
}

/** A search for a byte in `bytes`. A Buffer's is memchr, many times as fast as a typed array's. */
export function byteFinder(bytes: Uint8Array): (byte: number, from: number) => number {
  // Buffer's offsets end at 2 GiB.
  const searched = bytes.length < 2 ** 31 ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) : bytes;
  return (byte, from) => searched.indexOf(byte, from);
}
