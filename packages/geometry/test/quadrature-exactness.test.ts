import { quadratureRule, referenceElement } from "@curved/geometry";
import { expect, test } from "vitest";
import { expectClose, shapes } from "./support.js";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const simplex = (...powers) =>
  powers.reduce((p, a) => p * factorial(a), 1) / factorial(powers.reduce((s, a) => s + a + 1, 0));

/** The integral of x^a y^b z^c. */
const monomial = {
  line: (a) => simplex(a),
  triangle: (a, b) => simplex(a, b),
  quadrilateral: (a, b) => simplex(a) * simplex(b),
  tetrahedron: (a, b, c) => simplex(a, b, c),
  hexahedron: (a, b, c) => simplex(a) * simplex(b) * simplex(c),
  prism: (a, b, c) => simplex(a, b) * simplex(c),
  pyramid: (a, b, c) => (simplex(a) * simplex(b) * factorial(a + b + 2) * factorial(c)) / factorial(a + b + c + 3),
};

test.each(shapes)("rules on the %s are exact to their degree, inside and positive", (type) => {
  const element = referenceElement(type);
  for (const degree of [...Array(15).keys(), 21, 30]) {
    const rule = quadratureRule(type, degree);
    expect(rule.every(({ position, weight }) => weight > 0 && element.contains(position, 0))).toBe(true);
    const step = degree > 14 ? 7 : 1;
    for (let a = 0; a <= degree; a += step) {
      for (let b = 0; a + b <= degree; b += step) {
        const powers = [a, b, degree - a - b];
        const sum = rule.reduce((s, q) => s + q.position.reduce((p, x, i) => p * x ** powers[i], q.weight), 0);
        expectClose(sum / monomial[type](...powers), 1, 1e-12);
      }
    }
  }
});
