import { Inflate, deflate as pakoDeflate } from "pako";
import type * as node from "./platform.node.js";

export const inflate: typeof node.inflate = async (packed, out) => {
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
};

export const deflate: typeof node.deflate = async (bytes) => pakoDeflate(bytes, { level: 4 });

export const byteFinder: typeof node.byteFinder = (bytes) => (byte, from) => bytes.indexOf(byte, from);
