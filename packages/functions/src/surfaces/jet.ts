import type { Matrix } from "@curved/geometry";

/**
 * A jet holds a function's value and derivatives at a point, as full tensors over x, y and z, one order after the
 * other. In the plane, those by z are zero. These are the starts of the orders 0 to 3, and the size.
 */
export const JET: readonly number[] = [0, 1, 4, 13, 40];

/** The length of a vector, safe from overflow and underflow. */
export function length(x: number, y: number, z: number): number {
  const squared = x * x + y * y + z * z;
  return squared > 1e-280 && squared < 1e280 ? Math.sqrt(squared) : Math.hypot(x, y, z);
}

/** The first `size` rows and columns of the 3 x 3 matrix that starts at `at`. */
export function matrixAt(m: Float64Array, at: number, size: number): Matrix {
  if (size === 2)
    return [
      [m[at], m[at + 1]],
      [m[at + 3], m[at + 4]],
    ];
  return [
    [m[at], m[at + 1], m[at + 2]],
    [m[at + 3], m[at + 4], m[at + 5]],
    [m[at + 6], m[at + 7], m[at + 8]],
  ];
}

/** The product of the three numbers of `a` from `i` on with those of `b` from `j` on. */
export function dot3(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}
