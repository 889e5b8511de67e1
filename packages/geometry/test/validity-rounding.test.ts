import { certifyElement, lagrangeBasis, ParametrizedGeometry } from "@curved/geometry";
import fc from "fast-check";
import { expect, test } from "vitest";

/** A number times 2^200, which is whole for all that occur here. */
const whole = (x) => BigInt(x * 2 ** 200);

/** The Jacobian determinant of a quadratic triangle at its first corner, times 2^400, with no rounding. */
function exactAtCorner(nodes) {
  const [x, y] = [0, 1].map((c) => nodes.map((node) => whole(node[c])));
  const slope = (values, middle, end) => 4n * values[middle] - 3n * values[0] - values[end];
  return slope(x, 1, 2) * slope(y, 3, 5) - slope(y, 1, 2) * slope(x, 3, 5);
}

/** Triangles whose first edge has its node at a share of its length, turned and scaled so that every node is rounded. */
function triangles(share) {
  const numbers = fc.noBias(fc.integer({ min: 1, max: 1e6 })).map((n) => n / 1e6);
  return fc.sample(fc.tuple(numbers, numbers), { seed: 5, numRuns: 300 }).map(([turn, size]) => {
    const [c, s] = [Math.cos(6 * turn) * (0.5 + size), Math.sin(6 * turn) * (0.5 + size)];
    return lagrangeBasis("triangle", 2)
      .nodes.with(1, [share, 0])
      .map(([u, v]) => [0.1 + c * u - s * v, 0.3 + s * u + c * v]);
  });
}

test.each([0.2, 0.25, 0.3])("the lower bound of a quadratic triangle holds in exact arithmetic, at %f", (share) => {
  for (const nodes of triangles(share)) {
    const { lower, status } = certifyElement(new ParametrizedGeometry("triangle", 2, nodes));
    const exact = exactAtCorner(nodes);
    expect(whole(lower) << 200n <= exact).toBe(true);
    if (exact <= 0n) expect(status).not.toBe("valid");
  }
});
