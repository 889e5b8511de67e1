import {
  assembleCells,
  assembleMatrix,
  assembleVector,
  div,
  dot,
  grad,
  inner,
  jump,
  pow,
  product,
  solve,
} from "@curved/fem";
import { LagrangeSpace } from "@curved/functions";
import { structuredGrid } from "@curved/grid";
import { showProgress } from "@curved/terminal";
import type { Command } from "commander";
import { runsBenchmark } from "../command.js";
import type { ExperimentResult } from "../experiment.js";
import { sphereSpace } from "./solver-peer.js";

function simplices(cells: number[], levels: number, order: number): LagrangeSpace {
  return new LagrangeSpace(structuredGrid({ cells, shape: "simplex" }).refined(levels), { order });
}

const CASES: Record<string, () => LagrangeSpace | Promise<LagrangeSpace>> = {
  "triangles of order 1": () => simplices([8, 8], 6, 1),
  "the sphere of order 2": () => sphereSpace(5, 2),
  "tetrahedra of order 2": () => simplices([4, 4, 4], 3, 2),
};

function timed<Result>(job: () => Result): { result: Result; seconds: number } {
  const start = performance.now();
  return { result: job(), seconds: (performance.now() - start) / 1000 };
}

/** The seconds for -Δu + u = f, and for the residual indicators of its solution. */
function measure(space: LagrangeSpace): { assembly: number; solve: number; indicators: number } {
  const assembly = timed(() => ({
    matrix: assembleMatrix(space, (u, v) => inner(grad(u), grad(v)).plus(u.times(v))),
    load: assembleVector(space, (v, at) => product(v, ...at.position)),
  }));
  const { matrix, load } = assembly.result;
  const solved = timed(() => solve(matrix, load).solution);
  const u = solved.result;
  matrix.dispose();
  const indicators = timed(() =>
    assembleCells(
      space.grid,
      [
        (at) =>
          pow(
            product(1, ...at.position)
              .plus(div(grad(at.value(u))))
              .minus(at.value(u))
              .times(at.size),
            2,
          ),
        { interior: true, integrand: (at) => pow(dot(jump(grad(at.value(u))), at.outerNormal), 2).times(at.size) },
      ],
      { degree: 2 * space.order },
    ),
  );
  return { assembly: assembly.seconds, solve: solved.seconds, indicators: indicators.seconds };
}

async function runIndicators(): Promise<ExperimentResult> {
  const json = [];
  for (const [name, spaceOf] of Object.entries(CASES)) {
    showProgress(name, json.length / Object.keys(CASES).length);
    const space = await spaceOf();
    json.push({ name, dofs: space.size, seconds: measure(space) });
  }
  const rows = json.map(({ name, dofs, seconds }) => [
    name,
    `${dofs}`,
    ...Object.values(seconds).map((time) => time.toFixed(2)),
    (seconds.indicators / (seconds.assembly + seconds.solve)).toFixed(2),
  ]);
  const header = ["grid", "unknowns", "assembly (s)", "solve (s)", "indicators (s)", "share of both"];
  return {
    title: "Error indicators",
    notes: ["The residual in each element and the jump of the flux on each inner face, with rules of twice the order."],
    tables: [{ caption: "For a problem with the Laplacian and a mass term", rows: [header, ...rows] }],
    plots: [],
    files: [],
    json,
  };
}

export function addIndicatorsCommand(speed: Command): void {
  runsBenchmark(
    speed.command("indicators").description("residual error indicators, beside the solve that they judge"),
    runIndicators,
  );
}
