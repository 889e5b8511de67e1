import { once } from "node:events";
import { open, stat } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import { fileSetOf, type ViewerOptions } from "./file-set.js";
import { pageFor } from "./html.js";

export interface ServeViewerOptions extends ViewerOptions {
  /** Default: any free one. */
  port?: number;
}

export interface ViewerServer {
  /** The page's address, on 127.0.0.1. */
  url: string;
  close(): Promise<void>;
}

/** The page, and the paths of its files by their addresses. No path is ever made from a request. */
interface Site {
  page: string;
  paths: Map<string, string>;
  modified: number | undefined;
}

const HEADERS = {
  "Cache-Control": "no-store",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
};

async function modifiedAt(path: string | undefined): Promise<number | undefined> {
  return path === undefined ? undefined : (await stat(path).catch(() => undefined))?.mtimeMs;
}

async function siteOf(path: string | undefined, options: ViewerOptions): Promise<Site> {
  const modified = await modifiedAt(path);
  const { paths, blanks, field } = await fileSetOf(path, options);
  const files = Array.from(paths.keys(), (name) => ({ name, content: `/files/${encodeURIComponent(name)}` }));
  const located = new Map(Array.from(paths.values(), (location, i) => [files[i].content, location]));
  return { page: await pageFor({ files: [...files, ...blanks], field }), paths: located, modified };
}

function send(response: ServerResponse, status: number, text: string, type: string = "text/plain"): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(text);
}

async function sendFile(response: ServerResponse, path: string): Promise<void> {
  const file = await open(path);
  response.writeHead(200, { ...HEADERS, "Content-Type": "application/octet-stream" });
  await pipeline(file.createReadStream(), response);
}

/** A foreign name that resolves to 127.0.0.1 would let its site read the files. A forwarded port may differ. */
function isLocal({ headers }: IncomingMessage): boolean {
  return /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i.test(headers.host ?? "");
}

/**
 * Serves the viewer on the loopback address, with a file and its pieces or time steps, and nothing else.
 * Reloading the page shows the file as it is then. Without a path it opens on the level-set example.
 * @throws CurvedError if a file cannot be read, it lacks `field`, or the port is not free.
 */
export async function serveViewer(path?: string, options: ServeViewerOptions = {}): Promise<ViewerServer> {
  warnOfUnknownOptions("serveViewer", options, ["port", "field", "onProgress"]);
  const { port = 0, field } = options;
  requireInteger("The port", port, 0, 65535);
  let site = await siteOf(path, options);

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!isLocal(request)) return send(response, 403, "Open this page as 127.0.0.1 or localhost.");
    if (request.method !== "GET" && request.method !== "HEAD") {
      return send(response.setHeader("Allow", "GET, HEAD"), 405, "The viewer only reads.");
    }
    const [address] = (request.url ?? "").split("?");
    const file = site.paths.get(address);
    if (file !== undefined) return sendFile(response, file);
    if (address !== "/") return send(response, 404, "Not found.");
    if ((await modifiedAt(path)) !== site.modified) site = await siteOf(path, { field });
    return send(response, 200, site.page, "text/html");
  }

  const server = createServer((request, response) =>
    answer(request, response).catch((error: Error) =>
      response.headersSent ? response.destroy() : send(response, 500, error.message),
    ),
  );
  await once(server.listen(port, "127.0.0.1"), "listening").catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === "EADDRINUSE" ? "it is in use" : cause.message;
    throw new CurvedError("INVALID_ARGUMENT", `Cannot listen on port ${port}: ${reason}. Choose another.`, { cause });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
