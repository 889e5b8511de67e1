import { length } from "../jet.js";
import { FOCAL } from "../smooth-surface.js";
import type { Iterate } from "./iterate.js";

/** vᵀ D²ψ w, from a jet. */
function form(h: Float64Array, vx: number, vy: number, vz: number, wx: number, wy: number, wz: number): number {
  return (
    vx * (h[4] * wx + h[5] * wy + h[6] * wz) +
    vy * (h[7] * wx + h[8] * wy + h[9] * wz) +
    vz * (h[10] * wx + h[11] * wy + h[12] * wz)
  );
}

/**
 * Newton's step for the squared distance from a point, along the surface. With the signed distance d, its gradient
 * is the tangential part of the offset, and its Hessian is I + dW.
 */
export class TangentStep {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  size = 0.5;
  /** The length of the tangential part of the offset, which is zero at the closest point. */
  residual = 0.5;
  /** The lower eigenvalue of I + dW, which is positive at a strict minimum. */
  convexity = 0.5;
  /** The shorter of the distance and the radii of curvature. */
  reach = 0.5;
  /** By which share of itself the gradient changes per unit of length along the normal. */
  steepening = 0.5;

  /** The step at `p` towards `target`; or with `sideways`, that far in the direction of the lower eigenvalue. */
  compute(p: Iterate, target: Iterate, sideways: number = 0): void {
    const { nx, ny, nz, slope } = p;
    // Tangents u and v. On a plane curve u lies in the plane, and v is the z axis, along which nothing changes.
    const upright = Math.abs(nz) < 0.7;
    const across = Math.sqrt(ny * ny + (upright ? nx * nx : nz * nz));
    const ux = upright ? -ny / across : 0;
    const uy = (upright ? nx : -nz) / across;
    const uz = upright ? 0 : ny / across;
    const vx = ny * uz - nz * uy;
    const vy = nz * ux - nx * uz;
    const vz = nx * uy - ny * ux;
    const rx = target.x - p.x;
    const ry = target.y - p.y;
    const rz = target.z - p.z;
    const d = rx * nx + ry * ny + rz * nz;
    const ru = rx * ux + ry * uy + rz * uz;
    const rv = rx * vx + ry * vy + rz * vz;
    const h = p.secondOrder();
    let a = (d / slope) * form(h, ux, uy, uz, ux, uy, uz);
    let b = (d / slope) * form(h, ux, uy, uz, vx, vy, vz);
    let c = (d / slope) * form(h, vx, vy, vz, vx, vy, vz);
    // Without second derivatives, as for |x|^1.5 at 0, this is a gradient step.
    if (!Number.isFinite(a + b + c)) a = b = c = 0;
    const spread = Math.sqrt(((a - c) / 2) ** 2 + b * b);
    const lower = 1 + (a + c) / 2 - spread;
    const upper = lower + 2 * spread;
    // (eu, ev) is the eigenvector of the lower eigenvalue.
    let eu = a > c ? -b : (c - a) / 2 + spread;
    let ev = a > c ? (a - c) / 2 + spread : -b;
    const norm = Math.sqrt(eu * eu + ev * ev);
    eu = norm > 0 ? eu / norm : 1;
    ev = norm > 0 ? ev / norm : 0;
    this.convexity = lower;
    this.steepening = Math.abs(form(h, nx, ny, nz, nx, ny, nz)) / slope;
    this.residual = length(ru, rv, 0);
    this.reach = length(rx, ry, rz) / Math.max(1, Math.abs(a + c) / 2 + spread);
    // Absolute eigenvalues make it a descent also where the distance is concave.
    const first = sideways || (ru * eu + rv * ev) / Math.max(Math.abs(lower), FOCAL);
    const second = sideways ? 0 : (rv * eu - ru * ev) / Math.max(Math.abs(upper), FOCAL);
    const su = first * eu - second * ev;
    const sv = first * ev + second * eu;
    this.x = su * ux + sv * vx;
    this.y = su * uy + sv * vy;
    this.z = su * uz + sv * vz;
    this.size = length(su, sv, 0);
  }
}
