import { quote } from "@curved/bytes";
import { VtkFile } from "./vtk-file.js";
import type { XmlElement } from "./xml.js";

function numbersOf(file: VtkFile, element: XmlElement, attribute: string): number[] {
  const words = element.attributes.get(attribute)?.match(/\S+/g) ?? [];
  const bad = words.find((word) => !Number.isFinite(Number(word)));
  if (bad !== undefined) throw file.error(element, `${attribute} has ${quote(bad)}, which is no number.`);
  return words.map(Number);
}

/** The times of a file that holds several steps itself, or none. */
export function timeValues(file: VtkFile): number[] {
  return numbersOf(file, file.dataSet, "TimeValues");
}

/** An element without the arrays of other steps. An array that a step does not have stays as it last was. */
function elementAt(file: VtkFile, element: XmlElement, step: number): XmlElement {
  const latest = new Map<string | undefined, { array: XmlElement; since: number }>();
  const isTimed = ({ attributes }: XmlElement): boolean => Boolean(attributes.get("TimeStep")?.trim());
  const keyOf = ({ attributes }: XmlElement): string | undefined =>
    element.name === "Points" ? "" : attributes.get("Name");
  for (const array of element.children.filter(isTimed)) {
    const since = numbersOf(file, array, "TimeStep").reduce((last, s) => (s <= step ? Math.max(last, s) : last), -1);
    if (since > (latest.get(keyOf(array))?.since ?? -1)) latest.set(keyOf(array), { array, since });
  }
  const children = element.children.filter((child) => !isTimed(child) || latest.get(keyOf(child))?.array === child);
  return {
    ...element,
    children: children.map((child) => (child.children.length > 0 ? elementAt(file, child, step) : child)),
  };
}

/** The file as if it held one of its `TimeValues` alone. */
export function fileAt(file: VtkFile, step: number): VtkFile {
  return new VtkFile(file.input, elementAt(file, file.root, step));
}
