import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BlockSparseMatrix, solve } from "@curved/linalg";
import { expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "curved-scipy-"));
const path = join(folder, "systems.json");
const script = fileURLToPath(new URL("scipy-systems.py", import.meta.url));
execFileSync("/usr/bin/python3", [script, path, "400"]);
const systems = JSON.parse(readFileSync(path, "utf8"));
rmSync(folder, { recursive: true });

test.each(systems.filter(({ solution }) => solution))(
  "agrees with SuperLU: $name",
  ({ csr, b, units, solution, condition }) => {
    const found = solve(BlockSparseMatrix.fromCsr(csr), b).solution;
    const error = Math.max(...solution.map((x, i) => Math.abs(found[i] * units[i] - x)));
    expect(error).toBeLessThan(1e-14 * condition * Math.max(...solution.map(Math.abs)));
  },
);

test.each(systems.filter(({ solution }) => !solution))(
  "is singular, as its singular values say: $name",
  ({ csr, b }) => {
    expect(() => solve(BlockSparseMatrix.fromCsr(csr), b)).toThrow(/The matrix is singular/);
  },
);
