import {
  boundingBox,
  certifyElement,
  elementTypes,
  LocalFunctionGeometry,
  lagrangeBasis,
  ParametrizedGeometry,
  referenceElement,
} from "@curved/geometry";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

/** A quadratic triangle whose first mid-edge node is at `t` of its edge. */
function slid(t, place = (x) => x) {
  const nodes = lagrangeBasis("triangle", 2).nodes.with(1, [t, 0]);
  return new ParametrizedGeometry("triangle", 2, nodes.map(place));
}

function bent(type, order, worldDimension, amount, seed) {
  const { nodes } = lagrangeBasis(type, order);
  const noise = fc.sample(fc.noBias(fc.integer({ min: -1e6, max: 1e6 })), {
    seed,
    numRuns: nodes.length * worldDimension,
  });
  const flat = Float64Array.from(noise, (r, i) => {
    return (nodes[Math.floor(i / worldDimension)][i % worldDimension] ?? 0) + (amount * r) / 1e6 / order ** 2;
  });
  return new ParametrizedGeometry(type, order, flat);
}

const samplesOf = (type) => lagrangeBasis(type, [1, 32, 16, 7][referenceElement(type).dimension]).nodes;

describe("certifyElement", () => {
  const placements = {
    "in the plane": (x) => x,
    "in nanometres": (x) => x.map((c) => 1e-9 * c),
    "far from the origin": (x) => x.map((c) => c + 1e7),
    "tilted in space": ([x, y]) => [0.6 * x, y, 0.8 * x],
  };
  it.each(Object.keys(placements))("separates 0.249 from 0.251 %s", (name) => {
    expect(certifyElement(slid(0.251, placements[name])).status).toBe("valid");
    expect(certifyElement(slid(0.249, placements[name]))).toMatchObject({ status: "invalid", witness: [0, 0] });
  });

  it("gives the quarter-point element's known extremes, and calls a zero invalid", () => {
    // det J = 1 + (4t - 2)(1 - 2x - y)
    const { lower, upper, scaledJacobian } = certifyElement(slid(0.3));
    expect([lower, upper, scaledJacobian]).toEqual([0.2, 1.8, 1 / 9].map((x) => expect.closeTo(x, 10)));
    expect(certifyElement(slid(0.25)).status).toBe("invalid");
    expect(certifyElement(slid(0.25 + 1e-10)).status).toBe("valid");
    expect(certifyElement(slid(0.5, ([x, y]) => [x + 0.3 * y, 0.1 * x + 0.03 * y])).status).toBe("invalid");
    expect(certifyElement(slid(0.5, () => [1, 1]))).toMatchObject({ status: "invalid", scaledJacobian: 0 });
  });

  it("finds a negative spot between all samples, and is undecided without subdivision", () => {
    // det J = (x - a)² + (y - b)² + depth
    const dip = (depth) =>
      new ParametrizedGeometry("triangle", 3, ([x, y]) => [(x - 0.3137) ** 3 / 3 + x * ((y - 0.2718) ** 2 + depth), y]);
    const { status, witness } = certifyElement(dip(-1e-9));
    expect(status).toBe("invalid");
    expect(dip(-1e-9).jacobianDeterminant(witness)).toBeLessThan(0);
    expect(certifyElement(dip(1e-9)).status).toBe("valid");
    expect(certifyElement(dip(1e-9), { maxSubdivisions: 0 }).status).toBe("undecided");
  });

  it("bounds a quadratic triangle in closed form as subdivision bounds the same map of order 3", () => {
    for (let seed = 0; seed < 300; seed++) {
      const quadratic = bent("triangle", 2, 2, 0.5 + seed / 200, seed);
      const nodes = lagrangeBasis("triangle", 3).nodes.map((x) => quadratic.global(x));
      const [a, b] = [quadratic, new ParametrizedGeometry("triangle", 3, nodes)].map((geometry) =>
        certifyElement(geometry, { tolerance: 1e-7 }),
      );
      expect(a).toMatchObject({
        status: b.status,
        lower: expect.closeTo(b.lower, 5),
        upper: expect.closeTo(b.upper, 5),
      });
      if (a.witness) expect(quadratic.jacobianDeterminant(a.witness)).toBeCloseTo(a.lower, 5);
    }
    // det J = 1 - |z - z₀|²/2 has its maximum inside, at z₀ = (0.3, 0.2).
    const cap = lagrangeBasis("triangle", 2).nodes.map(([x, y]) => [
      x + ((x - 0.3) ** 2 - (y - 0.2) ** 2) / Math.sqrt(8),
      y - ((x - 0.3) * (y - 0.2)) / Math.SQRT2,
    ]);
    expect(certifyElement(new ParametrizedGeometry("triangle", 2, cap)).upper).toBeCloseTo(1, 9);
  });

  it("takes a mirrored element only when told to", () => {
    const mirror = slid(0.3, ([x, y]) => [y, x]);
    expect(certifyElement(mirror).status).toBe("invalid");
    expect(certifyElement(mirror, { mirrored: true })).toMatchObject({
      status: "valid",
      lower: expect.closeTo(-1.8, 10),
      upper: expect.closeTo(-0.2, 10),
      scaledJacobian: expect.closeTo(1 / 9, 10),
    });
  });

  it("accepts strong bends, and refuses cusps and hairpin folds", () => {
    for (const order of [2, 3, 4, 6]) {
      for (const angle of [Math.PI, 1.5 * Math.PI]) {
        const arc = ([t]) => [Math.cos(angle * t), Math.sin(angle * t)];
        expect(certifyElement(new ParametrizedGeometry("line", order, arc)).status).toBe("valid");
        const shell = new ParametrizedGeometry("quadrilateral", order, (x) => [...arc(x), x[1]]);
        expect(certifyElement(shell).status).toBe("valid");
      }
    }
    const cusp = certifyElement(new ParametrizedGeometry("line", 3, ([t]) => [(t - 0.4) ** 2, (t - 0.4) ** 3]));
    expect(cusp.status).toBe("invalid");
    expect(certifyElement(slid(0.2, ([x, y]) => [x, y, 0.1 * (x * x + y * y)])).status).toBe("invalid");
  });

  describe.each(elementTypes.slice(1))("on a randomly bent %s", (type) => {
    const { dimension } = referenceElement(type);
    it.each([...new Set([dimension, 3, dimension + 1])])("bounds dense samples in %i dimensions", (worldDimension) => {
      const seen = new Set();
      for (let seed = 0; seed < 24; seed++) {
        const order = 1 + (seed % (dimension === 3 ? 3 : 4));
        const geometry = bent(type, order, worldDimension, [0.05, 0.2, 0.4, 0.8, 1.5][seed % 5], seed);
        const value = (x) =>
          worldDimension === dimension ? geometry.jacobianDeterminant(x) : geometry.integrationElement(x);
        const { status, lower, upper, witness } = certifyElement(geometry);
        const values = samplesOf(type).map(value);
        const [least, most] = [Math.min(...values), Math.max(...values)];
        expect(lower).toBeLessThanOrEqual(least);
        expect(upper).toBeGreaterThanOrEqual(most);
        expect(status).toBe(lower > 0 ? "valid" : "invalid");
        if (witness) expect(referenceElement(type).contains(witness)).toBe(true);
        if (witness && worldDimension === dimension) expect(value(witness)).toBeLessThanOrEqual(0);
        // Samples miss most of the directions at a pyramid's apex.
        if (!witness && type !== "pyramid") expect(upper - lower).toBeLessThan(most - least + 0.05 * most);
        const { min, max } = boundingBox(geometry);
        const inBox = (x) => geometry.global(x).every((c, i) => c >= min[i] && c <= max[i]);
        expect(samplesOf(type).every(inBox)).toBe(true);
        seen.add(status);
      }
      expect(seen).toContain("valid");
      if (worldDimension === dimension) expect(seen).toContain("invalid");
    });

    it("is sharp for an affine element of high order", () => {
      const { lower, upper } = certifyElement(new ParametrizedGeometry(type, 5, (x) => x.map((c) => 2 * c)));
      expect(lower).toBeLessThan(2 ** dimension);
      expect(upper).toBeGreaterThan(2 ** dimension);
      expect(upper - lower).toBeLessThan(1e-2);
    });
  });

  it("refuses exact geometries and bad options", () => {
    const exact = new LocalFunctionGeometry("line", { evaluate: (x) => [x[0]], jacobian: () => [[1]] });
    expect(() => certifyElement(exact)).toThrow(/interpolate it with an order/);
    expect(() => certifyElement(slid(0.5), { tolerance: 0 })).toThrow(/tolerance/);
  });
});
