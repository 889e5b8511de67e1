import { byId, input } from "./dom.js";

/** A series plays in about this many milliseconds, with each step shown for a time between the other two. */
const [WHOLE, SHORTEST, LONGEST] = [5000, 33, 400];

/** Makes the play button work. `show` draws the slider's step, and no step is skipped while it does. Returns a stop. */
export function listenToPlayer(show: () => Promise<boolean>): () => void {
  const slider = input("step");
  let playing: object | undefined;

  function stop(): void {
    playing = undefined;
    byId("play").textContent = "Play";
  }

  async function play(): Promise<void> {
    const run = {};
    playing = run;
    byId("play").textContent = "Pause";
    while (playing === run) {
      const count = Number(slider.max) + 1;
      slider.valueAsNumber = (slider.valueAsNumber + 1) % count;
      const pause = new Promise((resolve) => setTimeout(resolve, Math.min(LONGEST, Math.max(SHORTEST, WHOLE / count))));
      if (!(await show()) || count === 1) stop();
      await pause;
      await new Promise(requestAnimationFrame);
    }
  }

  byId("play").onclick = (): unknown => (playing ? stop() : play());
  return stop;
}
