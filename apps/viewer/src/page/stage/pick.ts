import { type Camera, Matrix4, Vector3 } from "three";
import type { Tessellation } from "../../drawing/tessellate.js";
import type { Hit } from "../../protocol.js";
import type { Viewport } from "./viewpoint.js";

/** A click this many pixels from a curve still hits it. */
const REACH = 10;

/** The front triangle under a pixel, or the nearest segment. */
export function pick(
  shape: Tessellation,
  camera: Camera,
  { width, height }: Viewport,
  x: number,
  y: number,
): Hit | undefined {
  const { cellSize, indices, positions } = shape;
  // Vertices as pixels from the click, with their depth.
  const toPixels = new Matrix4()
    .makeScale(width / 2, -height / 2, 1)
    .setPosition(width / 2 - x, height / 2 - y, 0)
    .multiply(camera.projectionMatrix)
    .multiply(camera.matrixWorldInverse);
  const seen = new Float64Array(positions.length);
  const [a, b, c] = [new Vector3(), new Vector3(), new Vector3()];
  for (let i = 0; i < seen.length; i += 3) a.fromArray(positions, i).applyMatrix4(toPixels).toArray(seen, i);

  let hit: Hit | undefined;
  let best = cellSize === 3 ? Infinity : REACH;
  for (let cell = 0; cell < indices.length / cellSize; cell++) {
    a.fromArray(seen, 3 * indices[cellSize * cell]);
    b.fromArray(seen, 3 * indices[cellSize * cell + 1]);
    if (cellSize === 2) {
      b.sub(a);
      const t = Math.min(1, Math.max(0, -(a.x * b.x + a.y * b.y) / (b.x * b.x + b.y * b.y) || 0));
      const distance = Math.hypot(a.x + t * b.x, a.y + t * b.y);
      if (distance < best) [best, hit] = [distance, { cell, weights: [1 - t, t] }];
      continue;
    }
    c.fromArray(seen, 3 * indices[3 * cell + 2]);
    const u = b.x * c.y - b.y * c.x;
    const v = c.x * a.y - c.y * a.x;
    const w = a.x * b.y - a.y * b.x;
    const area = u + v + w;
    const depth = (u * a.z + v * b.z + w * c.z) / area;
    if (u * area < 0 || v * area < 0 || w * area < 0 || area === 0 || depth >= best) continue;
    [best, hit] = [depth, { cell, weights: [u / area, v / area, w / area] }];
  }
  return hit;
}
