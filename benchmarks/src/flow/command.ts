import { join } from "node:path";
import { CurvedError } from "@curved/core";
import { DiscreteGridViewFunction, interpolate, LagrangeSpace, SphereProjection } from "@curved/functions";
import { norm } from "@curved/geometry";
import { convergenceOrders, enclosedVolume, type Grid } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { PvdWriter } from "@curved/io-vtk";
import { positiveNumber, showProgress, wholeNumber } from "@curved/terminal";
import type { Command } from "commander";
import { assetPath } from "../assets.js";
import { runsExperiment } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { plot } from "../plot.js";
import { evolve } from "./evolve.js";

export interface FlowOptions {
  /** Refinements of the 112 triangles. Default 2. */
  refine?: number;
  /** Default 0.2. */
  time?: number;
  /** Default 100. */
  steps?: number;
  out?: string;
}

const ORDER = 2;
/** The series has about this many frames after the first. */
const FRAMES = 20;
/** The round sphere is compared at this time; it vanishes at 1/4. */
const SPHERE_TIME = 0.2;
const SPHERE_STEPS = [25, 50, 100, 200];

const unitSphere = new SphereProjection(1);
const PERTURBATION = "1 + 0.15 (cos 5x + sin 4y sin 4z)";

function perturbedSphere(point: number[]): number[] {
  const [x, y, z] = unitSphere.evaluate(point);
  const radius = 1 + 0.15 * (Math.cos(5 * x) + Math.sin(4 * y) * Math.sin(4 * z));
  return [radius * x, radius * y, radius * z];
}

function magnitude({ grid, order, coefficients }: DiscreteGridViewFunction): DiscreteGridViewFunction {
  const space = new LagrangeSpace(grid, { order });
  const lengths = new Float64Array(space.size).map((_, n) => norm(coefficients.subarray(3 * n, 3 * n + 3)));
  return new DiscreteGridViewFunction(space, lengths);
}

interface PerturbedFlow {
  frames: { time: number; area: number; volume: number; sphericity: number }[];
  /** Null if the flow reached its end time. */
  collapse: { time: number; reason: string } | null;
}

async function flowPerturbed(reference: Grid, endTime: number, steps: number, path?: string): Promise<PerturbedFlow> {
  const series = path === undefined ? undefined : new PvdWriter(path);
  const result: PerturbedFlow = { frames: [], collapse: null };
  const position = interpolate(reference, perturbedSphere, { order: ORDER });
  let step = -1;
  for (const { time, grid, area, velocity, collapse } of evolve(position, endTime, steps)) {
    showProgress(`the perturbed sphere at t = ${time.toFixed(3)}`, (0.6 * ++step) / steps);
    if (collapse) result.collapse = { time, reason: collapse };
    else if (step % Math.ceil(steps / FRAMES) !== 0 && step !== steps) continue;
    const volume = enclosedVolume(grid, { degree: 2 * ORDER });
    result.frames.push({ time, area, volume, sphericity: Math.cbrt(36 * Math.PI * volume * volume) / area });
    await series?.write(time, grid, { pointData: { speed: magnitude(velocity), velocity } });
  }
  return result;
}

/** The radius of the sphere with the same area, at each step. */
function flowSphere(reference: Grid, steps: number): { times: number[]; radii: number[] } {
  const states = Array.from(evolve(interpolate(reference, unitSphere, { order: ORDER }), SPHERE_TIME, steps));
  return { times: states.map(({ time }) => time), radii: states.map(({ area }) => Math.sqrt(area / (4 * Math.PI))) };
}

const exactRadius = (time: number): number => Math.sqrt(1 - 4 * time);

/** The paper's mean curvature flow of a perturbed sphere, and that of a round one beside its exact radius. */
export async function runFlow({
  refine = 2,
  time = 0.2,
  steps = 100,
  out,
}: FlowOptions = {}): Promise<ExperimentResult> {
  if (time / steps > 0.25) {
    throw new CurvedError(
      "INVALID_ARGUMENT",
      `A step of ${time / steps} outlasts the surface, which vanishes before t = 0.3; use more --steps`,
    );
  }
  const { referenceGrid } = await readGmsh(assetPath("data/sphere.msh"));
  const reference = referenceGrid.refined(refine);
  const perturbed = await flowPerturbed(reference, time, steps, out === undefined ? undefined : join(out, "flow.pvd"));
  const runs = SPHERE_STEPS.map((count, i) => {
    showProgress(`the round sphere in ${count} steps`, 0.6 + 0.1 * i);
    return flowSphere(referenceGrid.refined(), count);
  });
  const taus = SPHERE_STEPS.map((count) => SPHERE_TIME / count);
  const errors = runs.map(({ radii }) => Math.abs(radii[radii.length - 1] - exactRadius(SPHERE_TIME)));
  const orders = convergenceOrders(taus, errors);
  const sphere = runs.map(({ radii }, i) => ({
    time: SPHERE_TIME,
    timeStep: taus[i],
    radius: radii[radii.length - 1],
    exactRadius: exactRadius(SPHERE_TIME),
    error: errors[i],
    eoc: orders[i - 1] ?? null,
  }));

  const { frames, collapse } = perturbed;
  const finest = runs[runs.length - 1];
  return {
    title: "Mean curvature flow",
    notes: [
      `The paper does not give its perturbed sphere. Ours has the radius ${PERTURBATION} over the point (x, y, z) of ` +
        "the unit sphere. Its sphericity, the area of the sphere of its volume over its own, tends to 1.",
      "A unit sphere shrinks as sqrt(1 - 4t). The scheme is of first order in the time step.",
    ],
    warnings: collapse
      ? [`The surface collapses at t = ${collapse.time.toPrecision(4)}: ${collapse.reason}. The flow stops there.`]
      : [],
    tables: [
      {
        caption: `The perturbed sphere: ${reference.size()} triangles of order ${ORDER}, time step ${(time / steps).toPrecision(3)}`,
        rows: [
          ["time", "area", "volume", "sphericity"],
          ...frames
            .filter((_, i) => i % 2 === 0 || i === frames.length - 1)
            .map((frame) => Object.values(frame).map((value) => value.toFixed(5))),
        ],
      },
      {
        caption: `The unit sphere at t = ${SPHERE_TIME}: ${4 * referenceGrid.size()} triangles of order ${ORDER}`,
        rows: [
          ["time step", "radius", "exact", "error", "eoc"],
          ...sphere.map((row) => [
            row.timeStep.toFixed(3),
            row.radius.toFixed(6),
            row.exactRadius.toFixed(6),
            row.error.toExponential(3),
            row.eoc?.toFixed(3) ?? "-",
          ]),
        ],
      },
    ],
    plots: [
      plot({
        title: "The shrinking unit sphere",
        xLabel: "time",
        yLabel: "radius",
        series: [
          ...[0, runs.length - 1].map((i) => ({
            label: `time step ${taus[i]}`,
            x: runs[i].times,
            y: runs[i].radii,
            style: "line" as const,
          })),
          { label: "exact", x: finest.times, y: finest.times.map(exactRadius), style: "dashed", color: 6 },
        ],
      }),
    ],
    files:
      out === undefined
        ? []
        : [{ name: "flow.pvd", description: `the perturbed sphere at ${frames.length} times`, field: "speed" }],
    json: { perturbed, sphere },
  };
}

export function addFlowCommand(program: Command): void {
  const command = program
    .command("flow")
    .description("mean curvature flow of a perturbed sphere, and of a round one beside its exact radius")
    .option("--refine <n>", "refinements of the perturbed sphere's 112 triangles (default: 2)", wholeNumber(0, 5))
    .option("--time <t>", "its end time; it collapses near 0.25 (default: 0.2)", positiveNumber)
    .option("--steps <n>", "its number of time steps (default: 100)", wholeNumber(1, 100_000))
    .addHelpText("after", "\nExamples:\n  curved-bench flow\n  curved-bench flow --refine 1 --time 0.3 --json");
  runsExperiment(command, runFlow);
}
