import { type ElementType, type Geometry, type Point, referenceElement } from "@curved/geometry";
import { combine, coordinate, fraction, remainder, type Scalar } from "./scalar.js";

/**
 * Carries a displacement r of an edge or face, which is 0 on its rim, into a cell as weight(ξ) · r(source(ξ)).
 * That is 0 on the faces without the entity, and on the others it depends on that face alone, so cells fit together.
 */
export interface Extension {
  weight: Scalar;
  /** The entity's local coordinates. */
  source: Scalar[];
  /** How far ξ is from the points where the weight is 0/0. There, on the entity's rim, r is 0. */
  margin(x: Point): number;
}

/** A weight Π above / Π below, and the source as shares of some of the cell's corners or of their coordinates. */
interface Blend {
  above: Scalar[];
  below: Scalar[];
  shares: Scalar[];
}

/**
 * For the barycentric coordinates λ of a part of a simplex: shares sᵢ = λᵢ + (1 - Σλ)/m, and the weight Π λᵢ/sᵢ.
 * Then the extension is Πλᵢ times the smooth function r/Πsᵢ, so its n-th derivatives are O(hⁿ), as the full order of
 * convergence needs. The usual cone (Σλ) r(λ/Σλ) is not smooth at the opposite corner, and loses orders.
 */
function simplexBlend(own: Scalar[], isWhole: boolean = false): Blend {
  if (isWhole) return { above: [], below: [], shares: own };
  const rest = remainder(own);
  const shares = own.map((lambda) =>
    combine(0, [
      [1, lambda],
      [1 / own.length, rest],
    ]),
  );
  return { above: own, below: own.length > 1 ? shares : [], shares };
}

function merged(blends: Blend[], shares: Scalar[]): Blend {
  return { above: blends.flatMap(({ above }) => above), below: blends.flatMap(({ below }) => below), shares };
}

const ZERO = combine(0, []);

/** Cubes and prisms are products of simplices, and blend on each. The shares are the source's cell coordinates. */
function productBlend(type: ElementType, corners: number[][]): Blend {
  const axes = corners[0].map((_, axis) => axis);
  const isSimplex = referenceElement(type).corners.length === axes.length + 1;
  const factors = isSimplex ? [axes] : type === "prism" ? [[0, 1], [2]] : axes.map((axis) => [axis]);
  const source = axes.map(() => ZERO);
  const blends = factors.map((own) => {
    // A vertex of the factor is the axis that it lies on, or -1 for the origin.
    const vertices = [...new Set(corners.map((x) => own.find((axis) => x[axis] === 1) ?? -1))];
    const lambdas = vertices.map((axis) => (axis < 0 ? remainder(own.map(coordinate)) : coordinate(axis)));
    const blend = simplexBlend(lambdas, vertices.length > own.length);
    for (const [j, axis] of vertices.entries()) if (axis >= 0) source[axis] = blend.shares[j];
    return blend;
  });
  return merged(blends, source);
}

/** With w = 1 - z, each weight is a member of the pyramid's space ⊕ⱼ Qⱼ(x/w, y/w) wʲ over the entity's own bubble. */
function pyramidBlend(corners: number[][]): Blend {
  const z = coordinate(2);
  const w = remainder([z]);
  const side = (axis: number, at: number): Scalar => (at ? coordinate(axis) : remainder([coordinate(axis), z]));
  const across = (axis: number): Blend => simplexBlend([side(axis, 0), side(axis, 1)]);
  const base = corners.filter((x) => x[2] === 0);
  const [first] = base;
  if (base.length === 4) {
    const blends = [across(0), across(1), { above: [], below: [w, w], shares: [] }];
    return merged(blends, [blends[0].shares[1], blends[1].shares[1], ZERO]);
  }
  if (base.length === 1) {
    const blend = simplexBlend([fraction([side(0, first[0]), side(1, first[1])], [w]), z]);
    const [low, high] = blend.shares;
    return merged([blend], [first[0] ? low : ZERO, first[1] ? low : ZERO, high]);
  }
  const axis = first[0] === base[1][0] ? 1 : 0;
  const fade = { above: [side(1 - axis, first[1 - axis])], below: [w], shares: [] };
  const onFace = corners.length === 3;
  const other = first[1 - axis] ? (onFace ? w : remainder([])) : ZERO;
  const source = [other, other, onFace ? z : ZERO].with(axis, onFace ? coordinate(axis) : across(axis).shares[1]);
  return merged(onFace ? [fade] : [fade, across(axis)], source);
}

const cache = new Map<ElementType, Map<Geometry, Extension>>();

/** The extension from the edge or face that a local geometry puts into a cell. */
export function extensionOf(type: ElementType, localGeometry: Geometry): Extension {
  const known = cache.get(type) ?? new Map<Geometry, Extension>();
  let extension = known.get(localGeometry);
  if (extension) return extension;
  const corners = localGeometry.corners();
  const { above, below, shares } = type === "pyramid" ? pyramidBlend(corners) : productBlend(type, corners);
  const offsets = shares.map((share, c) => combine(-corners[0][c], [[1, share]]));
  const source = localGeometry.jacobianInverse(referenceElement(localGeometry.type).center).map((row) =>
    combine(
      0,
      row.map((factor, c) => [factor, offsets[c]]),
    ),
  );
  // The NaN at a pyramid's apex counts as 0.
  const margin = (x: Point): number => below.reduce((least, term) => Math.min(least, Math.abs(term.at(x)) || 0), 1);
  extension = { weight: fraction(above, below), source, margin };
  cache.set(type, known.set(localGeometry, extension));
  return extension;
}
