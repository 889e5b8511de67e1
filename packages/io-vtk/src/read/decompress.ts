import { inflate } from "#platform";

/** Unpacks a block that should hold `size` bytes. It may reject, or return another number of bytes. */
export type Decompressor = (packed: Uint8Array, size: number) => Promise<Uint8Array>;

const TOO_LONG = "ERR_BUFFER_TOO_LARGE";

function tooLong(): Error {
  return Object.assign(new RangeError("too long"), { code: TOO_LONG });
}

export function isTooLong(error: unknown): boolean {
  return (error as { code?: string }).code === TOO_LONG;
}

/** The size of an LZ4 block's content. The decoder itself checks nothing, and would read zeros outside its data. */
function lz4Size(packed: Uint8Array): number {
  let [p, size] = [0, 0];
  const length = (nibble: number): number => {
    let total = nibble;
    for (let more = nibble === 15; more; more = packed[p++] === 255) total += packed[p];
    return total;
  };
  for (;;) {
    const token = packed[p++];
    const literals = length(token >> 4);
    p += literals;
    size += literals;
    if (p === packed.length) return size;
    const offset = packed[p++] + 256 * packed[p++];
    if (!(offset > 0 && offset <= size)) throw new Error("invalid LZ4 sequence");
    size += length(token & 15) + 4;
  }
}

const lz4: Decompressor = async (packed, size) => {
  const found = lz4Size(packed);
  if (found > size) throw tooLong();
  const out = new Uint8Array(found);
  (await import("lz4js")).default.decompressBlock(packed, out, 0, packed.length, 0);
  return out;
};

const lzma: Decompressor = async (packed, size) => {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const reader = new XzReadableStream(new Blob([packed.slice()]).stream()).getReader();
  const out = new Uint8Array(size);
  for (let length = 0; ; ) {
    const { done, value } = await reader.read();
    if (done) return out.subarray(0, length);
    if (length + value.length > size) {
      await reader.cancel().catch(() => {});
      throw tooLong();
    }
    out.set(value, length);
    length += value.length;
  }
};

export const decompressors: ReadonlyMap<string, Decompressor> = new Map([
  ["vtkZLibDataCompressor", inflate],
  ["vtkLZ4DataCompressor", lz4],
  ["vtkLZMADataCompressor", lzma],
]);
