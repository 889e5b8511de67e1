import { inflate } from "#platform";

/** Unpacks a block into `out`, and gives its number of bytes: more than fit, if they do not. Rejects damaged data. */
export type Decompressor = (packed: Uint8Array, out: Uint8Array) => Promise<number>;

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

const lz4: Decompressor = async (packed, out) => {
  const size = lz4Size(packed);
  if (size === out.length) (await import("lz4js")).default.decompressBlock(packed, out, 0, packed.length, 0);
  return size;
};

const lzma: Decompressor = async (packed, out) => {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const reader = new XzReadableStream(new Blob([packed.slice()]).stream()).getReader();
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    if (length + next.value.length > out.length) {
      await reader.cancel().catch(() => {});
      return Infinity;
    }
    out.set(next.value, length);
    length += next.value.length;
  }
  return length;
};

export const decompressors: ReadonlyMap<string, Decompressor> = new Map([
  ["vtkZLibDataCompressor", inflate],
  ["vtkLZ4DataCompressor", lz4],
  ["vtkLZMADataCompressor", lzma],
]);
