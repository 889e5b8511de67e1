import type { Sink } from "@curved/bytes";
import { cellTypes } from "../cells/cell-types.js";
import { OWN_COMPONENTS } from "../conventions.js";
import { type OutputArray, writeAscii, writeBinary } from "./encode-array.js";
import type { Piece } from "./piece.js";
import { attributes, fileStart } from "./xml-text.js";

/** The ways to store numbers. `raw` and `zlib` append them to the XML as bytes; the others are valid XML. */
export const vtkEncodings = ["ascii", "base64", "base64-zlib", "raw", "zlib"] as const;

export type VtkEncoding = (typeof vtkEncodings)[number];

function describe({ type, name, components, ownComponents }: OutputArray): string {
  return attributes({ type, Name: name, NumberOfComponents: components, [OWN_COMPONENTS]: ownComponents });
}

/** Marks the first scalar, vector and tensor, which ParaView then offers by default. */
function active(arrays: OutputArray[]): string {
  const first = (size: number): string | undefined => arrays.find(({ components }) => components === size)?.name;
  return attributes({ Scalars: first(1), Vectors: first(3), Tensors: first(9) });
}

function hasLagrangeHexahedra({ cells: [, , types] }: Piece): boolean {
  return types.values.includes(cellTypes.hexahedron.lagrange as number);
}

/** An offset is patched in once it is known, so it has a fixed width. */
function offsetText(offset: number): string {
  return `"${offset}"`.padEnd(16);
}

export async function writeVtu(sink: Sink, piece: Piece, encoding: VtkEncoding): Promise<void> {
  const compressed = encoding.endsWith("zlib");
  const format = encoding === "ascii" ? "ascii" : encoding.startsWith("base64") ? "binary" : "appended";
  const appended: [OutputArray, offsetAt: number][] = [];
  const section = async (name: string, arrays: OutputArray[], more: string = ""): Promise<void> => {
    await sink.write(`<${name}${more}>\n`);
    for (const array of arrays) {
      const NumberOfTuples = name === "FieldData" ? array.values.length : undefined;
      await sink.write(`<DataArray${describe(array)}${attributes({ NumberOfTuples, format })}`);
      if (format === "appended") {
        appended.push([array, sink.position + " offset=".length]);
        await sink.write(` offset=${offsetText(0)}/>\n`);
        continue;
      }
      await sink.write(">\n");
      await (format === "ascii" ? writeAscii(sink, array) : writeBinary(sink, array, true, compressed));
      await sink.write(format === "ascii" ? "</DataArray>\n" : "\n</DataArray>\n");
    }
    await sink.write(`</${name}>\n`);
  };
  await sink.write(
    `${fileStart("UnstructuredGrid", { compressed, hasLagrangeHexahedra: hasLagrangeHexahedra(piece) })}<UnstructuredGrid>\n`,
  );
  if (piece.fieldData.length > 0) await section("FieldData", piece.fieldData);
  const sizes = { NumberOfPoints: piece.points.values.length / 3, NumberOfCells: piece.cells[2].values.length };
  await sink.write(`<Piece${attributes(sizes)}>\n`);
  await section("PointData", piece.pointData, active(piece.pointData));
  await section("CellData", piece.cellData, active(piece.cellData));
  await section("Points", [piece.points]);
  await section("Cells", piece.cells);
  await sink.write("</Piece>\n</UnstructuredGrid>\n");
  if (format === "appended") {
    await sink.write('<AppendedData encoding="raw">\n_');
    const start = sink.position;
    // Last array first. meshio looks for the first tag with each offset, and then gives that tag another offset, which
    // may be that of an array to come. In this order the tags that it has changed stand behind the one that it wants.
    for (const [array, offsetAt] of appended.toReversed()) {
      await sink.patch(offsetAt, offsetText(sink.position - start));
      await writeBinary(sink, array, false, compressed);
    }
    await sink.write("\n</AppendedData>\n");
  }
  await sink.write("</VTKFile>\n");
}

/** The index of pieces that have the arrays of `whole`. */
export function pvtuText(whole: Piece, sources: string[]): string {
  const section = (name: string, arrays: OutputArray[], more: string = ""): string =>
    `<${name}${more}>\n${arrays.map((array) => `<PDataArray${describe(array)}/>\n`).join("")}</${name}>\n`;
  return [
    fileStart("PUnstructuredGrid", { hasLagrangeHexahedra: hasLagrangeHexahedra(whole) }),
    '<PUnstructuredGrid GhostLevel="0">\n',
    section("PPointData", whole.pointData, active(whole.pointData)),
    section("PCellData", whole.cellData, active(whole.cellData)),
    section("PPoints", [whole.points]),
    ...sources.map((Source) => `<Piece${attributes({ Source })}/>\n`),
    "</PUnstructuredGrid>\n</VTKFile>\n",
  ].join("");
}
