import { readFile, stat } from "node:fs/promises";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import type { NamedFile } from "../protocol.js";
import { fileSetOf, type ViewerOptions } from "./file-set.js";
import { pageFor } from "./html.js";

/** In base64 this much is two thirds of the longest string that Node and Chromium hold. */
const MAX_PACKED_BYTES = 2 ** 28;
/** The most that `readFile` reads. */
const MAX_FILE_BYTES = 2 ** 31 - 1;

/**
 * One HTML page that holds the viewer and a file with its pieces or time steps, and works from disk with no network.
 * Without a path it opens on the level-set example.
 * @throws CurvedError if a file cannot be read, it lacks `field`, or the files exceed 256 MiB when compressed.
 */
export async function viewerPage(path?: string, options: ViewerOptions = {}): Promise<string> {
  warnOfUnknownOptions("viewerPage", options, ["field", "onProgress"]);
  const { paths, blanks, field } = await fileSetOf(path, options);
  const files: NamedFile[] = [];
  let size = 0;
  for (const [name, location] of paths) {
    options.onProgress?.("Packing", files.length / paths.size);
    const fits = (await stat(location)).size <= MAX_FILE_BYTES;
    const packed = fits ? await promisify(gzip)(await readFile(location)) : undefined;
    size += packed?.length ?? 0;
    if (!packed || size > MAX_PACKED_BYTES) {
      const message = `${path} is too large for one page, which holds 256 MiB of compressed files. Serve it instead.`;
      throw new CurvedError("LIMIT_EXCEEDED", message);
    }
    files.push({ name, content: `data:application/gzip;base64,${packed.toString("base64")}`, gzipped: true });
  }
  return pageFor({ files: [...files, ...blanks], field });
}
