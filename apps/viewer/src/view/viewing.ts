import { CurvedError } from "@curved/core";
import type { Model } from "../model/model.js";
import type { Contents, Hit, Layers, Probe, Progress, View } from "../protocol.js";
import { Artist } from "./artist.js";
import { contentsOf } from "./contents.js";
import { probe } from "./probe.js";
import { Step } from "./step.js";

/** One model as the page sees it: the step that is loaded, and the layers that the page has. */
export class Viewing {
  readonly #model: Model;
  readonly #progress: Progress;
  readonly #artist: Artist;
  #step: Step;
  #sent: Partial<Layers> = {};

  private constructor(model: Model, step: Step, progress: Progress) {
    this.#model = model;
    this.#step = step;
    this.#progress = progress;
    this.#artist = new Artist(progress);
  }

  static async of(model: Model, progress: Progress): Promise<Viewing> {
    return new Viewing(model, new Step(0, await model.read(0), progress), progress);
  }

  get step(): Step {
    return this.#step;
  }

  get contents(): Contents {
    return contentsOf(this.#model, this.#step);
  }

  async draw(view: View): Promise<Partial<Layers>> {
    const last = this.#step;
    const step =
      view.step === last.index ? last : new Step(view.step, await this.#model.read(view.step), this.#progress);
    const layers = this.#artist.draw(step, view);
    this.#step = step;
    const changed = Object.entries(layers).filter(([name, layer]) => layer !== this.#sent[name as keyof Layers]);
    this.#sent = layers;
    return { ...Object.fromEntries(changed), ...(step === last ? {} : { contents: this.contents }) };
  }

  probe(hit: Hit): Probe {
    const { layout } = this.#artist;
    if (!layout) throw new CurvedError("INVALID_ARGUMENT", "Nothing is drawn yet");
    return probe(this.#step, layout, hit);
  }
}
