import { measure } from "@curved/grid";
import type { RepairedGrid, Repairs, WallDistance } from "@curved/meshing";
import { printJson, printNote, printResult } from "@curved/terminal";
import { nameFaults, verdict } from "./faults.js";
import { counted, describeElements, formatFacts, MEASURES, rounded, some } from "./words.js";

/** What `curve`, `optimize` or `mesh` has made. */
export interface Outcome extends RepairedGrid {
  path: string;
  written: boolean;
  /** False gives the exit status 1. */
  succeeded: boolean;
  /** The valid elements that are of little use. */
  poor?: number[];
}

/** Figures beyond those that every outcome has. */
export interface Details {
  measure?: number;
  json?: object;
  facts?: [string, string][];
  /** The lowest scaled Jacobian of the input. */
  before?: number;
}

export function distanceJson({ largest, nodes, position }: WallDistance): object {
  return { distance: largest, nodeDistance: nodes, distancePosition: position };
}

/** The status, with whatever was given up or changed to reach it. */
function headline({
  certificate: { status, invalid, undecided },
  repairs: { relaxed, maxShift, added },
  poor = [],
}: Outcome): string {
  const isSingular =
    status === "invalid" && undecided.length === 0 && invalid.every(({ reason }) => reason === "singular");
  return [
    isSingular ? `valid but for ${counted(invalid.length, "singular element")}` : status,
    relaxed.length > 0 &&
      `but curving was given up in ${counted(relaxed.length, "element")}, by up to ${rounded(maxShift, 3)}`,
    poor.length > 0 && `${relaxed.length > 0 ? "and" : "but"} with ${counted(poor.length, "poor element")}`,
    added > 0 && `with ${counted(added, "element")} added by splitting`,
  ]
    .filter(Boolean)
    .join(", ");
}

export function noteRepairs({
  found,
  reoriented,
  added,
  relaxed,
  maxShift,
  moved = 0,
}: Repairs & { moved?: number }): void {
  const steps = [
    reoriented > 0 && `turned over ${counted(reoriented, "element")}`,
    moved > 0 && `moved nodes of ${counted(moved, "element")}`,
    added > 0 && `refined locally, which added ${counted(added, "element")}`,
    relaxed.length > 0 &&
      `relaxed the curving of ${counted(relaxed.length, "element")} (${some(relaxed, 5)}) by up to ${rounded(maxShift, 3)}`,
  ].filter(Boolean);
  const aim = found > 0 ? `repair ${counted(found, "tangled element")}` : "improve the elements";
  if (steps.length > 0) printNote(`To ${aim}: ${steps.join("; ")}`);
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
    printJson({
      written,
      ...counts,
      measure: size,
      ...details.json,
      ...verdict(certificate),
      curvingGivenUp: repairs.relaxed.length > 0,
      repairs,
      poor: outcome.poor,
    });
  } else if (written) {
    const facts = formatFacts([
      ["elements", describeElements(grid)],
      [MEASURES[dimension], rounded(size, 8)],
      ...(details.facts ?? []),
      [
        "scaled Jacobian",
        `${rounded(certificate.worst.scaledJacobian, 4)} at worst${details.before === undefined ? "" : `, from ${rounded(details.before, 4)}`}`,
      ],
    ]);
    printResult(`${path}: ${headline(outcome)}\n${facts}`);
  }
}
