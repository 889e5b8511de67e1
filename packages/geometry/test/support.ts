import { elementTypes } from "@curved/geometry";
import { expect } from "vitest";

export const shapes = elementTypes.filter((type) => type !== "vertex");

export function expectClose(found, wanted, tolerance = 1e-12) {
  const [a, b] = [found, wanted].map((x) => (typeof x === "number" ? [x] : Array.from(x).flat(3)));
  expect(a.length).toBe(b.length);
  const gap = a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0);
  if (!(gap <= tolerance)) expect.fail(`${a.slice(0, 12)} is ${gap} from ${b.slice(0, 12)}`);
}

export function expectError(job, code, message) {
  expect(job).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}

/** A smooth map near the inclusion of one space in another, with its derivatives. */
export function bend(worldDimension, phase = 0, amplitude = 0.08) {
  const wave = (c, i) => Math.cos(1 + phase + 2 * c + 3 * i + c * i);
  const angle = (x, c) => Array.from(x).reduce((sum, value, i) => sum + 1.5 * wave(c, i) * value, phase + c);
  const each = (f) => Array.from({ length: worldDimension }, (_, c) => f(c));
  return {
    evaluate: (x) => each((c) => (x[c] ?? 0) + amplitude * Math.sin(angle(x, c))),
    jacobian: (x) =>
      each((c) => Array.from(x, (_, i) => Number(i === c) + amplitude * 1.5 * wave(c, i) * Math.cos(angle(x, c)))),
    hessian: (x) =>
      each((c) =>
        Array.from(x, (_, i) =>
          Array.from(x, (_, j) => -amplitude * 2.25 * wave(c, i) * wave(c, j) * Math.sin(angle(x, c))),
        ),
      ),
  };
}

/** The torus with the radii 2 and 1, over its two angles. */
export const torus = {
  evaluate: ([u, v]) => [(2 + Math.cos(u)) * Math.cos(v), (2 + Math.cos(u)) * Math.sin(v), Math.sin(u)],
  jacobian: ([u, v]) => [
    [-Math.sin(u) * Math.cos(v), -(2 + Math.cos(u)) * Math.sin(v)],
    [-Math.sin(u) * Math.sin(v), (2 + Math.cos(u)) * Math.cos(v)],
    [Math.cos(u), 0],
  ],
};
