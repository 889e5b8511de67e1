import { NumberList } from "@curved/bytes";
import type { CurvedError, ErrorCode } from "@curved/core";
import type { DeckType } from "../element-types.js";

/** Makes an error at the place of a keyword, for what shows only when the whole deck is known. */
export type Fail = (message: string, code?: ErrorCode) => CurvedError;

/** Elements of one type that follow each other. Those of a type that is not supported have numbers alone. */
export interface ElementRun {
  name: string;
  type: DeckType | undefined;
  /** The place of the first in the scope's `elementNumbers`. */
  first: number;
  count: number;
  /** The numbers of their nodes, or below 0 the complement of a place in the scope's `foreignNodes`. */
  nodes: NumberList<Int32Array>;
  /** The nodes that turn the cross-sections of beams, as they are written, by the places of these in the run. */
  sectionNodes: Map<number, string>;
  fail: Fail;
}

/** What one keyword adds to a set. */
export interface SetPart {
  /** How many parts of any set come before it in the deck. */
  position: number;
  numbers: NumberList<Int32Array>;
  ranges: { first: number; last: number; step: number }[];
  /** Other sets, or "instance.number". */
  names: string[];
  /** For a node set: the element set whose nodes it has. */
  elementSet?: string;
  /** The instance whose numbers and names these are. */
  instance?: string;
  fail: Fail;
}

export interface DeckSet {
  /** As it was first written. */
  name: string;
  parts: SetPart[];
  /** "internal" if Abaqus/CAE made it up, and "added" if Curved did. */
  origin?: "internal" | "added";
  /** Whether the order of its nodes counts. */
  isUnsorted?: boolean;
}

export interface DeckSurface {
  name: string;
  ofNodes: boolean;
  /** A number or a set, and the label of a face. */
  entries: { member: string; side: string; fail: Fail }[];
  /** With this, the members are other surfaces. */
  combine?: "UNION" | "INTERSECTION" | "DIFFERENCE";
  /** True if it is analytical, cropped or of another kind that the mesh does not give. */
  isForeign?: boolean;
}

/** A part, an instance, or the deck outside of these: each has its own numbers and names. Keys are in upper case. */
export class Scope {
  readonly name: string;
  readonly nodeNumbers: NumberList<Int32Array> = new NumberList(Int32Array);
  readonly points: NumberList<Float64Array> = new NumberList(Float64Array);
  readonly elementNumbers: NumberList<Int32Array> = new NumberList(Int32Array);
  readonly runs: ElementRun[] = [];
  /** Nodes of instances, as "instance.number". */
  readonly foreignNodes: string[] = [];
  readonly sets: Record<"node" | "element", Map<string, DeckSet>> = { node: new Map(), element: new Map() };
  readonly surfaces: Map<string, DeckSurface> = new Map();

  constructor(name: string) {
    this.name = name;
  }
}

/** Moves the point at `points[at..at + 3)`. */
export type Motion = (points: Float64Array, at: number) => void;

export interface Instance {
  /** What it defines itself. */
  scope: Scope;
  part: string;
  /** The numbers on its lines: a translation, then a rotation. */
  placement: number[][];
  fail: Fail;
}

/** What the keywords of a deck say, before it is put together. */
export class Deck {
  readonly root: Scope = new Scope("");
  readonly parts: Map<string, Scope> = new Map();
  readonly instances: Map<string, Instance> = new Map();
  /** The keywords that are no mesh, by their names. */
  readonly passedOver: Map<string, string> = new Map();
  assemblyName: string | undefined;
  /** The bytes of all its files. */
  size = 0;
}
