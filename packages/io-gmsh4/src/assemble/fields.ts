import { type InputFile, quote } from "@curved/bytes";
import type { MeshField } from "@curved/functions";
import type { Content, DataSection } from "../parse/content.js";
import { TagMap } from "../parse/tag-map.js";
import type { Cells } from "./cells.js";

/** One field at one time step. Partitions store it in several sections. */
export interface Snapshot {
  name: string;
  location: MeshField["location"];
  components: number;
  step: number;
  time: number;
  /** `places` has the point or cell of each entry, or -1. */
  parts: { section: DataSection; places: Int32Array }[];
}

/** The map from tags to elements. Only data needs those tags to be distinct. */
function mapElements(file: InputFile, content: Content, { cellOf }: Cells, { name, position }: DataSection): TagMap {
  const tags = content.elementTags.values();
  const map = new TagMap(tags);
  if (!map.repeats || tags.every((tag, e) => cellOf[map.indexOf(tag)] === cellOf[e])) return map;
  throw file.error(`the field ${quote(name)} is ambiguous: different elements have the same tag.`, position);
}

/** The data sections by field and time step, in the order of time. */
export function snapshots(
  file: InputFile,
  content: Content,
  cells: Cells,
  nodes: TagMap,
  warnings: string[],
): Snapshot[] {
  const names = new Map<string, string>();
  const copies = new Map<string, number>();
  const found = new Map<string, Snapshot>();
  let elements: TagMap | undefined;
  for (const section of content.data) {
    const { location, components, step, time, tags } = section;
    const title = section.name || "data";
    const field = `${location} ${components} ${title}`;
    if (!names.has(field)) {
      const among = `${location === "cell"} ${title}`;
      const copy = (copies.get(among) ?? 0) + 1;
      copies.set(among, copy);
      names.set(field, copy === 1 ? title : `${title} (${copy})`);
      if (copy > 1)
        warnings.push(`Several fields are called ${quote(title)}: one is now ${quote(`${title} (${copy})`)}`);
    }
    if (location !== "point") elements ??= mapElements(file, content, cells, section);
    const map = location === "point" ? nodes : (elements as TagMap);
    const places = new Int32Array(tags.length);
    map.indicesOf(tags, tags.length, places);
    if (location !== "point")
      for (let i = 0; i < places.length; i++) if (places[i] >= 0) places[i] = cells.cellOf[places[i]];
    const stray = places.indexOf(-1);
    if (stray >= 0) {
      const what = location === "point" ? "node" : "element";
      warnings.push(
        `Field ${quote(title)} has values for ${what}s that the file lacks, such as ${what} ${tags[stray]}`,
      );
    }
    const key = `${step} ${time} ${field}`;
    const snapshot = found.get(key) ?? {
      name: names.get(field) as string,
      location,
      components,
      step,
      time,
      parts: [],
    };
    snapshot.parts.push({ section, places });
    found.set(key, snapshot);
  }
  return [...found.values()].sort((a, b) => a.step - b.step || a.time - b.time);
}

/** Writes the values of `$NodeData` or `$ElementData` to their places. Later values replace earlier ones, as in Gmsh. */
export function scatter({ name, parts, components }: Snapshot, out: Float64Array, warnings: string[]): void {
  let replaced = false;
  for (const { section, places } of parts) {
    for (let i = 0; i < places.length; i++) {
      for (let c = 0; c < components && places[i] >= 0; c++) {
        const old = out[places[i] * components + c];
        const value = section.values[i * components + c];
        replaced ||= !Number.isNaN(old) && old !== value;
        out[places[i] * components + c] = value;
      }
    }
  }
  if (replaced) warnings.push(`Field ${quote(name)} has several values for one place and time: the last one counts`);
}

/** A warning if a field leaves out any of the points or cells that are `needed`. */
export function gapWarning({ name, parts, location }: Snapshot, needed: Int32Array, count: number): string[] {
  const given = new Uint8Array(count);
  for (const { places } of parts) for (let i = 0; i < places.length; i++) if (places[i] >= 0) given[places[i]] = 1;
  if (needed.every((place) => given[place] === 1)) return [];
  return [`Field ${quote(name)} has no values on some ${location === "point" ? "nodes" : "elements"}: they are NaN`];
}
