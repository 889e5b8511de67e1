import type { Launch, NamedFile, Recipe } from "../protocol.js";
import { colourMaps } from "./colour-maps.js";
import { byId, offer, select } from "./dom.js";
import { listenToFiles } from "./file-input.js";
import { hideError, showError } from "./messages.js";
import { clearRange } from "./panel.js";
import { listenToPlayer } from "./player.js";
import { listenToRecipes } from "./recipe-form.js";
import { listenToGestures } from "./stage/gestures.js";
import { Stage } from "./stage/stage.js";
import { Viewer } from "./viewer.js";

function listenToButtons(viewer: Viewer, stage: Stage): void {
  const actions: Record<string, () => unknown> = {
    save: () => viewer.save("png"),
    "download-vtu": () => viewer.save("vtu"),
    "download-msh": () => viewer.save("msh"),
    cancel: () => viewer.cancel(),
    unselect: () => viewer.unselect(),
    reset: () => stage.resetView(),
    worst: () => stage.flyToWorst(),
    dismiss: hideError,
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
  window.onkeydown = ({ key }): void => {
    if (key !== "Escape") return;
    viewer.cancel();
    viewer.unselect();
    hideError();
  };
}

function start(): void {
  const canvas = byId<HTMLCanvasElement>("view");
  const stage = new Stage(canvas, byId("legend"));
  const viewer = new Viewer(stage);
  const stopPlaying = listenToPlayer(() => viewer.refresh());
  const open = (source: NamedFile[] | Recipe, field?: string): void => {
    stopPlaying();
    viewer.open(source, field);
  };
  const refresh = (): void => {
    hideError();
    viewer.refresh();
  };
  offer(
    "map",
    Object.keys(colourMaps).map((key) => ({ key, label: key })),
  );
  listenToGestures(canvas, stage, (x, y) => viewer.inspect(x, y));
  listenToButtons(viewer, stage);
  listenToFiles(open);
  // From one made mesh to the next, the colouring stays.
  listenToRecipes((recipe) => open(recipe, byId("downloads").hidden ? "Mean curvature" : select("colouring").value));
  byId("colouring").oninput = clearRange;
  byId("component").oninput = clearRange;
  byId("look").oninput = refresh;
  byId("step").oninput = (): void => {
    stopPlaying();
    refresh();
  };

  const launch: Launch = JSON.parse(byId("launch").textContent || '{ "files": [] }');
  // The worker has no address of its own to resolve a path against.
  for (const file of launch.files) {
    if (typeof file.content === "string" && file.content.startsWith("/")) file.content = location.origin + file.content;
  }
  if (launch.files.length > 0) open(launch.files, launch.field);
  else {
    byId<HTMLDetailsElement>("maker").open = true;
    byId<HTMLFormElement>("recipe").requestSubmit();
  }
}

try {
  start();
} catch (error) {
  showError(error);
}
