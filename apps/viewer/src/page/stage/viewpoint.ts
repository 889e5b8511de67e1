import { Euler, OrthographicCamera, Quaternion, Vector3 } from "three";
import { boxAround } from "../../drawing/frame.js";
import type { Tessellation } from "../../drawing/tessellate.js";

/** The stage's size in CSS pixels, and the height at its bottom that the legend takes. */
export interface Viewport {
  width: number;
  height: number;
  inset: number;
}

/** Beyond this, the drawn coordinates have too few digits. */
const MAX_ZOOM = 1e5;

/** A view in which a shape of these extents is easy to read: flat on, from above a slab, or from a corner. */
function homeRotation(extents: number[], tilt: number): Quaternion {
  const thinnest = extents.lastIndexOf(Math.min(...extents));
  const thickness = extents[thinnest] / Math.max(...extents);
  if (thickness > 0.6) return new Quaternion().setFromEuler(new Euler(-0.38, 0.5, 0, "YXZ"));
  const facing = new Quaternion().setFromEuler(
    new Euler(...(thinnest === 1 ? [Math.PI / 2, 0, 0] : [0, thinnest === 0 ? Math.PI / 2 : 0, 0])),
  );
  if (!(thickness > 1e-6)) return Number.isNaN(thickness) ? new Quaternion() : facing;
  // The longer side lies across the screen.
  const across = new Vector3(1, 0, 0)
    .applyQuaternion(facing)
    .toArray()
    .findIndex((c) => Math.abs(c) > 0.5);
  const turn = extents[across] < 0.9 * Math.max(...extents) ? Math.PI / 2 : 0;
  return facing.multiply(new Quaternion().setFromEuler(new Euler(tilt, 0, turn + 0.3, "ZXY")));
}

/** Where the mesh is seen from, in parallel projection, which keeps lengths comparable across the picture. */
export class Viewpoint {
  readonly camera: OrthographicCamera = new OrthographicCamera();
  viewport: Viewport = { width: 1, height: 1, inset: 0 };
  /** Whether the mesh lies in a plane, where dragging moves it rather than turns it. */
  isFlat = false;
  #zoom = 1;
  /** Half the width and height of the mesh in the home view. */
  #half = [1, 1];
  readonly #target = new Vector3();

  /** Shows all of a shape. */
  reset({ positions, cellSize }: Tessellation): void {
    const { low, high } = boxAround([positions], 3);
    const extents = high.map((x, c) => x - low[c]);
    this.isFlat = Math.min(...extents) <= 1e-6 * Math.max(...extents);
    const inverse = this.camera.quaternion
      .copy(homeRotation(extents, cellSize === 3 ? 0.75 : 0.25))
      .clone()
      .invert();
    const seen = new Float32Array(positions.length);
    const point = new Vector3();
    for (let i = 0; i < seen.length; i += 3) point.fromArray(positions, i).applyQuaternion(inverse).toArray(seen, i);
    const box = boxAround([seen], 3);
    this.#half = [0, 1].map((c) => (box.high[c] - box.low[c]) / 2);
    this.#target.fromArray(box.low.map((x, c) => (x + box.high[c]) / 2)).applyQuaternion(this.camera.quaternion);
    this.#zoom = 1;
  }

  /** The drawn length of a CSS pixel. */
  get pixel(): number {
    const { width, height, inset } = this.viewport;
    const fitting = Math.max(this.#half[0] / width, this.#half[1] / Math.max(height - inset, height / 2));
    return (2.3 * fitting || 1 / width) / this.#zoom;
  }

  /** Turns the mesh as a drag by so many pixels does. */
  turn(right: number, down: number): void {
    const angle = (3.5 * Math.hypot(right, down)) / Math.min(this.viewport.width, this.viewport.height);
    const axis = new Vector3(-down, -right, 0).normalize();
    this.camera.quaternion.multiply(new Quaternion().setFromAxisAngle(axis, angle)).normalize();
  }

  move(right: number, down: number): void {
    this.#target.add(new Vector3(-right, down, 0).multiplyScalar(this.pixel).applyQuaternion(this.camera.quaternion));
  }

  /** Magnifies around a pixel, which stays where it is. */
  zoom(factor: number, x: number, y: number): void {
    const { width, height, inset } = this.viewport;
    const [right, down] = [x - width / 2, y - (height - inset) / 2];
    this.move(-right, -down);
    this.#zoom = Math.min(MAX_ZOOM, Math.max(0.02, this.#zoom * factor));
    this.move(right, down);
  }

  /** A function that goes a share of the way to a view in which a ball fills half of the picture. */
  flightTo(centre: number[], reach: number): (share: number) => void {
    const { width, height, inset } = this.viewport;
    const [from, to, start] = [this.#target.clone(), new Vector3().fromArray(centre), this.#zoom];
    const end = Math.min(MAX_ZOOM, (start * this.pixel * Math.min(width, height - inset)) / (4 * reach));
    return (share) => {
      const eased = share * share * (3 - 2 * share);
      this.#zoom = start * (end / start) ** eased;
      // The goal moves evenly across the screen.
      this.#target.lerpVectors(to, from, (1 - eased) * Math.min(1, start / this.#zoom));
    };
  }

  /** Sets the camera for a scene that lies within `reach` of the origin. */
  aim(reach: number): OrthographicCamera {
    const { camera, pixel } = this;
    const { width, height, inset } = this.viewport;
    const depth = reach + this.#target.length() + 50 * pixel;
    camera.position.copy(this.#target);
    Object.assign(camera, { left: (-pixel * width) / 2, right: (pixel * width) / 2, near: -depth, far: depth });
    Object.assign(camera, { top: (pixel * (height - inset)) / 2, bottom: (-pixel * (height + inset)) / 2 });
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    return camera;
  }
}
