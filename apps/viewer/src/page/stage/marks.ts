import { type Camera, Vector3 } from "three";

/** The radius of a mark, in CSS pixels. Marks that are closer than that are drawn once. */
const RADIUS = 7;

/** A red ring around each point. It is painted over the picture, so it shows however small or hidden its element is. */
export function paintMarks(
  pen: CanvasRenderingContext2D,
  points: Float32Array,
  camera: Camera,
  width: number,
  height: number,
): void {
  const taken = new Set<number>();
  const point = new Vector3();
  pen.save();
  pen.beginPath();
  for (let at = 0; at < points.length; at += 3) {
    point.fromArray(points, at).project(camera);
    const [x, y] = [((1 + point.x) * width) / 2, ((1 - point.y) * height) / 2];
    const place = Math.round(y / RADIUS) * width + Math.round(x / RADIUS);
    if (Math.abs(point.x) > 1 || Math.abs(point.y) > 1 || taken.has(place)) continue;
    taken.add(place);
    pen.moveTo(x + RADIUS, y);
    pen.arc(x, y, RADIUS, 0, 2 * Math.PI);
  }
  // Behind the legend, which is on the same canvas.
  pen.globalCompositeOperation = "destination-over";
  Object.assign(pen, { strokeStyle: "#d8352a", lineWidth: 2.5 }).stroke();
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 4.5 }).stroke();
  pen.restore();
}
