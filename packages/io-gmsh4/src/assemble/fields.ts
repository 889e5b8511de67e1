import { type InputFile, quote, TagMap } from "@curved/bytes";
import type { MeshField } from "@curved/functions";
import type { Content, DataSection } from "../parse/content.js";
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

/** Names the views. One that shares its title with others of its location gets "u (2)", "u (3)" and so on. */
function viewNamer(sections: DataSection[], warnings: string[]): (section: DataSection) => string {
  const titleOf = ({ name }: DataSection): string => name || "data";
  const titles = new Set(sections.map(titleOf));
  const names = new Map<string, string>();
  const copies = new Map<string, number>();
  const repeats = new Map<string, { tags: Float64Array; count: number }>();
  return (section) => {
    const { location, components, step, time, partition, tags } = section;
    const title = titleOf(section);
    // Values for the very same places and time belong to another view, and others to another part of the same.
    const slot = `${location} ${components} ${step} ${time} ${partition} ${tags.length} ${tags[0]} ${title}`;
    const earlier = repeats.get(slot);
    const isAgain = earlier?.tags.every((tag, i) => tag === tags[i]);
    const repeat = earlier && isAgain ? ++earlier.count : 0;
    if (!earlier) repeats.set(slot, { tags, count: 0 });
    const view = `${location} ${components} ${repeat} ${title}`;
    if (!names.has(view)) {
      const among = `${location === "cell"} ${title}`;
      let copy = (copies.get(among) ?? 0) + 1;
      const isSecond = copy === 2;
      while (copy > 1 && titles.has(`${title} (${copy})`)) copy++;
      copies.set(among, copy);
      names.set(view, copy === 1 ? title : `${title} (${copy})`);
      if (isSecond)
        warnings.push(`Several fields are called ${quote(title)}: one is now ${quote(`${title} (${copy})`)}`);
    }
    return names.get(view) as string;
  };
}

/**
 * Gives the snapshots the file's step numbers, and sorts them so. Each view counts its own steps, so those of one time
 * form a step, unless a view has several then, as for eigenmodes. Times that fall stay in the order of their steps.
 */
function inSteps(all: Snapshot[]): Snapshot[] {
  // Two writers' sums of time steps differ by rounding.
  const timeKey = ({ time }: Snapshot): string => time.toPrecision(14);
  const [last, seen, repeated] = [new Map<string, number>(), new Set<string>(), new Set<string>()];
  let rises = true;
  for (const snapshot of all.sort((a, b) => a.step - b.step || a.time - b.time)) {
    const view = `${snapshot.location} ${snapshot.name}`;
    rises &&= snapshot.time >= (last.get(view) ?? -Infinity);
    last.set(view, snapshot.time);
    if (seen.has(`${timeKey(snapshot)} ${view}`)) repeated.add(timeKey(snapshot));
    seen.add(`${timeKey(snapshot)} ${view}`);
  }
  const steps = new Map<string, Snapshot[]>();
  for (const snapshot of all) {
    const key = repeated.has(timeKey(snapshot)) ? `${timeKey(snapshot)} ${snapshot.step}` : timeKey(snapshot);
    if (!steps.has(key)) steps.set(key, []);
    steps.get(key)?.push(snapshot);
  }
  const ordered = [...steps.values()];
  if (rises) ordered.sort(([a], [b]) => a.time - b.time);
  return ordered.flatMap((members, step) => members.map((member) => ({ ...member, step, time: members[0].time })));
}

/** The data sections by field and time step, in the order of time. */
export function snapshots(
  file: InputFile,
  content: Content,
  cells: Cells,
  nodes: TagMap,
  warnings: string[],
): Snapshot[] {
  const nameOf = viewNamer(content.data, warnings);
  const found = new Map<string, Snapshot>();
  let elements: TagMap | undefined;
  for (const section of content.data) {
    const { location, components, step, time, tags } = section;
    const name = nameOf(section);
    if (location !== "point") elements ??= mapElements(file, content, cells, section);
    const map = location === "point" ? nodes : (elements as TagMap);
    const places = new Int32Array(tags.length);
    map.indicesOf(tags, tags.length, places);
    if (location !== "point")
      for (let i = 0; i < places.length; i++) if (places[i] >= 0) places[i] = cells.cellOf[places[i]];
    const stray = places.indexOf(-1);
    if (stray >= 0) {
      const what = location === "point" ? "node" : "element";
      warnings.push(`Field ${quote(name)} has values for ${what}s that the file lacks, such as ${what} ${tags[stray]}`);
    }
    const key = `${step} ${time} ${location} ${name}`;
    const snapshot = found.get(key) ?? {
      name,
      location,
      components,
      step,
      time,
      parts: [],
    };
    snapshot.parts.push({ section, places });
    found.set(key, snapshot);
  }
  return inSteps([...found.values()]);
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
