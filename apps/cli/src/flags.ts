import { CurvedError } from "@curved/core";
import { oneOf, wholeNumber } from "@curved/terminal";
import { type Command, Option } from "commander";

/** The highest order that has a certificate. */
export const MAX_ORDER = 20;

export const INPUT = "a Gmsh, VTK, Abaqus, STL, OBJ, PLY or OFF file";
export const OUTPUT = "a .vtu, .pvtu, .pvd, .inp or .msh file";

export const NO_SPLIT = "keep the elements and their numbers, even where only splitting one helps";

const encodings = ["ascii", "binary", "base64", "raw", "zlib"] as const;

export interface ReadFlags {
  step?: number;
  orient?: boolean;
  worldDimension?: number;
}

export interface WriteFlags {
  encoding?: (typeof encodings)[number];
  pieces?: number;
  mshVersion?: "4.1" | "2.2";
  precision?: "Float32" | "Float64";
}

/** What `curve` and `mesh` share. */
export interface CurvingFlags extends WriteFlags {
  order: number;
  normals?: boolean;
  curvatures?: boolean;
  force?: boolean;
  json?: boolean;
}

export function usageError(message: string): CurvedError {
  return new CurvedError("INVALID_ARGUMENT", message);
}

export function stepOption(): Option {
  return new Option("--step <n>", "only this step of a time series, from 0; -1 is the last").argParser(wholeNumber());
}

export function orderOption(description: string): Option {
  return new Option("--order <k>", `${description}, 1 to ${MAX_ORDER}`).argParser(wholeNumber(1, MAX_ORDER));
}

export function addReadFlags(command: Command): Command {
  return command
    .option("--refine <n>", "halve every edge this many times first", wholeNumber(0, 25))
    .option("--orient", "turn over elements that are inverted or face the other way")
    .addOption(stepOption());
}

export function addWriteFlags(command: Command): Command {
  return command
    .option(
      "--encoding <e>",
      "VTK: zlib (default), raw, base64 or ascii; Gmsh: ascii (default) or binary",
      oneOf(encodings),
    )
    .option("--msh-version <v>", "Gmsh: 4.1 (default), or 2.2 for solvers that read only that", oneOf(["4.1", "2.2"]))
    .option("--pieces <n>", "the number of pieces of a .pvtu file or a .pvd step", wholeNumber(1, 2 ** 16));
}

export function addCurvingFlags(command: Command): Command {
  command
    .option("--normals", "add the field normal")
    .option("--curvatures", "add the fields meanCurvature and gaussianCurvature");
  return addOutcomeFlags(command);
}

export function addOutcomeFlags(command: Command): Command {
  return addWriteFlags(command)
    .option("--force", "write the file even if the exit status is 1")
    .option("--json", "print the result as JSON");
}
