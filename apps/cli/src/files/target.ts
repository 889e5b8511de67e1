import { extname } from "node:path";
import type { GmshFileOptions } from "@curved/io-gmsh4";
import type { VtkFileOptions } from "@curved/io-vtk";
import { OUTPUT, usageError, type WriteFlags } from "../flags.js";

/** A file to write, with the options of its writer. */
export type Target = { path: string } & (
  | { kind: "gmsh"; options: GmshFileOptions }
  | { kind: "vtk" | "pvd"; options: VtkFileOptions }
);

const GMSH_ORDER = 10;

/** Tells the format from the extension, and refuses flags that do not go with it, before any work is done. */
export function targetOf(path: string, flags: WriteFlags & { order?: number } = {}): Target {
  const { encoding, pieces, precision, order = 1 } = flags;
  const extension = extname(path).toLowerCase();
  if (![".vtu", ".pvtu", ".pvd", ".msh"].includes(extension)) {
    throw usageError(`Cannot write "${path}": the output must be ${OUTPUT}`);
  }
  if (pieces !== undefined && !extension.startsWith(".p"))
    throw usageError(`--pieces needs a .pvtu or .pvd file, unlike ${path}`);
  if (extension !== ".msh") {
    const options = { encoding: encoding === "binary" ? "raw" : encoding, pieces, precision } as const;
    return { path, kind: extension === ".pvd" ? "pvd" : "vtk", options };
  }
  if (encoding !== undefined && encoding !== "ascii" && encoding !== "binary") {
    throw usageError(`The encoding of a .msh file is ascii or binary, not ${encoding}`);
  }
  if (precision === "Float32") throw usageError("A .msh file has no precision Float32");
  if (order > GMSH_ORDER)
    throw usageError(`Gmsh has no elements of order ${order}: its highest is ${GMSH_ORDER}. Write a .vtu file`);
  return { path, kind: "gmsh", options: { encoding } };
}
