import { measure } from "@curved/grid";
import type { RepairedGrid, Repairs } from "@curved/meshing";
import { printJson, printNote, printResult } from "@curved/terminal";
import { nameFaults, verdict } from "./faults.js";
import { counted, describeElements, formatFacts, MEASURES, rounded, some } from "./words.js";

/** What `curve` or `mesh` has made. */
export interface Outcome extends RepairedGrid {
  path: string;
  written: boolean;
  /** False gives the exit status 1. */
  succeeded: boolean;
}

/** Figures beyond those that every outcome has. */
export interface Details {
  measure?: number;
  json?: object;
  facts?: [string, string][];
}

export function noteRepairs({ found, reoriented, added, relaxed, maxShift }: Repairs): void {
  const steps = [
    reoriented > 0 && `turned over ${counted(reoriented, "element")}`,
    added > 0 && `refined locally, which added ${counted(added, "element")}`,
    relaxed.length > 0 &&
      `relaxed the curving of ${counted(relaxed.length, "element")} (${some(relaxed, 5)}) by up to ${rounded(maxShift, 3)}`,
  ].filter(Boolean);
  if (steps.length > 0) printNote(`To repair ${counted(found, "tangled element")}: ${steps.join("; ")}`);
  else if (found > 0) printNote(`Found ${counted(found, "tangled element")}`);
}

/** Prints the result and what is wrong with it, and sets the exit status. */
export function reportOutcome(outcome: Outcome, json: boolean | undefined, details: Details = {}): void {
  const { path, written, succeeded, grid, certificate, repairs } = outcome;
  const { dimension, worldDimension, order } = grid;
  for (const line of nameFaults(grid, certificate)) printNote(`Not valid: ${line}`);
  if (!succeeded) process.exitCode = 1;
  if (!written) printNote(`${path} is not written. Give --force to write it all the same`);
  const size = details.measure ?? measure(grid, { degree: 2 * (order ?? 1) + 2 });
  if (json) {
    const counts = { dimension, worldDimension, order, elements: grid.size(), vertices: grid.size(dimension) };
    printJson({ written, ...counts, measure: size, ...details.json, ...verdict(certificate), repairs });
  } else if (written) {
    const facts = formatFacts([
      ["elements", describeElements(grid)],
      [MEASURES[dimension], rounded(size, 8)],
      ...(details.facts ?? []),
      ["scaled Jacobian", `${rounded(certificate.worst.scaledJacobian, 4)} at worst`],
    ]);
    printResult(`${path}: ${certificate.status}\n${facts}`);
  }
}
