import { CanvasTexture, LinearFilter, NearestFilter, Scene } from "three";
import type { Tessellation } from "../../drawing/tessellate.js";
import type { Layers } from "../../protocol.js";
import { paletteOf } from "../colour-maps.js";
import { type Drawable, ObjectMaker, setStyle, setValues } from "./objects.js";

/** The choices that need no work from the worker. */
export interface Appearance {
  edges: boolean;
  map: string;
}

const SURFACE = [0.62, 0.8, 0.92];
const CURVE = [0.09, 0.45, 0.55];
const ORANGE = [0.96, 0.4, 0.1];
const SLATE = [0.36, 0.42, 0.52];

/** The scene of some layers, kept in step with them. */
export class Scenery {
  readonly scene: Scene = new Scene();
  readonly maker: ObjectMaker = new ObjectMaker();
  layers: Partial<Layers> = {};
  palette?: HTMLCanvasElement;
  readonly #objects = new Map<string, Drawable>();

  update(changed: Partial<Layers>, appearance: Appearance): void {
    const { maker } = this;
    const { shape, colours, arrows, ends, nodes, reference } = changed;
    this.layers = { ...this.layers, ...changed };
    if (shape) this.#put("shape", maker.shape("shape", shape));
    if (reference !== undefined) this.#put("reference", reference && maker.shape("reference", reference));
    if (colours !== undefined) this.#put("carrier", colours?.carrier && maker.shape("carrier", colours.carrier));
    if (arrows !== undefined) this.#put("arrows", arrows && maker.arrows(arrows));
    if (ends !== undefined) this.#put("ends", ends && maker.dots("ends", ends));
    if (nodes !== undefined) this.#put("nodes", nodes && maker.dots("nodes", nodes));
    const painted = this.#objects.get(colours?.carrier ? "carrier" : "shape");
    if (colours && painted && this.layers.shape)
      setValues(painted, colours.carrier ?? this.layers.shape, colours.values);
    this.#setPalette(appearance.map);
    this.#setStyles(appearance.edges);
  }

  /** Marks the selected element by its edges. */
  outline(edges: Tessellation | undefined): void {
    this.#put("outline", edges && this.maker.shape("outline", edges));
    setStyle(this.#objects.get("outline"), { plain: ORANGE, width: this.layers.shape?.cellSize === 3 ? 3.5 : 9 });
  }

  #put(name: string, object: Drawable | null | undefined): void {
    this.#objects.get(name)?.removeFromParent().geometry.dispose();
    if (!object) this.#objects.delete(name);
    else this.#objects.set(name, this.scene.add(Object.assign(object, { frustumCulled: false })) && object);
  }

  #setPalette(map: string): void {
    const { colours } = this.layers;
    const uniform = this.maker.shared.palette;
    uniform.value?.dispose();
    this.palette = colours ? paletteOf(colours, map) : undefined;
    const filter = Array.isArray(colours?.legend) ? NearestFilter : LinearFilter;
    const settings = { minFilter: filter, magFilter: filter, generateMipmaps: false };
    uniform.value = this.palette ? Object.assign(new CanvasTexture(this.palette), settings) : null;
  }

  #setStyles(edges: boolean): void {
    const { shape, colours, reference, nodes, ends } = this.layers;
    const objects = this.#objects;
    const isSurface = shape?.cellSize === 3;
    const coloured = Boolean(colours && !colours.carrier);
    // The flat grid mostly lies inside the curved one, which then turns to glass.
    const isGlass = isSurface && Boolean(reference);
    const plain = colours?.carrier ? [0.88, 0.9, 0.92] : isSurface ? SURFACE : CURVE;
    setStyle(objects.get("shape"), { coloured, plain, edges, width: 6, opacity: !isGlass ? 1 : coloured ? 0.55 : 0.2 });
    const material = objects.get("shape")?.material;
    if (material && material.transparent !== isGlass) {
      Object.assign(material, { transparent: isGlass, depthWrite: !isGlass, needsUpdate: true });
    }
    setStyle(objects.get("reference"), { plain: isSurface ? [1, 0.99, 0.98] : ORANGE, ink: [1, 0.3, 0], width: 2 });
    const behind = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 8 };
    Object.assign(objects.get("reference")?.material ?? {}, behind);
    setStyle(objects.get("carrier"), { coloured: true, width: 7 });
    setStyle(objects.get("arrows"), { plain: !isSurface ? SLATE : coloured ? [1, 1, 1] : ORANGE });
    const spacingOf = (dots?: Float32Array | null): number => {
      const count = (dots?.length ?? 3) / 3;
      return isSurface ? 1.1 / Math.sqrt(count) : 4 / count;
    };
    setStyle(objects.get("nodes"), { width: 6.5, spacing: spacingOf(nodes) });
    setStyle(objects.get("ends"), { width: 10, spacing: spacingOf(ends) });
    Object.assign(objects.get("ends") ?? {}, { visible: edges });
  }
}
