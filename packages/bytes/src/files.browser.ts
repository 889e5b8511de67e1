import { CurvedError } from "@curved/geometry";
import type * as node from "./files.node.js";

function refuse(path: string | URL): never {
  throw new CurvedError("FILE_ACCESS", `Cannot open ${path}: a browser has no paths. Work with bytes or a Blob.`);
}

export const readLocalFile: typeof node.readLocalFile = refuse;
export const replaceFile: typeof node.replaceFile = refuse;
export const siblingPath: typeof node.siblingPath = refuse;
