import { formatPoint } from "@curved/core";
import { CellFunction } from "@curved/functions";
import { checkGrid, type Grid, type GridReport } from "@curved/grid";
import { printJson, printNote, printResult, showProgress } from "@curved/terminal";
import { readSeries } from "../files/read.js";
import { type Series, type Snapshot, single } from "../files/series.js";
import { targetOf, writeSeries } from "../files/write.js";
import type { ReadFlags } from "../flags.js";
import { centreOf, nameFaults, verdict } from "../reports/faults.js";
import { counted, describeElements, formatFacts, rounded, some } from "../reports/words.js";

export interface CheckFlags extends ReadFlags {
  json?: boolean;
  quality?: string;
}

interface Checked {
  step: number;
  snapshot: Snapshot;
  report: GridReport;
}

const WORST = 5;
const FACES = ["point", "point", "edge", "face"];

/** Of a series: the first step that is not valid, or else the one with the worst element. */
async function worstStep({ times, steady, read }: Series): Promise<Checked> {
  let worst: Checked | undefined;
  for (const step of steady ? [0] : times.keys()) {
    showProgress("Certifying", steady ? 0.3 : step / times.length);
    const snapshot = await read(step);
    const report = checkGrid(snapshot.grid);
    if (report.status !== "valid") return { step, snapshot, report };
    if (!worst || report.worst.scaledJacobian < worst.report.worst.scaledJacobian) worst = { step, snapshot, report };
  }
  return worst as Checked;
}

function worstElements(
  grid: Grid,
  { scaledJacobians }: GridReport,
): { element: number; scaledJacobian: number; position: number[] }[] {
  const limit = scaledJacobians.toSorted()[Math.min(WORST, grid.size()) - 1];
  return [...scaledJacobians.keys()]
    .filter((e) => scaledJacobians[e] <= limit)
    .sort((a, b) => scaledJacobians[a] - scaledJacobians[b])
    .slice(0, WORST)
    .map((element) => ({ element, scaledJacobian: scaledJacobians[element], position: centreOf(grid, element) }));
}

function withQuality({ snapshot, report }: Checked): Snapshot {
  const { grid, cellData } = snapshot;
  const validity = new Float64Array(grid.size()).fill(1);
  for (const element of report.undecided) validity[element] = 0;
  for (const { element } of report.invalid) validity[element] = -1;
  const quality = {
    scaledJacobian: new CellFunction(grid, report.scaledJacobians),
    validity: new CellFunction(grid, validity),
  };
  return { ...snapshot, cellData: { ...cellData, ...quality } };
}

function describeOrientation({ orientation: { orientable, consistent, reversed: all }, invalid }: GridReport): string {
  // Turning over a tangled element only hides its fault.
  const tangled = new Set(invalid.filter(({ reason }) => reason !== "mirrored").map(({ element }) => element));
  const reversed = all.filter((element) => !tangled.has(element));
  if (!orientable) return "none: the grid is one-sided";
  const state = consistent ? "consistent" : "not consistent";
  if (reversed.length === 0) return state;
  return `${state}; curved convert --orient turns over ${counted(reversed.length, "element")}: ${some([...reversed])}`;
}

function adviceOn({ invalid }: GridReport): string[] {
  const has = (...reasons: string[]): boolean => invalid.some(({ reason }) => reasons.includes(reason));
  return [
    ...(has("tangled", "folded") ? ["curved optimize moves the inner nodes to untangle the grid"] : []),
    ...(has("singular")
      ? ["a collapsed or quarter-point element is singular on purpose, if the solver expects it"]
      : []),
  ];
}

function formatReport(grid: Grid, report: GridReport): string {
  const { boundaryFaces, boundaryComponents, nonManifoldEdges, nonManifoldFaces } = report;
  const face = FACES[grid.dimension];
  const branches = [
    ...(grid.dimension !== 2 && nonManifoldFaces.length > 0 ? [counted(nonManifoldFaces.length, face)] : []),
    ...(nonManifoldEdges.length > 0
      ? [`${counted(nonManifoldEdges.length, "edge")}, first at ${formatPoint(edgeCentre(grid, nonManifoldEdges[0]))}`]
      : []),
  ];
  const worst = worstElements(grid, report).map(
    ({ element, scaledJacobian, position }) =>
      `${rounded(scaledJacobian, 4).padEnd(9)} element ${element} at ${formatPoint(position)}`,
  );
  return formatFacts([
    ["elements", describeElements(grid)],
    ...nameFaults(grid, report).map((line, i) => [i === 0 ? "not valid" : "", line] as const),
    ...adviceOn(report).map((line) => ["advice", line] as const),
    ...worst.map((line, i) => [i === 0 ? "scaled Jacobian" : "", line] as const),
    ["orientation", describeOrientation(report)],
    [
      "boundary",
      boundaryFaces.length === 0
        ? "none"
        : `${counted(boundaryFaces.length, face)} in ${counted(boundaryComponents, "part")}`,
    ],
    ["non-manifold", branches.join("; ") || "nowhere"],
  ]);
}

function edgeCentre(grid: Grid, edge: number): number[] {
  return grid
    .entity(grid.dimension - 1, edge)
    .geometry()
    .center();
}

export async function check(path: string, flags: CheckFlags): Promise<void> {
  const target = flags.quality === undefined ? undefined : targetOf(flags.quality);
  const series = await readSeries(path, flags);
  const checked = await worstStep(series);
  const { step, report } = checked;
  const { grid } = checked.snapshot;
  if (target) {
    await writeSeries(target, single(path, withQuality(checked), series.times[step]));
    printNote(`Wrote ${target.path}`);
  }
  if (report.status !== "valid") process.exitCode = 1;
  if (flags.json) {
    return printJson({
      elements: grid.size(),
      ...(series.steady ? {} : { step }),
      ...verdict(report),
      worst: worstElements(grid, report),
      orientation: { ...report.orientation, reversed: [...report.orientation.reversed] },
      boundaryFaces: report.boundaryFaces.length,
      boundaryComponents: report.boundaryComponents,
      nonManifoldFaces: report.nonManifoldFaces.length,
      nonManifoldEdges: report.nonManifoldEdges.length,
    });
  }
  const isValid = report.status === "valid";
  const singular = report.invalid.filter(({ reason }) => reason === "singular").length;
  const inverted = report.invalid.length - singular;
  const counts = [
    (inverted > 0 || singular === 0) && counted(inverted, "invalid element"),
    singular > 0 && `${counted(singular, "singular element")}${inverted === 0 ? ", none inverted" : ""}`,
    report.undecided.length > 0 && `${report.undecided.length} undecided`,
  ]
    .filter(Boolean)
    .join(", ");
  const when = isValid ? ` in all ${series.times.length} steps; the worst is step ${step}` : ` in step ${step}`;
  printResult(`${path}: ${isValid ? "valid" : counts}${series.steady ? "" : when}\n${formatReport(grid, report)}`);
}
