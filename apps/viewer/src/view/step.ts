import { certifyGrid, type Grid, type GridCertificate } from "@curved/grid";
import { type Field, fieldsOf } from "../model/fields.js";
import type { Snapshot } from "../model/model.js";
import type { Progress } from "../protocol.js";

/** Steps may share their grid. */
const certificates = new WeakMap<Grid, GridCertificate>();

/** The grid and fields of one time step. */
export class Step {
  readonly index: number;
  readonly grid: Grid;
  readonly fields: Map<string, Field>;
  readonly warnings: string[];
  readonly #progress: Progress;

  constructor(index: number, snapshot: Snapshot, progress: Progress) {
    this.index = index;
    this.grid = snapshot.grid;
    this.fields = fieldsOf(snapshot);
    this.warnings = snapshot.warnings;
    this.#progress = progress;
  }

  /** Whether the drawn faces or curves can bend at all. */
  get hasCurvature(): boolean {
    const { order, dimension, worldDimension } = this.grid;
    return order !== 1 && dimension > 0 && Math.min(dimension, 2) < worldDimension;
  }

  get certificate(): GridCertificate {
    let certificate = certificates.get(this.grid);
    if (!certificate) {
      this.#progress("Checking the elements");
      certificate = certifyGrid(this.grid);
      certificates.set(this.grid, certificate);
    }
    return certificate;
  }
}
