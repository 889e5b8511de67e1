import { replaceFile, writeTogether } from "#files";
import { concatenate } from "./text.js";

/** Where a writer puts its output. Await each call; after that, its chunk may be reused. */
export interface Sink {
  /** The number of bytes written so far. */
  readonly position: number;
  /** Appends bytes, or text as UTF-8. */
  write(chunk: ArrayBufferView | string): Promise<void>;
  /** Overwrites earlier output, such as an offset that was not yet known. */
  patch(position: number, chunk: ArrayBufferView | string): Promise<void>;
}

/** Writes one file's content. */
export type Producer = (sink: Sink) => Promise<void>;

/** What every writer returns. */
export interface WriteResult {
  /** What the file could not hold exactly. */
  warnings: string[];
}

/** A file's content, from a writer into memory. */
export interface EncodeResult extends WriteResult {
  bytes: Uint8Array<ArrayBuffer>;
}

const encoder = new TextEncoder();

function toBytes(chunk: ArrayBufferView | string): Uint8Array {
  if (typeof chunk === "string") return encoder.encode(chunk);
  return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
}

/** Runs `produce`, and gathers its small chunks into few calls of `writeAt`. */
async function run(produce: Producer, writeAt: (bytes: Uint8Array, position: number) => Promise<void>): Promise<void> {
  const buffer = new Uint8Array(2 ** 18);
  let flushed = 0;
  let held = 0;
  const append = async (bytes: Uint8Array): Promise<void> => {
    if (bytes.length > 0) await writeAt(bytes, flushed);
    flushed += bytes.length;
  };
  const flush = async (): Promise<void> => {
    await append(buffer.subarray(0, held));
    held = 0;
  };
  await produce({
    get position(): number {
      return flushed + held;
    },
    async write(chunk): Promise<void> {
      const bytes = toBytes(chunk);
      if (held + bytes.length > buffer.length) await flush();
      if (bytes.length > buffer.length) return append(bytes);
      buffer.set(bytes, held);
      held += bytes.length;
    },
    async patch(position, chunk): Promise<void> {
      if (position >= flushed) return buffer.set(toBytes(chunk), position - flushed);
      await flush();
      await writeAt(toBytes(chunk), position);
    },
  });
  await flush();
}

/**
 * Streams a file to `path` (in Node), creating its folders. An existing file is replaced only once the new one is
 * whole; after an error or Ctrl-C it is untouched and no temporary file remains.
 */
export async function writeOutput(path: string | URL, produce: Producer): Promise<void> {
  await replaceFile(path, (writeAt) => run(produce, writeAt));
}

/** Collects a file's content in memory. */
export async function collectOutput(produce: Producer): Promise<Uint8Array<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  const patches: [Uint8Array, number][] = [];
  let size = 0;
  await run(produce, async (bytes, position) => {
    if (position < size) patches.push([bytes.slice(), position]);
    else size += chunks[chunks.push(bytes.slice()) - 1].length;
  });
  const whole = concatenate(chunks);
  for (const [bytes, position] of patches) whole.set(bytes, position);
  return whole;
}

/**
 * Like {@link writeOutput}, for a file with companions, such as a time series. `write` gets a path in a temporary
 * folder. All that it puts there replaces the older files at once, so these may be what is being read.
 */
export async function writeOutputs(path: string | URL, write: (staged: string) => Promise<void>): Promise<void> {
  await writeTogether(path, write);
}
