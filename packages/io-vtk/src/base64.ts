import type { ByteReader } from "@curved/bytes";

const ALPHABET = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const PADDING = 61;
/** Each character's six bits, or -1. */
const SEXTETS = Int8Array.from({ length: 256 }, (_, byte) => ALPHABET.indexOf(byte));

/** An encoder for a stream. It holds back up to two bytes until it is told that a chunk is the last. */
export function base64Encoder(): (chunk: Uint8Array, isLast: boolean) => Uint8Array {
  let held = new Uint8Array(0);
  return (chunk, isLast) => {
    const total = held.length + chunk.length;
    const bytes = new Uint8Array(total + 2);
    bytes.set(held);
    bytes.set(chunk, held.length);
    const groups = isLast ? Math.ceil(total / 3) : Math.floor(total / 3);
    const text = new Uint8Array(4 * groups);
    for (let from = 0, to = 0; to < text.length; from += 3) {
      const bits = (bytes[from] << 16) | (bytes[from + 1] << 8) | bytes[from + 2];
      for (let shift = 18; shift >= 0; shift -= 6) text[to++] = ALPHABET[(bits >> shift) & 63];
    }
    held = bytes.slice(3 * groups, total);
    return isLast ? text.fill(PADDING, text.length - (3 * groups - total)) : text;
  };
}

/**
 * A decoder that hands out the next bytes. Padding may come anywhere, so it does not matter whether a header was
 * encoded with its data or apart from it.
 */
export function base64Decoder(reader: ByteReader, what: string): (count: number) => Uint8Array {
  const { bytes, end } = reader;
  let [bits, held] = [0, 0];
  return (count) => {
    reader.requireRoom(count, 1, `bytes of ${what}`);
    const out = new Uint8Array(count);
    let p = reader.position;
    for (let to = 0; to < count; ) {
      for (; held === 0 && to + 3 <= count && p + 4 <= end; p += 4) {
        const group =
          (SEXTETS[bytes[p]] << 18) |
          (SEXTETS[bytes[p + 1]] << 12) |
          (SEXTETS[bytes[p + 2]] << 6) |
          SEXTETS[bytes[p + 3]];
        if (group < 0) break;
        out[to++] = group >> 16;
        out[to++] = group >> 8;
        out[to++] = group;
      }
      if (to === count) break;
      const byte = p < end ? bytes[p] : 0;
      if (SEXTETS[byte] >= 0) {
        bits = (bits << 6) | SEXTETS[byte];
        held += 6;
        if (held >= 8) {
          held -= 8;
          out[to++] = bits >> held;
        }
      } else if (byte === PADDING) held = 0;
      else if (byte === 0 || byte > 32) {
        reader.position = p;
        throw reader.expected(`base64 data of ${what}`);
      }
      p++;
    }
    reader.position = p;
    return out;
  };
}
