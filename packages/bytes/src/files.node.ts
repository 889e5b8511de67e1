import { constants, existsSync, realpathSync } from "node:fs";
import {
  access,
  chmod,
  copyFile,
  type FileHandle,
  mkdir,
  open,
  readdir,
  readlink,
  realpath,
  rename,
  rm,
  stat,
} from "node:fs/promises";
import { basename, dirname, isAbsolute, join, normalize, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { CurvedError } from "@curved/core";
import { limits } from "./limits.js";
import { removeOnExit } from "./remove-on-exit.node.js";

const causes: Record<string, string> = {
  ENOENT: "no such file",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a part of the path is not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its symbolic links form a loop",
};

/** Turns an error of the operating system into ours, and leaves others alone. */
function accessError(verb: string, path: string, cause: unknown): unknown {
  const { code = "", syscall, message } = (cause ?? {}) as NodeJS.ErrnoException;
  if (!syscall) return cause;
  return new CurvedError("FILE_ACCESS", `Cannot ${verb} ${path}: ${causes[code] ?? message}.`, { cause });
}

function toPath(location: string | URL): string {
  if (!(location instanceof URL) && (typeof location !== "string" || location === "" || location.includes("\0"))) {
    throw new CurvedError("INVALID_ARGUMENT", "Expected a path or a file URL.");
  }
  if (typeof location === "string" && !/^[a-z][a-z\d+.-]+:\/\//i.test(location)) return location;
  try {
    return fileURLToPath(location);
  } catch (cause) {
    throw new CurvedError("FILE_ACCESS", `Cannot open ${location}: only local files are supported.`, { cause });
  }
}

function notRegular(verb: string, path: string, isFolder: boolean): CurvedError {
  return new CurvedError(
    "FILE_ACCESS",
    `Cannot ${verb} ${path}: it is ${isFolder ? "a folder" : "not a regular file"}.`,
  );
}

/** The path of `reference` as seen from the file at `path`. After a link, ".." leads out of the link's target. */
export function siblingPath(path: string, reference: string): string {
  const text = isAbsolute(reference) ? reference : dirname(path) + sep + reference;
  if (!text.split(/[/\\]/).includes("..")) return normalize(text);
  try {
    const folder = realpathSync.native(dirname(text));
    return existsAs(normalize(dirname(text)), folder) ? normalize(text) : join(folder, basename(text));
  } catch {
    return text;
  }
}

function existsAs(path: string, real: string): boolean {
  return existsSync(path) && realpathSync.native(path) === real;
}

export async function sizeOfFile(path: string): Promise<number | undefined> {
  return (await stat(path).catch(() => undefined))?.size;
}

/** Most of the time goes into touching new memory, which this thread and one of Node's pool do side by side. */
const READERS = 2;
const LEAST_SHARE = 2 ** 22;
/** Small enough to stay in the cache between being read and being copied. */
const RELAY_BYTES = 2 ** 19;

/** Reads a range of a file into the same range of `bytes`, and returns how far it got. */
async function fill(handle: FileHandle, bytes: Uint8Array, start: number, end: number): Promise<number> {
  let at = start;
  while (at < end) {
    const { bytesRead } = await handle.read(bytes.subarray(at, end), 0, end - at, at);
    if (bytesRead === 0) break;
    at += bytesRead;
  }
  return at;
}

/**
 * Fills `bytes` from the start of a file through a small buffer, so that this thread touches the new memory. In a
 * virtual machine, a page that the kernel touched first may fault once more when the parser gets to it.
 */
async function relay(handle: FileHandle, bytes: Uint8Array): Promise<number> {
  const buffer = new Uint8Array(Math.min(RELAY_BYTES, bytes.length));
  let at = 0;
  while (at < bytes.length) {
    const { bytesRead } = await handle.read(buffer, 0, Math.min(buffer.length, bytes.length - at), at);
    if (bytesRead === 0) break;
    bytes.set(buffer.subarray(0, bytesRead), at);
    at += bytesRead;
  }
  return at;
}

/** Reads a regular file, also one beyond the 2 GiB of `readFile`. */
export async function readLocalFile(location: string | URL): Promise<{ bytes: Uint8Array; path: string }> {
  const path = toPath(location);
  let handle: FileHandle | undefined;
  try {
    // Asked before opening, which would wait for ever on a pipe.
    const status = await stat(path);
    if (!status.isFile()) throw notRegular("read", path, status.isDirectory());
    if (status.size > limits.fileBytes) {
      throw new CurvedError("LIMIT_EXCEEDED", `${path} has ${status.size} bytes; the limit is ${limits.fileBytes}.`);
    }
    handle = await open(path, "r");
    const bytes = new Uint8Array(status.size);
    const [file, share] = [handle, Math.max(LEAST_SHARE, Math.ceil(bytes.length / READERS))];
    const starts = Array.from({ length: Math.ceil(bytes.length / share) }, (_, i) => i * share);
    const ends = await Promise.all(
      starts.map((start) =>
        start === 0
          ? relay(file, bytes.subarray(0, share))
          : fill(file, bytes, start, Math.min(start + share, bytes.length)),
      ),
    );
    // A file that shrinks meanwhile ends at the first share that is not full.
    return {
      bytes: bytes.subarray(
        0,
        ends.find((end, i) => end < starts[i] + share),
      ),
      path,
    };
  } catch (error) {
    throw accessError("read", path, error);
  } finally {
    await handle?.close();
  }
}

/** Where the content of `path` lives: a symbolic link is written through, even if it dangles. */
async function targetOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    const link = await readlink(path).catch(() => undefined);
    return link === undefined ? path : targetOf(siblingPath(path, link));
  }
}

async function writeAll(handle: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    const part = bytes.subarray(done, done + 2 ** 30);
    done += (await handle.write(part, 0, part.length, position + done)).bytesWritten;
  }
}

/** Checks that `path` may be written, and makes its folder. `mode` is that of the file that is there. */
async function destinationOf(path: string): Promise<{ target: string; mode?: number }> {
  const old = await stat(path).catch(() => undefined);
  if (/[/\\]$/.test(path) || (old && !old.isFile())) throw notRegular("write", path, old?.isDirectory() ?? true);
  if (old) await access(path, constants.W_OK);
  const target = await targetOf(path);
  await mkdir(dirname(target), { recursive: true });
  return { target, mode: old?.mode };
}

function temporaryBeside(path: string): string {
  return siblingPath(path, `.curved-${crypto.randomUUID()}.tmp`);
}

/** Lets `fill` write a temporary file beside the target, which then takes the target's place and permissions. */
export async function replaceFile(
  location: string | URL,
  fill: (writeAt: (bytes: Uint8Array, position: number) => Promise<void>) => Promise<void>,
): Promise<void> {
  const path = toPath(location);
  try {
    const { target, mode } = await destinationOf(path);
    const temporary = temporaryBeside(target);
    const release = removeOnExit(temporary);
    try {
      const handle = await open(temporary, "wx");
      try {
        // Some file systems have no permissions.
        if (mode !== undefined) await handle.chmod(mode).catch(() => {});
        await fill((bytes, position) => writeAll(handle, bytes, position));
      } finally {
        await handle.close();
      }
      await rename(temporary, target);
    } catch (error) {
      await rm(temporary, { force: true }).catch(() => {});
      throw error;
    } finally {
      release();
    }
  } catch (error) {
    throw accessError("write", path, error);
  }
}

async function moveFile(from: string, to: string): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    // A link may lead to another file system.
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    await copyFile(from, to);
  }
}

/**
 * Lets `write` make a file and its companions in a temporary folder, and then moves them all to `location` and beside
 * it. So an older set stays whole until then, and may be what is being read. Only in Node.
 */
export async function writeTogether(location: string | URL, write: (staged: string) => Promise<void>): Promise<void> {
  const main = toPath(location);
  const [name, stage] = [basename(main), temporaryBeside(main)];
  const release = removeOnExit(stage);
  let path = main;
  try {
    await destinationOf(main);
    await mkdir(stage, { recursive: true });
    await write(stage + sep + name);
    const moves: { from: string; target: string }[] = [];
    for (const file of [...(await readdir(stage)).filter((other) => other !== name), name]) {
      path = siblingPath(main, file);
      const { target, mode } = await destinationOf(path);
      if (mode !== undefined) await chmod(stage + sep + file, mode).catch(() => {});
      moves.push({ from: stage + sep + file, target });
    }
    for (const { from, target } of moves) await moveFile(from, target);
  } catch (error) {
    if (error instanceof CurvedError) error.message = error.message.replaceAll(basename(stage) + sep, "");
    throw accessError("write", path, error);
  } finally {
    await rm(stage, { recursive: true, force: true }).catch(() => {});
    release();
  }
}
