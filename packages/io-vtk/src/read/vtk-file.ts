import { type InputFile, quote } from "@curved/bytes";
import type { CurvedError, ErrorCode } from "@curved/core";
import { FORMAT } from "../conventions.js";
import { childrenOf, parseXml, type XmlElement } from "./xml.js";

/** A file may spell out this many numbers, and so many more for each of its bytes. */
const FREE_NUMBERS = 2 ** 25;
const NUMBERS_PER_BYTE = 64;

/** A VTK XML file's elements, and what its root says about all its arrays. */
export class VtkFile {
  readonly input: InputFile;
  readonly root: XmlElement;
  /** Such as "UnstructuredGrid". */
  readonly type: string;
  /** The element that is named after the type. */
  readonly dataSet: XmlElement;
  #numbersLeft: number;

  #warnings: string[] = [];

  /** `root` is given for one time step of a file that is parsed already. */
  constructor(input: InputFile, root?: XmlElement) {
    input.format(["vtk"]);
    this.input = input;
    this.root = root ?? parseXml(input);
    this.type = this.root.attributes.get("type") ?? this.root.children[0]?.name ?? "";
    this.dataSet = this.child(this.root, this.type);
    this.#numbersLeft = FREE_NUMBERS + NUMBERS_PER_BYTE * input.bytes.length;
  }

  /** Whether Lagrange hexahedra have the node order of versions below 2.1. */
  get isLegacy(): boolean {
    const [major = 0, minor = 0] = (this.root.attributes.get("version") ?? "")
      .split(".")
      .map((n) => Number.parseInt(n, 10) || 0);
    return major < 2 || (major === 2 && minor < 1);
  }

  /** The version of Curved's conventions, or 0 if another program wrote the file. */
  get curvedFormat(): number {
    return this.count(this.root, FORMAT.attribute, 0);
  }

  error(element: XmlElement, message: string, code?: ErrorCode): CurvedError {
    return this.input.error(message, element.position, code);
  }

  /** Notes an array that is longer than its piece needs. VTK reads its start, and so does Curved. */
  noteSurplus(array: string, needed: number): void {
    this.#warnings.push(`Only the first ${needed} numbers of ${array} are read: its piece has no place for the rest`);
  }

  takeWarnings(): string[] {
    return this.#warnings.splice(0);
  }

  child(element: XmlElement, name: string): XmlElement {
    const [child] = childrenOf(element, name);
    if (child) return child;
    throw this.error(element, `<${element.name}> has no element ${quote(name)}.`);
  }

  attribute(element: XmlElement, name: string): string {
    const value = element.attributes.get(name);
    if (value !== undefined) return value;
    throw this.error(element, `<${element.name}> has no attribute ${name}.`);
  }

  /** An attribute that is a whole number from 0. Without a `fallback` it is required. */
  count(element: XmlElement, name: string, fallback?: number): number {
    if (fallback !== undefined && !element.attributes.get(name)?.trim()) return fallback;
    const text = this.attribute(element, name);
    if (/^\s*\+?\d+\s*$/.test(text)) return Number(text);
    throw this.error(element, `${name} is ${quote(text)}, which is no whole number.`);
  }

  /** An attribute with one of a few values, in any letter case. The first is the default. */
  choice<T extends string>(element: XmlElement, name: string, choices: readonly T[]): T {
    const text = element.attributes.get(name)?.trim() || choices[0];
    const found = choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
    if (found !== undefined) return found;
    throw this.error(element, `${name} is ${quote(text)}, and not one of ${choices.join(", ")}.`);
  }

  /** Books numbers before they are unpacked, so that a small file cannot fill the memory. */
  spend(element: XmlElement, numbers: number): void {
    this.#numbersLeft -= numbers;
    if (this.#numbersLeft >= 0) return;
    const limit = `${FREE_NUMBERS} numbers plus ${NUMBERS_PER_BYTE} for each byte of the file`;
    throw this.error(element, `the data unpacks to more than ${limit}. Save it without compression.`, "LIMIT_EXCEEDED");
  }
}
