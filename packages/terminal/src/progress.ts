import cliProgress from "cli-progress";

let bar: cliProgress.SingleBar | undefined;

/** Shows a step and the share of the work that is done (0 to 1) on stderr, if that is a terminal. */
export function showProgress(label: string, share: number): void {
  if (!process.stderr.isTTY) return;
  if (bar) {
    bar.update(Math.round(1000 * share), { label });
    // Long synchronous work lets no timer run, so the bar cannot redraw itself.
    bar.render();
    return;
  }
  // The terminal's modes stay untouched, so Ctrl-C has nothing to restore.
  bar = new cliProgress.SingleBar({
    format: "{bar} {percentage}% {label}",
    barsize: 20,
    linewrap: true,
    clearOnComplete: true,
  });
  bar.start(1000, Math.round(1000 * share), { label });
}

/** `showProgress` for the part of the work between two shares. */
export function progressBetween(from: number, to: number): (label: string, share: number) => void {
  return (label, share) => showProgress(label, from + share * (to - from));
}

/** Removes the progress line. */
export function endProgress(): void {
  bar?.stop();
  bar = undefined;
}
