import { quadratureRule, referenceElement } from "@curved/geometry";
import { expect, test } from "vitest";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

test.each([
  ["triangle", 16],
  ["tetrahedron", 11],
] as const)("rules on a %s integrate every monomial of their degree", (type, most) => {
  const { dimension } = referenceElement(type);
  for (let degree = 0; degree <= most; degree++) {
    const rule = quadratureRule(type, degree);
    expect(rule.every(({ position, weight }) => weight > 0 && referenceElement(type).contains(position, -1e-6))).toBe(
      true,
    );
    let worst = 0;
    for (let a = 0; a <= degree; a++) {
      for (let b = 0; a + b <= degree; b++) {
        for (let c = 0; a + b + c <= degree && (c === 0 || dimension === 3); c++) {
          const exact = (factorial(a) * factorial(b) * factorial(c)) / factorial(a + b + c + dimension);
          const found = rule.reduce(
            (sum, { position: [x, y, z = 1], weight }) => sum + weight * x ** a * y ** b * z ** c,
            0,
          );
          worst = Math.max(worst, Math.abs(found / exact - 1));
        }
      }
    }
    expect(worst, `degree ${degree}`).toBeLessThan(1e-13);
  }
});

test("simplex rules have as few points as the best published ones with positive weights", () => {
  expect([2, 4, 5, 6, 8].map((degree) => quadratureRule("triangle", degree).length)).toEqual([3, 6, 7, 12, 16]);
  expect([2, 5, 6].map((degree) => quadratureRule("tetrahedron", degree).length)).toEqual([4, 14, 24]);
});
