import { dot, referenceElement, subEntityGeometry } from "@curved/geometry";
import { expect, test } from "vitest";
import { expectClose, expectError, shapes } from "./support.js";

const numbering = (type, codim) =>
  referenceElement(type)
    .subEntities(codim)
    .map((s) => s.corners.join(""))
    .join(" ");

test("sub-entities have Dune's numbers", () => {
  expect(numbering("triangle", 1)).toBe("01 02 12");
  expect(numbering("quadrilateral", 1)).toBe("02 13 01 23");
  expect(numbering("tetrahedron", 1)).toBe("012 013 023 123");
  expect(numbering("tetrahedron", 2)).toBe("01 02 12 03 13 23");
  expect(numbering("hexahedron", 1)).toBe("0246 1357 0145 2367 0123 4567");
  expect(numbering("hexahedron", 2)).toBe("04 15 26 37 02 13 01 23 46 57 45 67");
  expect(numbering("prism", 1)).toBe("0134 0235 1245 012 345");
  expect(numbering("prism", 2)).toBe("03 14 25 01 02 12 34 35 45");
  expect(numbering("pyramid", 1)).toBe("0123 024 134 014 234");
  expect(numbering("pyramid", 2)).toBe("02 13 01 23 04 14 24 34");
});

test.each(shapes)("the %s obeys Euler's formula and the divergence theorem", (type) => {
  const element = referenceElement(type);
  let euler = 0;
  for (let codim = 0; codim <= element.dimension; codim++) {
    euler += (-1) ** (element.dimension - codim) * element.subEntities(codim).length;
  }
  expect(euler).toBe(1);
  const flux = element.subEntities(1).map((_, f) => {
    const face = subEntityGeometry(type, 1, f);
    return face.volume() * dot(element.unitOuterNormal(f), face.center());
  });
  expectClose(
    flux.reduce((a, b) => a + b),
    element.dimension * element.volume,
  );
  element.subEntities(1).forEach((_, f) => {
    const beyond = element.position(1, f).map((c, i) => c + 1e-6 * element.unitOuterNormal(f)[i]);
    expect([
      element.contains(element.position(1, f)),
      element.contains(beyond),
      element.contains(beyond, 2e-6),
    ]).toEqual([true, false, true]);
  });
});

test("unknown shapes and sub-entities are refused", () => {
  expectError(() => referenceElement("quad"), "INVALID_ARGUMENT", /"quad".*quadrilateral/);
  expectError(() => referenceElement("triangle").subEntities(3), "INVALID_ARGUMENT", /codimension.*0 to 2/);
  expectError(() => referenceElement("triangle").subEntity(1, 3), "INVALID_ARGUMENT", /0 to 2, not 3/);
});
