import { spawnSync } from "node:child_process";
import { CurvedError } from "@curved/core";
import { assetPath } from "../assets.js";

/** Runs a program to its end and returns the JSON on its last line. `needs` names its Debian packages. */
export function runForJson<Result>(program: string, args: readonly string[], needs: string): Result {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status === 0) return JSON.parse(stdout.trim().split("\n").at(-1) ?? "");
  const cause = error?.message ?? stderr.trim().split("\n").at(-1);
  throw new CurvedError("UNSUPPORTED", `${program} failed (${cause}). This benchmark needs Debian's ${needs}`);
}

/** The Python that has the peers: Debian's own, or `CURVED_PYTHON`. */
export function pythonPath(): string {
  return process.env.CURVED_PYTHON ?? "/usr/bin/python3";
}

/** Runs a script of `peers/` that needs Gmsh or VTK. */
export function runPythonPeer<Result>(script: string, ...args: string[]): Result {
  return runForJson(
    pythonPath(),
    [assetPath(`peers/${script}`), ...args],
    "python3-gmsh, python3-vtk9, python3-meshio and python3-scipy",
  );
}

/** The shortest of three times, in seconds, as the peers measure theirs. */
export async function bestOfThree(job: () => unknown): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < 3; run++) {
    const start = performance.now();
    await job();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}
