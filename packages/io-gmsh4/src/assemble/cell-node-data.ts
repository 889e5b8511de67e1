import { type InputFile, quote } from "@curved/bytes";
import type { CellBlock } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { highestOrder } from "../element-kinds.js";
import type { DataSection } from "../parse/content.js";
import type { Cells } from "./cells.js";
import { type ElementFunctions, elementFunctions } from "./element-functions.js";

/** For each Lagrange node, the values that count there and their weights. */
type Weights = { columns: number[]; factors: number[] }[];

/** Evaluates `$ElementNodeData` at the Lagrange nodes of its cells. */
export class CellNodeData {
  readonly #file: InputFile;
  readonly #cells: Cells;
  readonly #runOf: Int32Array;
  readonly #functions = new Map<DataSection["schemes"], Map<string, ElementFunctions>>();
  readonly #weights = new Map<ElementFunctions, Weights>();

  constructor(file: InputFile, cells: Cells) {
    this.#file = file;
    this.#cells = cells;
    this.#runOf = new Int32Array(cells.count);
    for (const [r, { first, count }] of cells.runs.entries()) this.#runOf.fill(r, first, first + count);
  }

  /** Calls `visit` for each entry of a section whose cell, in `places`, exists. */
  #forEntries(
    section: DataSection,
    places: Int32Array,
    visit: (f: ElementFunctions, cell: number, at: number) => void,
  ): void {
    const { sizes, schemes, components } = section;
    const known = this.#functions.get(schemes) ?? new Map<string, ElementFunctions>();
    this.#functions.set(schemes, known);
    let last: { run: number; size: number; functions: ElementFunctions } | undefined;
    for (let i = 0, at = 0; i < places.length; at += sizes[i++] * components) {
      if (places[i] < 0) continue;
      const run = this.#runOf[places[i]];
      if (last?.run !== run || last.size !== sizes[i]) {
        const { kind } = this.#cells.runs[run];
        const key = `${kind.number} ${sizes[i]}`;
        const functions = known.get(key) ?? elementFunctions(kind, sizes[i], schemes);
        if (!functions) {
          const message = `${quote(section.name)} has ${sizes[i]} values on element ${section.tags[i]}, which fit no ${kind.type}.`;
          throw this.#file.error(message, section.position);
        }
        known.set(key, functions);
        last = { run, size: sizes[i], functions };
      }
      visit(last.functions, places[i], at);
    }
  }

  /** The Lagrange order that holds a section's functions, as far as Gmsh's own orders go. */
  order(section: DataSection, places: Int32Array): number {
    let order = 1;
    this.#forEntries(section, places, (functions) => {
      order = Math.max(order, functions.order);
    });
    if (order <= highestOrder("line")) return order;
    throw this.#file.error(
      `${quote(section.name)} has degree ${order}; the limit is 10.`,
      section.position,
      "LIMIT_EXCEEDED",
    );
  }

  /** Writes a section into the values of a field on `blocks`, which are the runs as complete cells. */
  fill(section: DataSection, places: Int32Array, blocks: CellBlock[], out: Float64Array): void {
    const { values, components } = section;
    const starts = [0];
    for (const [b, { nodes }] of blocks.entries()) starts.push(starts[b] + nodes.length);
    this.#forEntries(section, places, (functions, cell, at) => {
      const run = this.#runOf[cell];
      const weights = this.#weightsFor(functions, blocks[run]);
      let to = (starts[run] + (cell - this.#cells.runs[run].first) * weights.length) * components;
      for (const { columns, factors } of weights) {
        for (let c = 0; c < components; c++) {
          let sum = 0;
          for (let k = 0; k < columns.length; k++) sum += factors[k] * values[at + columns[k] * components + c];
          out[to++] = sum;
        }
      }
    });
  }

  #weightsFor(functions: ElementFunctions, { type, order }: CellBlock): Weights {
    let weights = this.#weights.get(functions);
    if (!weights) {
      // Without rounding noise, nodal values are copied exactly and a NaN stays at its node.
      weights = lagrangeBasis(type, order).nodes.map((x) => {
        const all = functions.values(x).map((w) => (Math.abs(w - Math.round(w)) < 1e-11 ? Math.round(w) : w));
        const columns = [...all.keys()].filter((column) => all[column] !== 0);
        return { columns, factors: columns.map((column) => all[column]) };
      });
      this.#weights.set(functions, weights);
    }
    return weights;
  }
}
