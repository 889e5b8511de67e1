import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { inflate } from "../src/platform.node.js";

test("blocks may differ in their window size, though streams are reused", async () => {
  const bytes = Uint8Array.from({ length: 100 }, (_, i) => i);
  for (const windowBits of [9, 15]) {
    const outs = Array.from({ length: 64 }, () => new Uint8Array(100));
    await Promise.all(outs.map((out) => inflate(deflateSync(bytes, { windowBits }), out)));
    expect(outs).toEqual(outs.map(() => bytes));
  }
});
