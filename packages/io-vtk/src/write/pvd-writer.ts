import { type WriteResult, writeOutput } from "@curved/bytes";
import { CurvedError, warnOfUnknownOptions } from "@curved/core";
import type { Grid } from "@curved/grid";
import { type Place, placeOf } from "./paths.js";
import { GRID_OPTIONS, READ_KEYS, type WriteVtkOptions, writeVtk } from "./write-vtk.js";
import { attributes, fileStart } from "./xml-text.js";

/** Writes a time series: a file for each step, and a `.pvd` file that is valid after every one. */
export class PvdWriter {
  readonly #path: string | URL;
  readonly #place: Place;
  readonly #options: WriteVtkOptions;
  readonly #steps = new Map<number, string>();
  #started = 0;
  #listed: Promise<unknown> = Promise.resolve();

  /** The steps of `flow.pvd` are `flow-00000.vtu` and so on, beside it. `options` apply to every step. */
  constructor(path: string | URL, options: Omit<WriteVtkOptions, "time"> = {}) {
    warnOfUnknownOptions("PvdWriter", options, [...GRID_OPTIONS, "pieces"], READ_KEYS);
    this.#path = path;
    this.#place = placeOf(path);
    this.#options = options;
    if (this.#place.extension !== "pvd") {
      throw new CurvedError("INVALID_ARGUMENT", `A time series needs the extension .pvd, unlike ${path}`);
    }
  }

  /** Adds the grid and fields as they are now. A step at the time of an earlier one takes its place. */
  async write(time: number, grid: Grid, options: Omit<WriteVtkOptions, "time"> = {}): Promise<WriteResult> {
    warnOfUnknownOptions("PvdWriter.write", options, [...GRID_OPTIONS, "pieces"], READ_KEYS);
    if (!Number.isFinite(time)) {
      throw new CurvedError("INVALID_ARGUMENT", "A step needs a finite time first: write(time, grid, options)");
    }
    const all = { ...this.#options, ...options, time };
    const extension = (all.pieces ?? 1) > 1 ? "pvtu" : "vtu";
    const { name, path } = this.#place.beside(`-${`${this.#started++}`.padStart(5, "0")}.${extension}`);
    const written = writeVtk(path, grid, all);
    const listed = Promise.allSettled([written, this.#listed]).then(async () => {
      const result = await written;
      this.#steps.set(time, name);
      await writeOutput(this.#path, (sink) => sink.write(this.#text()));
      return result;
    });
    this.#listed = listed;
    return listed;
  }

  #text(): string {
    const steps = [...this.#steps].sort(([a], [b]) => a - b);
    const lines = steps.map(([timestep, file]) => `<DataSet${attributes({ timestep, part: 0, file })}/>\n`);
    return `${fileStart("Collection")}<Collection>\n${lines.join("")}</Collection>\n</VTKFile>\n`;
  }
}
