import { isLittleEndian } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import { FORMAT } from "../conventions.js";

/** What XML 1.0 cannot hold, even as a reference. */
const ILLEGAL = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Attributes, each with a space before it. Those that are undefined are left out. */
export function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([key, value]) => {
      if (value === undefined) return "";
      if (ILLEGAL.test(`${value}`)) {
        throw new CurvedError("INVALID_ARGUMENT", `XML cannot hold a character of ${JSON.stringify(value)}: rename it`);
      }
      return ` ${key}="${`${value}`.replace(/[&<>"\t\n\r]/g, (c) => entities[c] ?? `&#${c.charCodeAt(0)};`)}"`;
    })
    .join("");
}

/** Version 2.2 tells VTK that Lagrange hexahedra are in its present node order. meshio takes none above 1.0. */
export function fileStart(
  type: string,
  { compressed, hasLagrangeHexahedra }: { compressed?: boolean; hasLagrangeHexahedra?: boolean } = {},
): string {
  const root = attributes({
    type,
    version: hasLagrangeHexahedra ? "2.2" : "1.0",
    byte_order: isLittleEndian ? "LittleEndian" : "BigEndian",
    header_type: "UInt64",
    compressor: compressed ? "vtkZLibDataCompressor" : undefined,
    [FORMAT.attribute]: FORMAT.version,
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile${root}>\n`;
}
