import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { SparseMatrix } from "@curved/fem";
import { LagrangeSpace, SphereProjection } from "@curved/functions";
import { CurvedGrid } from "@curved/grid";
import { readGmsh } from "@curved/io-gmsh4";
import { assetPath } from "../assets.js";
import { pythonPath, runForJson } from "./peer.js";

/** Isoparametric elements on the paper's sphere. */
export async function sphereSpace(level: number, order: number): Promise<LagrangeSpace> {
  const { referenceGrid } = await readGmsh(assetPath("data/sphere.msh"));
  return new LagrangeSpace(new CurvedGrid(referenceGrid.refined(level), new SphereProjection(1), { order }));
}

/** Hands matrices and vectors to peers/time-solvers.py. */
export async function runSolverPeer<Result>(
  task: string,
  data: Record<string, SparseMatrix | Float64Array>,
  ...args: string[]
): Promise<Result[]> {
  const folder = await mkdtemp(join(tmpdir(), "curved-solvers-"));
  try {
    for (const [name, item] of Object.entries(data)) {
      if (item instanceof Float64Array) await writeFile(join(folder, name), item);
      else
        for (const [part, array] of Object.entries(item.toCsr()))
          await writeFile(join(folder, `${name}.${part}`), array);
    }
    const needs = "python3-scipy, python3-petsc4py and python3-slepc4py";
    return runForJson(pythonPath(), [assetPath("peers/time-solvers.py"), task, folder, ...args], needs);
  } finally {
    await rm(folder, { recursive: true });
  }
}
