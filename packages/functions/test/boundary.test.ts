import { BoundaryGridFunction, interpolate, SphereProjection } from "@curved/functions";
import { distance, lagrangeBasis, norm, quadratureRule, referenceElement } from "@curved/geometry";
import { CurvedGrid, certifyGrid, localFunction, measure, structuredGrid, unstructuredGrid } from "@curved/grid";
import { describe, expect, it } from "vitest";
import { box, diamond, SHAPES } from "./boundary-grids.js";

const curved = (flat, surfaces, order) => new CurvedGrid(flat, new BoundaryGridFunction(flat, surfaces), { order });
const ball = new SphereProjection(1);
const cylinder = (x) => [...ball.evaluate(x.slice(0, 2)), x[2]];
const faces = (grid, test) =>
  [...grid.entities(1)].filter((face) => face.geometry().corners().every(test)).map((f) => f.index);
const tagged = (grid, test) =>
  grid.withGroups([{ dimension: grid.dimension - 1, tag: 1, entities: faces(grid, test) }]);

/** Domes on all sides of the box, from spheres that meet each other along its edges. */
const domes = (flat) =>
  flat.groups.map((group, side) => {
    const center = Array.from({ length: flat.dimension }, (_, c) => (c === side >> 1 ? (side % 2 ? -3 : 3) : 0));
    return { group, surface: new SphereProjection(4.2 + 0.02 * side, { center }) };
  });

/** The largest gap between an element's interpolant and a function of its exact position, at a few points. */
function interpolationError(exact, order) {
  const f = (x) => Math.sin(x.reduce((sum, c, i) => sum + c * (1 - 0.3 * i), 0.4));
  const approximate = interpolate(exact, f, { order });
  let squared = 0;
  for (const element of exact.elements()) {
    const [geometry, local] = [element.geometry(), localFunction(approximate, element)];
    for (const { position } of quadratureRule(element.type, 2)) {
      squared = Math.max(squared, (local.evaluate(position)[0] - f(geometry.global(position))) ** 2);
    }
  }
  return Math.sqrt(squared);
}

describe.each(SHAPES)("BoundaryGridFunction on a grid of the shape %s", (type) => {
  const flat = box(type, 2);
  const parts = domes(flat);
  const exact = curved(flat, parts);

  it("is continuous and valid, with each face on its own surface", () => {
    for (const element of exact.elements()) {
      for (const face of element.intersections()) {
        const part = parts.find(({ group }) => group.entities.includes(element.subIndex(1, face.indexInInside)));
        for (const local of lagrangeBasis(face.type, 3).nodes) {
          const x = face.geometry().global(local);
          const other = face.boundary
            ? part.surface.evaluate(x)
            : face.outside.geometry().global(face.geometryInOutside().global(local));
          expect(distance(x, other)).toBeLessThan(1e-13);
        }
      }
    }
    expect(certifyGrid(exact.withOrder(3)).status).toBe("valid");
  });

  it("has the Jacobian of its values, also at corners and edges", () => {
    const { center } = referenceElement(type);
    for (const e of [0, exact.size() - 1]) {
      const geometry = exact.elementGeometry(e);
      for (const node of lagrangeBasis(type, 3).nodes) {
        const [a, b, c] = [0, 1e-4, 2e-4].map((t) => geometry.global(node.map((x, i) => x + t * (center[i] - x))));
        geometry.jacobian(node).forEach((row, j) => {
          const slope = row.reduce((sum, value, i) => sum + value * (center[i] - node[i]), 0);
          expect(slope).toBeCloseTo((-3 * a[j] + 4 * b[j] - c[j]) / 2e-4, 7);
        });
      }
    }
  });

  it("keeps the order of interpolation as the cells at the boundary shrink", () => {
    // One block of cells under a sphere, so that each step halves every cell.
    const errors = [0.1, 0.05].map((h) => {
      const unit = box(type, 1, 0);
      const place = (x) => x.map((c, i) => h * c + (i === 0 ? 0.8 - h : 0.3));
      const small = new CurvedGrid(
        unit,
        (x) => {
          const y = place(x);
          return y.with(0, y[0] - 0.8 + Math.sqrt(1 - norm(y.slice(1)) ** 2));
        },
        { order: 1 },
      );
      const grid = curved(small, [{ group: "xmax", surface: ball }]);
      return [2, 3, 4].map((order) => interpolationError(grid, order));
    });
    for (const [i, order] of [2, 3, 4].entries()) {
      expect(Math.log2(errors[0][i] / errors[1][i])).toBeGreaterThan(order + 0.75);
    }
  });
});

describe("BoundaryGridFunction", () => {
  it.each([2, 3])("gives the volume of the ball in %i dimensions, exactly and by interpolation", (d) => {
    const volume = d === 2 ? Math.PI : (4 * Math.PI) / 3;
    expect(2 ** d * curved(diamond(d), ball).elementGeometry(0).volume(24)).toBeCloseTo(volume, 7);
    const [coarse, fine] = [1, 2].map(
      (level) => measure(curved(diamond(d).refined(level), ball, 4), { degree: 10 }) - volume,
    );
    expect(Math.log2(Math.abs(coarse / fine))).toBeGreaterThan(5);
  });

  it.each([2, 3])("curves only the cells with an edge on the boundary in %i dimensions", (d) => {
    const flat = diamond(d).refined(2);
    const outer = (edge) =>
      edge
        .geometry()
        .corners()
        .every((x) => x.reduce((sum, c) => sum + Math.abs(c), 0) === 1);
    const middle = (edge) =>
      edge
        .geometry()
        .center()
        .reduce((sum, c) => sum + Math.abs(c), 0) === 1;
    const inner = [...flat.elements()].map((e) => !e.subEntities(d - 1).some((edge) => outer(edge) && middle(edge)));
    for (const order of [4, undefined]) {
      expect([...curved(flat, ball, order).elements()].map((e) => e.geometry().affine)).toEqual(inner);
    }
    const fine = curved(flat, ball, 3).refined();
    expect([...fine.elements()].every((e) => !inner[e.parent.index] || e.geometry().affine)).toBe(true);
  });

  it("keeps the cells of a refined flat grid in shape, though its boundary is far from the surface", () => {
    const grid = curved(diamond(2).refined(5), ball, 2);
    const { lower, upper, worst } = certifyGrid(grid);
    expect(Math.max(...upper) / Math.min(...lower)).toBeLessThan(4);
    expect(worst.scaledJacobian).toBeGreaterThan(0.9);
  });

  it("keeps flat neighbours in their planes", () => {
    // A sphere whose projection leaves the planes: the part of the ball with x, y, z > 0 is not the octant.
    const surface = new SphereProjection(1.3, { center: [-0.2, -0.1, -0.15] });
    const flat = tagged(diamond(3, false), (x) => norm(x) > 0).refined();
    const grid = curved(flat, [{ group: 1, surface }], 4);
    for (const axis of [0, 1, 2]) {
      for (const face of faces(flat, (x) => x[axis] === 0)) {
        expect(grid.entity(1, face).geometry().global([0.3, 0.2])[axis]).toBeCloseTo(0, 13);
      }
    }
    const rim = grid.subGrid(1).boundary();
    for (const edge of rim.elements()) {
      const x = edge.geometry().global([0.25]);
      expect(distance(x, surface.evaluate(x))).toBeLessThan(1e-13);
    }
  });

  it("makes a slice of a cylinder from a plain function", () => {
    const block = structuredGrid({ cells: [1, 1, 2], origin: [0.5, -0.3, 0], size: [0.4, 0.6, 1], shape: "simplex" });
    const volume = Math.asin(0.3) + 0.3 * Math.sqrt(0.91) - 0.3;
    expect(measure(curved(block, [{ group: "xmax", surface: cylinder }], 6), { degree: 16 })).toBeCloseTo(volume, 7);
  });

  it("does not take the facets of an untagged round wall for planes", () => {
    const fine = diamond(3).refined(2);
    const points = interpolate(fine, new BoundaryGridFunction(fine, ball), { order: 1 }).coefficients;
    const elements = [{ type: "tetrahedron", corners: fine.topology.corners }];
    const round = unstructuredGrid({ worldDimension: 3, points, elements });
    const grid = curved(
      tagged(round, (x) => x[2] >= 0 && norm(x) > 0.999),
      [{ group: 1, surface: ball }],
      3,
    );
    for (const edge of grid.subGrid(1).boundary().elements()) expect(edge.geometry().center()[2]).toBeCloseTo(0, 13);
  });

  it("curves an interface between cells, and takes mappings that are no projections", () => {
    const wave = ([x, y]) => [x, y + 0.2 * Math.sin(Math.PI * x) ** 2];
    const top = curved(
      structuredGrid({ cells: [4, 2], periodic: [true, false] }),
      [{ group: "ymax", surface: wave }],
      6,
    );
    expect(measure(top)).toBeCloseTo(1.1, 8);
    const split = tagged(structuredGrid({ cells: [4, 2], shape: "simplex" }), (x) => x[1] === 0.5);
    const grid = curved(split, [{ group: 1, surface: wave }], 6);
    const below = [...grid.elements()].filter(({ index }) => split.elementGeometry(index).center()[1] < 0.5);
    expect(below.reduce((sum, e) => sum + e.geometry().volume(), 0)).toBeCloseTo(0.6, 8);
    expect(measure(grid)).toBeCloseTo(1, 12);
  });

  it.each([
    [1e-9, 0],
    [1, 1e6],
  ])("works at the scale %d, %d from the origin", (scale, offset) => {
    const unit = box("tetrahedron", 1, 0.1);
    const flat = new CurvedGrid(unit, (x) => x.map((c) => offset + scale * c), { order: 1 });
    const volume = (grid, s, o) =>
      measure(
        curved(grid, [{ group: "xmax", surface: new SphereProjection(3 * s, { center: [o - 2 * s, o, o] }) }], 3),
      );
    expect(volume(flat, scale, offset) / scale ** 3).toBeCloseTo(volume(unit, 1, 0), 7);
  });

  it("says what is wrong with its input", () => {
    const flat = box("quadrilateral", 2);
    const make =
      (surfaces, grid = flat) =>
      () =>
        new BoundaryGridFunction(grid, surfaces);
    const apart = [
      { group: "xmax", surface: new SphereProjection(2) },
      { group: "ymax", surface: new SphereProjection(1, { center: [0.1, 0] }) },
    ];
    expect(make(apart)).toThrow(/Near \(1, 1\), the surface of group "xmax" and .*"ymax" do not meet/);
    expect(make([apart[0], { ...apart[1], group: "xmax" }])).toThrow(/is given both/);
    expect(make([{ group: "lid", surface: ball }])).toThrow(/no group "lid"/);
    expect(make([{ group: "xmax" }])).toThrow(/Expected a surface/);
    expect(make(() => [Number.NaN, 0])).toThrow(/from the surface of the boundary, not \(NaN, 0\)/);
    expect(make(ball, flat.boundary())).toThrow(/no face to curve/);
    expect(make(ball, curved(flat, ball, 2))).toThrow(/flat grid/);
  });
});
