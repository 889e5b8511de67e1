import type { EncodeResult, InputFile, WriteResult } from "@curved/bytes";
import type { GridFromMeshOptions, GridSeries } from "@curved/functions";
import type { GmshTags } from "@curved/io-gmsh4";
import type { OutputOptions, Progress } from "./options.js";
import type { Series } from "./steps.js";

/** A file format that Curved knows. */
export interface GridFormat {
  /** Stable, as in the JSON of `curved info`. */
  readonly name: string;
  /** For people. */
  readonly title: string;
  /** Those that it is usually read from, without the dot. The content decides, though. */
  readonly extensions: readonly string[];
  /** The extensions that it is written to. */
  readonly outputs: readonly string[];
}

/** A file that another refers to. */
export interface Reference {
  /** From the other's folder, as the option `siblings` is asked for it. */
  path: string;
  /** False if it has no part of the mesh, so that an empty file would do. */
  needed: boolean;
}

/** What to write. */
export interface Output {
  series: Series;
  options: OutputOptions;
  /** Fills as the file is written. */
  warnings: string[];
  onProgress?: Progress;
}

/** The code that writes a format. */
export interface Writer {
  write(path: string | URL, extension: string, output: Output): Promise<void>;
  encode(output: Output): Promise<EncodeResult["bytes"]>;
  /** Writes a file of this format again, cell by cell, without making a grid. */
  copy?(file: InputFile, path: string | URL, options: OutputOptions): Promise<WriteResult>;
}

/** What a format can be written as. */
export interface Writing {
  encodings: readonly string[];
  precisions: readonly string[];
  versions?: readonly string[];
  highestOrder?: number;
  /** The extensions whose files may come in pieces. */
  inPieces?: readonly string[];
  load(): Promise<Writer>;
}

export interface Format extends GridFormat {
  /** Tells the format from the start of a file's text. Without it, `InputFile.format` gives the name. */
  signature?: RegExp;
  read(file: InputFile, options: GridFromMeshOptions): Promise<GridSeries & Partial<GmshTags>>;
  /** Whether all time steps of a file share one grid. */
  steady?: boolean;
  /** The other files that a file needs. */
  references?(file: InputFile): Promise<Reference[]>;
  writing?: Writing;
}

function scan(name: string): Format {
  return {
    name,
    title: name.toUpperCase(),
    extensions: [name],
    outputs: [],
    read: async (file, options) => ({
      ...(await (await import("@curved/io-scan")).readScan(file, options)),
      steps: [],
    }),
  };
}

/** All formats. A package is loaded only when a file needs it. Of several files, the earlier extension is opened. */
export const formats: readonly Format[] = [
  {
    name: "vtk",
    title: "VTK XML",
    extensions: ["pvd", "pvtu", "pvtp", "vtu", "vtp"],
    outputs: ["vtu", "pvtu", "pvd"],
    read: async (file, options) => (await import("@curved/io-vtk")).readVtk(file, options),
    async references(file) {
      const paths = await (await import("@curved/io-vtk")).vtkReferences(file);
      for (const path of paths) {
        const part = await file.sibling(path);
        if (formatOf(part).name !== "vtk-legacy") part.format(["vtk"]);
      }
      return paths.map((path) => ({ path, needed: true }));
    },
    writing: {
      encodings: ["zlib", "raw", "binary", "base64", "base64-zlib", "ascii"],
      precisions: ["Float64", "Float32"],
      inPieces: ["pvtu", "pvd"],
      load: () => import("./writers/vtk.js"),
    },
  },
  {
    name: "vtk-legacy",
    title: "legacy VTK",
    extensions: ["vtk"],
    outputs: [],
    signature: /^#\s*vtk\s+DataFile/i,
    read: async (file, options) => (await import("@curved/io-vtk")).readVtk(file, options),
  },
  {
    name: "abaqus",
    title: "Abaqus",
    extensions: ["inp"],
    outputs: ["inp"],
    // The solvers pass over a title above the first keyword.
    signature:
      /^(?:\*[* \t]*[a-z]|\*\*|(?![$<#]|solid|ply)[^*\0]{0,400}[\r\n][ \t]*\*(?:heading|node|part|include)\b)/i,
    read: async (file, options) => ({
      ...(await (await import("@curved/io-abaqus")).readAbaqus(file, options)),
      steps: [],
    }),
    references: async (file) => (await import("@curved/io-abaqus")).abaqusReferences(file),
    writing: { encodings: ["ascii"], precisions: ["Float64"], load: () => import("./writers/abaqus.js") },
  },
  {
    name: "gmsh",
    title: "Gmsh",
    extensions: ["msh", "msh2", "msh4"],
    outputs: ["msh"],
    read: async (file, options) => (await import("@curved/io-gmsh4")).readGmsh(file, options),
    steady: true,
    writing: {
      encodings: ["ascii", "binary"],
      precisions: ["Float64"],
      versions: ["4.1", "2.2"],
      highestOrder: 10,
      load: () => import("./writers/gmsh.js"),
    },
  },
  ...["stl", "obj", "ply", "off"].map(scan),
];

/** The formats that {@link readGrid} and {@link writeGrid} know. */
export const gridFormats: readonly GridFormat[] = formats;

/** As much of a file as any signature needs. */
const HEAD_BYTES = 512;

/** The format of a file, told by its content. */
export function formatOf(file: InputFile): Format {
  const head = file.isBinaryStl ? "" : new TextDecoder("latin1").decode(file.bytes.subarray(0, HEAD_BYTES));
  const signed = formats.find(({ signature }) => signature?.test(head));
  const name = signed?.name ?? file.format();
  return formats.find((format) => format.name === name) as Format;
}
