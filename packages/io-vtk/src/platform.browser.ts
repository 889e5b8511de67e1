import { Inflate, deflate as pakoDeflate } from "pako";
import type * as node from "./platform.node.js";

export const inflate: typeof node.inflate = async (bytes, size) => {
  const out = new Uint8Array(size);
  const inflater = new Inflate();
  let length = 0;
  inflater.onData = (chunk: Uint8Array): void => {
    if (length + chunk.length > size) throw Object.assign(new RangeError("too long"), { code: "ERR_BUFFER_TOO_LARGE" });
    out.set(chunk, length);
    length += chunk.length;
  };
  inflater.push(bytes, true);
  if (inflater.err || !inflater.ended) throw new Error(inflater.msg || "unexpected end of data");
  return out.subarray(0, length);
};

export const deflate: typeof node.deflate = async (bytes, level) => pakoDeflate(bytes, { level });

export const byteFinder: typeof node.byteFinder = (bytes) => (byte, from) => bytes.indexOf(byte, from);
