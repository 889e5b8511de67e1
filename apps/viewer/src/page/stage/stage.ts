import { WebGLRenderer } from "three";
import { boxAround } from "../../drawing/frame.js";
import type { Tessellation } from "../../drawing/tessellate.js";
import type { Hit, Layers } from "../../protocol.js";
import { describeLegend, paintAxes, paintLegend } from "../legend.js";
import { paintMarks } from "./marks.js";
import { pick } from "./pick.js";
import { type Appearance, Scenery } from "./scenery.js";
import { Viewpoint } from "./viewpoint.js";

/** A saved picture has at least this many pixels for each CSS pixel. */
const PICTURE_RATIO = 2;

/** The milliseconds of a flight to an element. */
const FLIGHT = 600;

/** The picture: the mesh on one canvas, and the legend on another above it. It is drawn only when it changes. */
export class Stage {
  readonly viewpoint: Viewpoint = new Viewpoint();
  readonly #scenery = new Scenery();
  readonly #renderer: WebGLRenderer;
  readonly #overlay: HTMLCanvasElement;
  #reach = 1;
  #isDue = false;

  constructor(canvas: HTMLCanvasElement, overlay: HTMLCanvasElement) {
    // The context is made here, so that its absence is one clear message.
    const context = canvas.getContext("webgl2", { antialias: true, alpha: false });
    if (!context) throw new Error("The viewer needs WebGL 2, which this browser lacks or has switched off.");
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#renderer.setClearColor(0xffffff);
    this.#renderer.sortObjects = false;
    this.#overlay = overlay;
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => this.redraw());
    document.fonts.load("13px Inter").then(() => this.redraw());
  }

  show(changed: Partial<Layers>, appearance: Appearance): void {
    this.#scenery.update(changed, appearance);
    if (changed.shape) {
      const { low, high } = boxAround([changed.shape.positions], 3);
      this.#reach = 1 + Math.hypot(...low.map((x, c) => Math.max(-x, high[c])));
    }
    this.#overlay.ariaLabel = describeLegend(this.#scenery.layers);
    this.redraw();
  }

  outline(edges?: Tessellation): void {
    this.#scenery.outline(edges);
    this.redraw();
  }

  resetView(): void {
    const { shape } = this.#scenery.layers;
    if (shape) this.viewpoint.reset(shape);
    this.redraw();
  }

  flyToWorst(): void {
    const worst = this.#scenery.layers.faults?.worst;
    if (!worst) return;
    const fly = this.viewpoint.flightTo(worst.centre, worst.reach);
    const start = performance.now() - (matchMedia("(prefers-reduced-motion)").matches ? FLIGHT : 0);
    const advance = (): void => {
      const share = Math.min(1, (performance.now() - start) / FLIGHT);
      fly(share);
      this.redraw();
      if (share < 1) requestAnimationFrame(advance);
    };
    advance();
  }

  pick(x: number, y: number): Hit | undefined {
    const { shape } = this.#scenery.layers;
    return shape && pick(shape, this.viewpoint.aim(this.#reach), this.viewpoint.viewport, x, y);
  }

  redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#render(Math.min(devicePixelRatio, 2), true);
    });
  }

  /** The mesh with its legend, as a PNG. */
  picture(): Promise<Blob> {
    const pen = this.#render(Math.max(devicePixelRatio, PICTURE_RATIO), false);
    pen.resetTransform();
    pen.globalCompositeOperation = "destination-over";
    pen.drawImage(this.#renderer.domElement, 0, 0);
    this.redraw();
    return new Promise((resolve, reject) =>
      this.#overlay.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("The picture is too large to save.")))),
    );
  }

  #render(ratio: number, withAxes: boolean): CanvasRenderingContext2D {
    const { viewpoint } = this;
    const { scene, maker, layers, palette } = this.#scenery;
    const canvas = this.#renderer.domElement;
    const [width, height] = [Math.max(1, canvas.clientWidth), Math.max(1, canvas.clientHeight)];
    const size = { width: Math.floor(width * ratio), height: Math.floor(height * ratio) };
    if (canvas.width !== size.width || canvas.height !== size.height)
      this.#renderer.setSize(size.width, size.height, false);
    const pen = Object.assign(this.#overlay, size).getContext("2d") as CanvasRenderingContext2D;
    pen.scale(ratio, ratio);
    viewpoint.viewport = { width, height, inset: paintLegend(pen, width, height, layers, palette) - 14 };
    maker.shared.pixel.value = viewpoint.pixel;
    maker.shared.pixelRatio.value = ratio;
    this.#renderer.render(scene, viewpoint.aim(this.#reach));
    if (layers.faults) paintMarks(pen, layers.faults.marks, viewpoint.camera, width, height);
    // In a narrow window the legend takes the whole width.
    const bottom = height - (width < 560 ? viewpoint.viewport.inset : 0);
    if (withAxes && layers.shape) paintAxes(pen, 42, bottom - 42, viewpoint.camera.quaternion);
    return pen;
  }
}
