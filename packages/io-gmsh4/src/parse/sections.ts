import type { TagMap } from "@curved/bytes";
import { type InputFile, quote } from "@curved/bytes";
import { Content } from "./content.js";
import { readData, readScheme } from "./data.js";
import { readElementBlocks, readElementList } from "./elements.js";
import { readEntities, readGhostElements, readOverlaps, readPeriodic, readPhysicalNames } from "./model.js";
import { MshReader } from "./msh-reader.js";
import { dropKnownNodes, mapNodes, readNodeBlocks, readNodeList } from "./nodes.js";

function skipSection(reader: MshReader, name: string): void {
  const start = reader.position;
  for (let at = reader.find("$E"); at >= 0; at = reader.find("$E")) {
    reader.position = at;
    if (reader.accept(`$End${name}`)) return;
    reader.position++;
  }
  throw reader.file.error(`the section ${quote(`$${name}`)} does not end. The file may be cut short.`, start);
}

/** Reads every section of a file. */
export function readSections(file: InputFile): { content: Content; nodes: TagMap } {
  const reader = new MshReader(file);
  const content = new Content();
  let nodes: TagMap | undefined;
  const readNodes = (parametric: boolean): void => {
    const before = content.nodeTags.length;
    if (reader.version < 4) readNodeList(reader, content, parametric);
    else readNodeBlocks(reader, content);
    // Gmsh repeats the mesh for each view that it appends.
    if (nodes && dropKnownNodes(reader, content, nodes, before) > 0) nodes = mapNodes(reader, content);
  };
  const readElements = (): void => {
    nodes ??= mapNodes(reader, content);
    content.version = reader.version;
    (reader.version < 4 ? readElementList : readElementBlocks)(reader, content, nodes);
  };
  const sections = new Map<string, () => void>(
    Object.entries({
      MeshFormat: () => reader.readHeader(),
      PhysicalNames: () => readPhysicalNames(reader, content),
      Entities: () => readEntities(reader, content, false),
      PartitionedEntities: () => readEntities(reader, content, true),
      NOD: () => readNodes(false),
      Nodes: () => readNodes(false),
      ParametricNodes: () => readNodes(true),
      ELM: readElements,
      Elements: readElements,
      Periodic: () =>
        reader.version < 4 ? reader.asText(() => readPeriodic(reader, content)) : readPeriodic(reader, content),
      GhostElements: () => readGhostElements(reader, content),
      Overlaps2D: () => readOverlaps(reader, content),
      Overlaps3D: () => readOverlaps(reader, content),
      NodeData: () => readData(reader, content, "point"),
      ElementData: () => readData(reader, content, "cell"),
      ElementNodeData: () => readData(reader, content, "cellNode"),
      InterpolationScheme: () => readScheme(reader, content),
    }),
  );
  while (!reader.atEnd()) {
    // Gmsh passes over any line between sections.
    if (reader.bytes[reader.position] !== 36) {
      reader.skipLine();
      continue;
    }
    const name = reader.word().slice(1);
    if (name === "NOD") reader.version ||= 1;
    const read = sections.get(name);
    if (name.startsWith("End")) throw reader.error(`${quote(`$${name}`)} ends a section that has not begun.`);
    if (!read || (name === "Entities" && reader.version < 4)) {
      skipSection(reader, name);
      continue;
    }
    if (reader.version === 0 && name !== "MeshFormat") throw reader.error(`$MeshFormat must come before $${name}.`);
    read();
    reader.expect(`$End${name}`);
  }
  if (content.runs.length === 0) {
    const cause =
      content.data.length > 0
        ? "It has data alone: append it to its mesh"
        : "It may be cut short, or saved before meshing";
    throw file.error(`the file has no elements. ${cause}.`);
  }
  return { content, nodes: nodes as TagMap };
}
