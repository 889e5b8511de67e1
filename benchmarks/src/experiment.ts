/** A table of a result, as text that is ready to show. The first row is the header. */
export interface ResultTable {
  caption: string;
  rows: string[][];
}

/** A file that an experiment wrote into the output folder. */
export interface ResultFile {
  /** Relative to the output folder. */
  name: string;
  description: string;
  /** For a grid or a series: the field that a view of it should start with. */
  field?: string;
}

/** What an experiment found. The terminal, `--json` and the report all show this. */
export interface ExperimentResult {
  title: string;
  /** What was computed and how to read it, a paragraph each. */
  notes: string[];
  /** What the user must see even with `--json`; it goes to stderr. */
  warnings?: string[];
  tables: ResultTable[];
  /** Plots as SVG documents. */
  plots: string[];
  files: ResultFile[];
  /** What `--json` prints. */
  json: unknown;
}
