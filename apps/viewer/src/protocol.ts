import type { Arrows } from "./drawing/arrows.js";
import type { Clip } from "./drawing/clip.js";
import type { Tessellation } from "./drawing/tessellate.js";

/** A file by the name under which others refer to it. Its content is a blob, or lies at a URL. */
export interface NamedFile {
  name: string;
  content: Blob | string;
  gzipped?: boolean;
}

/** What a page opens on: a file, followed by its pieces or time steps. */
export interface Launch {
  files: NamedFile[];
  field?: string;
}

export interface Recipe {
  formula: string;
  size: number;
  order: number;
  /** x₀, x₁, y₀, y₁, z₀, z₁. */
  box: number[];
}

/** Rows of a label and its text. */
export type Facts = [label: string, text: string][];

/** The colourings that come from the certificate. With these, faults are marked. */
export const CERTIFIED: readonly string[] = ["Validity", "Scaled Jacobian"];

/** A way to colour the grid. `components` names those that can be chosen. */
export interface Colouring {
  key: string;
  label: string;
  section: "Fields" | "Geometry" | "Groups";
  components: string[];
}

/** What one time step offers. */
export interface Contents {
  name: string;
  dimension: number;
  times: number[];
  facts: Facts;
  warnings: string[];
  colourings: Colouring[];
  vectorFields: string[];
}

/** The choices that the worker has to compute something for. */
export interface View {
  step: number;
  clip?: Clip;
  /** The key of a colouring. */
  colouring?: string;
  /** Default: the magnitude. */
  component?: number;
  /** The ends of the colour scale. Default: those of the values. */
  low?: number;
  high?: number;
  arrows?: string;
  nodes: boolean;
  reference: boolean;
  /** Leaves out the valid elements, if there are others. */
  faultsOnly?: boolean;
}

export interface Category {
  label: string;
  colour: string;
}

/** A scale of numbers; `beyond` tells for each end whether values pass it. */
export interface Scale {
  low: number;
  high: number;
  beyond: [boolean, boolean];
}

/** Stands for a place without a value, since NaN is not safe in a shader. */
export const NO_VALUE = -1e30;

export interface Colours {
  title: string;
  /** For each vertex, its place from 0 to 1 on the scale or among the categories. */
  values: Float32Array;
  legend: Scale | Category[];
  /** Edges or points that carry the colours in place of the shape. */
  carrier?: Tessellation;
}

/** What the certificate found, in drawn coordinates. */
export interface Faults {
  /** A point of each element that is not proved valid. */
  marks: Float32Array;
  /** The ball around the element with the lowest scaled Jacobian. */
  worst: { centre: number[]; reach: number };
}

/** All that is drawn; null is a layer that is switched off. */
export interface Layers {
  contents: Contents;
  shape: Tessellation;
  colours: Colours | null;
  arrows: (Arrows & { name: string }) | null;
  /** The ends of a curve's elements. */
  ends: Float32Array | null;
  nodes: Float32Array | null;
  reference: Tessellation | null;
  faults: Faults | null;
}

/** A point of a drawn cell, by the weights of the cell's vertices. */
export interface Hit {
  cell: number;
  weights: number[];
}

export interface Probe {
  title: string;
  facts: Facts;
  outline: Tessellation;
}

/** What the page asks of a worker. A worker holds one grid or series. */
export interface Service {
  open(input: NamedFile[] | Recipe): Promise<Contents>;
  /** The layers that differ from those of the last call. */
  draw(view: View): Promise<Partial<Layers>>;
  probe(hit: Hit): Promise<Probe>;
  save(format: "vtu" | "msh"): Promise<Uint8Array>;
}

export type Progress = (label: string, share?: number) => void;

export interface Call {
  id: number;
  method: keyof Service;
  argument: unknown;
}

export type Reply = { id: number; result: unknown } | { id: number; error: string } | { label: string; share?: number };
