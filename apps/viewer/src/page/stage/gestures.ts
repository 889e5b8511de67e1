import type { Stage } from "./stage.js";

const KEY_DIRECTIONS: Record<string, [right: number, down: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Lets mouse, fingers and keys steer a stage. `inspect` gets the pixel of a click, or the middle for Enter. */
export function listenToGestures(
  canvas: HTMLCanvasElement,
  stage: Stage,
  inspect: (x: number, y: number) => void,
): void {
  const { viewpoint } = stage;
  const pointers = new Map<number, { x: number; y: number }>();
  let travelled = 0;

  function drag(right: number, down: number, other: boolean): void {
    if (other === viewpoint.isFlat) viewpoint.turn(right, down);
    else viewpoint.move(right, down);
  }

  canvas.onpointerdown = ({ pointerId, offsetX: x, offsetY: y }): void => {
    canvas.setPointerCapture(pointerId);
    travelled = pointers.size === 0 ? 0 : Infinity;
    pointers.set(pointerId, { x, y });
  };
  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y, shiftKey, buttons }): void => {
    const last = pointers.get(pointerId);
    if (!last) return;
    const second = [...pointers.values()].find((pointer) => pointer !== last);
    pointers.set(pointerId, { x, y });
    travelled += Math.hypot(x - last.x, y - last.y);
    if (second) {
      const [before, after] = [last, { x, y }].map((p) => Math.max(1, Math.hypot(p.x - second.x, p.y - second.y)));
      viewpoint.move((x - last.x) / 2, (y - last.y) / 2);
      viewpoint.zoom(after / before, (x + second.x) / 2, (y + second.y) / 2);
    } else drag(x - last.x, y - last.y, shiftKey || buttons > 1);
    stage.redraw();
  };
  canvas.onpointerup = ({ pointerId, offsetX, offsetY, button }): void => {
    if (pointers.delete(pointerId) && button === 0 && travelled < 5) inspect(offsetX, offsetY);
  };
  canvas.onpointercancel = ({ pointerId }): boolean => pointers.delete(pointerId);
  canvas.oncontextmenu = (event): void => event.preventDefault();
  canvas.onwheel = (event): void => {
    event.preventDefault();
    // A pinch on a touchpad comes as small steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 5 : 1);
    viewpoint.zoom(Math.exp(-Math.max(-200, Math.min(200, pixels)) / 600), event.offsetX, event.offsetY);
    stage.redraw();
  };
  canvas.onkeydown = (event): void => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [x, y] = [viewpoint.viewport.width / 2, viewpoint.viewport.height / 2];
    if (key in KEY_DIRECTIONS) drag(30 * KEY_DIRECTIONS[key][0], 30 * KEY_DIRECTIONS[key][1], event.shiftKey);
    else if (["+", "=", "-"].includes(key)) viewpoint.zoom(key === "-" ? 0.8 : 1.25, x, y);
    else if (key === "0" || key === "Home") stage.resetView();
    else if (key === "Enter") inspect(x, y);
    else return;
    event.preventDefault();
    stage.redraw();
  };
}
