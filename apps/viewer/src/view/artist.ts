import { arrowsOf } from "../drawing/arrows.js";
import { keptElements } from "../drawing/clip.js";
import type { Frame } from "../drawing/frame.js";
import { visiblePatches } from "../drawing/patches.js";
import { type Layout, layOut } from "../drawing/tessellate.js";
import { isVector } from "../model/fields.js";
import { CERTIFIED, type Colours, type Layers, type Progress, type View } from "../protocol.js";
import { type Painting, paintersOf } from "./colourings.js";
import { faultsOf, faultyElements } from "./faults.js";
import { Memo } from "./memo.js";
import { amongCategories, onScale } from "./scale.js";
import type { Step } from "./step.js";

/** The Lagrange nodes of the drawn patches, or those at their corners alone. */
function nodesOf({ parts }: Layout, cornersOnly: boolean): Float32Array {
  const lists = parts.map(({ nodes, basis }) => {
    const isCorner = basis.lattice.map((node) => node.every((i) => i % basis.order === 0));
    return cornersOnly ? nodes.filter((_, i) => isCorner[Math.floor(i / 3) % basis.size]) : nodes;
  });
  const result = new Float32Array(lists.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const list of lists) {
    result.set(list, at);
    at += list.length;
  }
  return result;
}

/** Computes the layers of views. A layer that a change does not touch stays the same object. */
export class Artist {
  /** That of the last view. */
  layout?: Layout;
  /** That of the first view, so that a series is seen to move and shrink, and a clipped solid stays in place. */
  #frame?: Frame;
  readonly #progress: Progress;
  readonly #memos = new Map<string, Memo<unknown>>();

  constructor(progress: Progress) {
    this.#progress = progress;
  }

  draw(step: Step, view: View): Omit<Layers, "contents"> {
    const isChecked = step.grid.dimension > 0 && CERTIFIED.includes(view.colouring ?? "");
    const faultsOnly = isChecked && view.faultsOnly === true;
    const layout = this.#keep("layout", [step.grid, JSON.stringify(view.clip), faultsOnly], () =>
      this.#layOut(step, { ...view, faultsOnly }),
    );
    const { grid, parts, buffers } = layout;
    const layer = <T>(name: string, isOn: boolean, make: () => T): T | null =>
      this.#keep(name, [layout, isOn], () => (isOn ? make() : null));
    const layers = {
      shape: buffers,
      colours: this.#colours(step, layout, view),
      arrows: this.#keep("arrows", [layout, step, view.arrows], () => {
        const [name, field] = [...step.fields].find(([name]) => name === view.arrows) ?? [""];
        return field && isVector(field) ? { name, ...arrowsOf(layout, field) } : null;
      }),
      ends: layer("ends", grid.dimension === 1, () => nodesOf(layout, true)),
      nodes: layer("nodes", view.nodes, () => nodesOf(layout, false)),
      faults: layer("faults", isChecked, () => faultsOf(grid, step.certificate, buffers)),
      reference: layer("reference", view.reference, () => layOut(grid.referenceGrid, parts, buffers).buffers),
    };
    this.layout = layout;
    return layers;
  }

  #layOut(step: Step, { clip, faultsOnly }: View): Layout {
    const { grid } = step;
    const faulty = faultsOnly ? faultyElements(grid, step.certificate) : undefined;
    this.#progress("Drawing the elements");
    const kept = faulty ?? (clip && grid.dimension === 3 ? keptElements(grid, clip) : undefined);
    const layout = layOut(grid, visiblePatches(grid, kept), this.#frame);
    this.#frame = { center: layout.buffers.center, radius: layout.buffers.radius };
    return layout;
  }

  #colours(step: Step, layout: Layout, view: View): Colours | null {
    const painter = paintersOf(step).find(({ key }) => key === view.colouring);
    if (!painter) return null;
    const { label, components } = painter;
    const component = view.component !== undefined && view.component < components.length ? view.component : undefined;
    const painting = this.#keep("painting", [layout, step, painter.key, component], (): Painting => {
      this.#progress("Colouring");
      return painter.paint(layout, component);
    });
    const { raw, categories, trim = 0, carrier } = painting;
    const title =
      components.length === 0 ? label : `${label} (${component === undefined ? "magnitude" : components[component]})`;
    return this.#keep("colours", [painting, view.low, view.high], () => ({
      title,
      carrier,
      ...(categories ? amongCategories(raw, categories) : onScale(raw, trim, view)),
    }));
  }

  #keep<T>(name: string, inputs: unknown[], make: () => T): T {
    const memo = this.#memos.get(name) ?? new Memo();
    this.#memos.set(name, memo);
    return memo.get(inputs, make) as T;
  }
}
