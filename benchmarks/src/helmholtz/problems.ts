import { cross, type FormPoint, type Term } from "@curved/fem";
import { EllipsoidProjection, SphereProjection, type Surface } from "@curved/functions";
import { crossProduct, dot } from "@curved/geometry";

/** A surface with the solution u* = n × ∇(xyz) and its load f = -div ∇u* + u*. */
export interface Problem {
  surface: Surface;
  /** The semi-axes, which stretch a triangulated unit sphere into the reference grid. */
  axes: readonly number[];
  exact(at: FormPoint): Term;
  load(at: FormPoint): Term;
  /** u* as a plain function. */
  exactAt(x: number[]): number[];
}

/** n × (factor ∇ψ + ψ slope), for ψ = xyz and the normal of the ellipsoid Σ dᵢxᵢ² = 1. */
function rotated(d: number[], [x, y, z]: number[], factor: number, slope: number[]): number[] {
  const g = [d[0] * x, d[1] * y, d[2] * z];
  const length = Math.sqrt(dot(g, g));
  return crossProduct([g, [y * z, x * z, x * y].map((value, c) => (factor * value + x * y * z * slope[c]) / length)]);
}

function exactOnSphere({ position }: FormPoint): Term {
  const n = position.over(position.norm());
  const [x, y, z] = n;
  return cross(n, [y.times(z), x.times(z), x.times(y)]);
}

/**
 * For u = n × ∇ψ, -div ∇u = n × ∇(-Δψ) - Ku. With s = Σ dᵢ²xᵢ², q = Σ dᵢ³xᵢ² and t = Σ dᵢ, the Gaussian curvature is
 * K = d₀d₁d₂/s², and -Δψ = mψ with m = a/s - tq/s² and a = 2t² - Σ dᵢ².
 */
function ellipsoid(axes: [number, number, number]): Problem {
  const d = axes.map((axis) => axis ** -2);
  const [d2, d3] = [2, 3].map((power) => d.map((value) => value ** power));
  const t = d[0] + d[1] + d[2];
  const a = 2 * t * t - dot(d, d);
  const exactAt = (x: number[]): number[] => rotated(d, x, 1, [0, 0, 0]);
  const loadAt = (x: number[]): number[] => {
    const squares = x.map((value) => value * value);
    const [s, q] = [dot(d2, squares), dot(d3, squares)];
    const slope = x.map((value, c) => (2 * value * (d2[c] * ((2 * t * q) / s - a) - t * d3[c])) / (s * s));
    return rotated(d, x, a / s - (t * q + d[0] * d[1] * d[2]) / (s * s) + 1, slope);
  };
  return {
    surface: new EllipsoidProjection(...axes),
    axes,
    exact: (at) => at.value(exactAt),
    load: (at) => at.value(loadAt),
    exactAt,
  };
}

export const PROBLEMS: Record<"sphere" | "ellipsoid", Problem> = {
  sphere: {
    ...ellipsoid([1, 1, 1]),
    surface: new SphereProjection(1),
    exact: exactOnSphere,
    load: (at) => exactOnSphere(at).times(12),
  },
  ellipsoid: ellipsoid([1, 1.25, 0.75]),
};
