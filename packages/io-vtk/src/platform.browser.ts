import { Inflate, deflate as pakoDeflate } from "pako";

/** The functions of this file stand in for those of platform.node.ts. */
export async function inflate(packed: Uint8Array, out: Uint8Array): Promise<number> {
  const inflater = new Inflate();
  let length = 0;
  inflater.onData = (chunk: Uint8Array): void => {
    length += chunk.length;
    // Throws for a chunk that does not fit, which stops the inflation.
    out.set(chunk, length - chunk.length);
  };
  try {
    inflater.push(packed, true);
  } catch (error) {
    if (length > out.length) return Infinity;
    throw error;
  }
  if (inflater.err || !inflater.ended) throw new Error(inflater.msg || "unexpected end of data");
  return length;
}

export async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  return pakoDeflate(bytes, { level: 4 });
}

export function byteFinder(bytes: Uint8Array): (byte: number, from: number) => number {
  return (byte, from) => bytes.indexOf(byte, from);
}
