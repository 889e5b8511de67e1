/** A format that Curved reads. `vtk` is VTK XML of any kind. */
export type FileFormat = "gmsh" | "vtk" | "stl" | "obj" | "ply" | "off";

/** Each format's name for people, and the function that reads it. */
export const formats: Record<FileFormat, { title: string; reader: string }> = {
  gmsh: { title: "a Gmsh mesh", reader: "readGmsh" },
  vtk: { title: "a VTK XML file", reader: "readVtk" },
  stl: { title: "an STL file", reader: "readScan" },
  obj: { title: "an OBJ file", reader: "readScan" },
  ply: { title: "a PLY file", reader: "readScan" },
  off: { title: "an OFF file", reader: "readScan" },
};

const signatures: [RegExp, FileFormat][] = [
  [/^\$[A-Za-z]/, "gmsh"],
  [/^<(?:.*?<)??VTKFile[\s>]/s, "vtk"],
  [/^ply\s/i, "ply"],
  [/^solid/i, "stl"],
  [/^(?:ST)?C?N?4?n?OFF(?![A-Za-z])/, "off"],
  [/^(?:v[ \t]+[-+.\dni]|(?:v[tn]|mtllib|usemtl|[ogs])[ \t]+[^=\s]|[og]\s*?[\r\n])/, "obj"],
];

const foreign: [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer, not the mesh itself. Fetch the mesh with "git lfs pull"'],
  [/^(?:\.\.\/)*(?:\.git)?\/annex\/objects/, 'is a git-annex pointer. Fetch the mesh with "git annex get"'],
  [/^# vtk DataFile/i, "is a legacy VTK file. Read it with readGrid"],
  [/^\*(?:\*|heading|node|part|include)/i, "is an Abaqus or CalculiX deck. Read it with readGrid"],
  [/^\(\s*\d+[\s("]/, "is an ANSYS Fluent mesh, not a Gmsh mesh. Convert it first, with meshio for example"],
  [/^(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html)/i, "is a web page, not a mesh. Download the raw file"],
  [/^MFEM /, "is an MFEM mesh. Save it from MFEM as .vtu"],
  [/^ISO-10303-21/, "is a STEP model, not a mesh. Mesh it first, with Gmsh for example"],
];

const magic: [number[], string][] = [
  [[0x1f, 0x8b], "is compressed with gzip. Unpack it first"],
  [[0x50, 0x4b, 3, 4], "is a zip archive. Unpack it first"],
  [[0xfd, 0x37, 0x7a, 0x58, 0x5a], "is compressed with xz. Unpack it first"],
  [[0x42, 0x5a, 0x68], "is compressed with bzip2. Unpack it first"],
  [[0x28, 0xb5, 0x2f, 0xfd], "is compressed with zstd. Unpack it first"],
  [[0x89, 0x48, 0x44, 0x46], "is an HDF5 file. Save the mesh as .vtu or .msh"],
];

const geoScript =
  /^\s*(?:(?:Point|Line|Box|Sphere|Disk|Rectangle)\s*\([^)\n]*\)\s*=|SetFactory\s*\(|Merge\s+"|Mesh\.\w+\s*=)/m;

/** The starts of the files that may have binary data. */
const fullSignature =
  /^(?:\xef\xbb\xbf)?\s*(?:\$MeshFormat\s+\d|\$Comments\s|<\?xml\s|<VTKFile\s|# vtk DataFile|ply\s+(?:format|comment|obj_info)\s|\w*OFF\s+BINARY)/i;

/** Binary STL has no signature: an 80-byte comment, a count, then 50 bytes for each triangle. */
export function isBinaryStl(bytes: Uint8Array, name: string): boolean {
  if (bytes.length < 84) return false;
  const count = new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
  // A signature comes before a guess from the size. A comment may start with one word, though, as with "solid".
  if (fullSignature.test(headOf(bytes, 0, 80))) return false;
  if (bytes.length === 84 + 50 * count) return true;
  // One that is padded or cut short: only the name or the comment tells. UTF-16 text has a far larger "count".
  const named = /\.stl$/i.test(name) || /^solid|stl/i.test(headOf(bytes, 0, 80));
  const isUtf16 =
    bytes[81] === 0 && bytes[83] === 0 && bytes[80] > 0 && bytes[82] > 0 && bytes[79] === 0 && bytes[78] > 0;
  const signed = /^(?:\$MeshFormat|<\?xml|<VTKFile|ply\s|OFF\s)/.test(headOf(bytes, 0, 80));
  return named && bytes[83] === 0 && !isUtf16 && !signed && !magicOf(bytes);
}

function headOf(bytes: Uint8Array, start: number, length: number): string {
  return new TextDecoder("latin1").decode(bytes.subarray(start, start + length));
}

function magicOf(bytes: Uint8Array): string | undefined {
  return magic.find(([start]) => start.every((byte, i) => bytes[i] === byte))?.[1];
}

/** The start of the text after the `#` comments with which OBJ and OFF files may open. */
function afterComments(bytes: Uint8Array): number {
  let inComment = false;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] === 35) inComment = true;
    else if (bytes[i] === 10 || bytes[i] === 13) inComment = false;
    else if (!inComment && bytes[i] > 32) return i;
  }
  return bytes.length;
}

/** The format of normalised content, or the reason why it is none of ours. */
export function detectFormat(bytes: Uint8Array, name: string): FileFormat | { refusal: string } {
  if (bytes.length === 0) return { refusal: "is empty" };
  const start = headOf(bytes, 0, 512);
  const refusal = magicOf(bytes) ?? foreign.find(([pattern]) => pattern.test(start))?.[1];
  if (refusal) return { refusal };
  const head = headOf(bytes, afterComments(bytes), 8192);
  const format = signatures.find(([pattern]) => pattern.test(head))?.[1];
  if (format) return format;
  if (geoScript.test(head) || /\.geo$/i.test(name)) {
    return { refusal: 'is a Gmsh .geo script, not a mesh. Mesh it first, with "gmsh -2" or "gmsh -3"' };
  }
  if (/^\$MeshFormat/m.test(head)) return "gmsh";
  if (/^v(?:[ \t]+[-+.\deE]+){3}/m.test(head)) return "obj";
  // The keyword of an OFF file is optional.
  if (/\.off$/i.test(name) && /^\d+\s+\d+\s/.test(head)) return "off";
  return { refusal: "is in no format that Curved reads (Gmsh .msh, VTK, Abaqus .inp, STL, OBJ, PLY, OFF)" };
}
