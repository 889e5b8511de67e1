import type { Contents, Hit, NamedFile, Recipe } from "../protocol.js";
import { CLOSED, Connection } from "./connection.js";
import { byId, download, showFacts } from "./dom.js";
import { hideError, hideProgress, showError, showProgress } from "./messages.js";
import { chosenAppearance, chosenView, showContents, showDependents, showScale, startWith } from "./panel.js";
import type { Stage } from "./stage/stage.js";

/** Carries choices to the worker, and its answers to the stage and the panel. */
export class Viewer {
  readonly #stage: Stage;
  #shown?: { connection: Connection; contents: Contents; isNew: boolean };
  #opening?: Connection;
  #refreshing?: Promise<boolean>;
  #isStale = false;
  #jobs = 0;
  #selected?: Hit;
  #indexCount = 0;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  /** Opens files or makes a mesh. Until that succeeds, the grid that is shown stays. */
  async open(source: NamedFile[] | Recipe, field?: string): Promise<void> {
    this.cancel();
    hideError();
    const connection = new Connection(showProgress);
    this.#opening = connection;
    byId("cancel").hidden = false;
    await this.#run(async () => {
      try {
        const contents = await connection.call("open", source);
        this.#shown?.connection.close();
        this.#shown = { connection, contents, isNew: true };
        startWith(contents, field);
        byId("downloads").hidden = Array.isArray(source);
        if (Array.isArray(source)) byId<HTMLDetailsElement>("maker").open = false;
      } catch (error) {
        connection.close();
        throw error;
      } finally {
        if (this.#opening === connection) this.#opening = undefined;
        byId("cancel").hidden = !this.#opening;
      }
      await this.refresh();
    });
  }

  cancel(): void {
    this.#opening?.close();
  }

  /** Draws what the controls say, and tells whether that worked. Choices made meanwhile become one more round. */
  refresh(): Promise<boolean> {
    this.#isStale = true;
    if (this.#shown) showDependents(this.#shown.contents);
    this.#refreshing ??= this.#catchUp();
    return this.#refreshing;
  }

  async inspect(x: number, y: number): Promise<void> {
    await this.#refreshing;
    this.#selected = this.#stage.pick(x, y);
    await this.#run(() => this.#probe());
  }

  unselect(): void {
    this.#selected = undefined;
    byId("probe").hidden = true;
    this.#stage.outline();
  }

  async save(format: "vtu" | "msh" | "png"): Promise<void> {
    await this.#run(async () => {
      if (!this.#shown) return;
      const { connection, contents } = this.#shown;
      const content = format === "png" ? await this.#stage.picture() : await connection.call("save", format);
      const stem = contents.name.replace(/\.[^.]*$/, "").replaceAll(" ", "-");
      download(`${stem}.${format}`, new Blob([content as BlobPart]));
    });
  }

  async #catchUp(): Promise<boolean> {
    let worked: boolean;
    do worked = await this.#run(() => this.#draw());
    while (this.#isStale);
    this.#refreshing = undefined;
    return worked;
  }

  async #draw(): Promise<void> {
    this.#isStale = false;
    const shown = this.#shown;
    if (!shown) return;
    const changed = await shown.connection.call("draw", chosenView());
    this.#stage.show(changed, chosenAppearance());
    if (changed.shape) {
      // A selection follows its point through a series, as long as the cells stay the same.
      if (!changed.contents || changed.shape.indices.length !== this.#indexCount) this.unselect();
      this.#indexCount = changed.shape.indices.length;
    }
    if (shown.isNew) this.#stage.resetView();
    shown.isNew = false;
    if (changed.colours !== undefined) showScale(changed.colours);
    if (!changed.contents) return;
    shown.contents = changed.contents;
    showContents(changed.contents);
    await this.#probe();
  }

  async #probe(): Promise<void> {
    const hit = this.#selected;
    if (!hit || !this.#shown) return this.unselect();
    const { title, facts, outline } = await this.#shown.connection.call("probe", hit);
    if (hit !== this.#selected) return;
    byId("probe").hidden = false;
    byId("probe-title").textContent = title;
    showFacts("probe-facts", facts);
    this.#stage.outline(outline);
  }

  /** Runs a job with the page marked as busy, and shows its failure. */
  async #run(job: () => Promise<void>): Promise<boolean> {
    this.#jobs++;
    byId("stage").ariaBusy = "true";
    try {
      await job();
      return true;
    } catch (error) {
      if (error !== CLOSED) showError(error);
      return false;
    } finally {
      if (--this.#jobs === 0) hideProgress();
      byId("stage").ariaBusy = String(this.#jobs > 0);
    }
  }
}
