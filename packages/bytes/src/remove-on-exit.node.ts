import { rmSync } from "node:fs";

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const pending = new Set<string>();

function removeAll(): void {
  for (const path of pending) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** Runs first and steps aside, so that a program's own handlers see the process as they would without us. */
function onSignal(signal: NodeJS.Signals): void {
  process.off(signal, onSignal);
  if (process.listenerCount(signal) > 0) {
    // The program decides whether to go on. If it exits, the exit handler cleans up.
    process.nextTick(listen);
    return;
  }
  removeAll();
  process.kill(process.pid, signal);
}

/** Listens exactly while a file is pending. */
function listen(): void {
  process.off("exit", removeAll);
  if (pending.size > 0) process.on("exit", removeAll);
  for (const signal of signals) {
    if (pending.size === 0) process.off(signal, onSignal);
    else if (!process.listeners(signal).includes(onSignal)) process.prependListener(signal, onSignal);
  }
}

/** Removes `path` if the process ends before the returned function is called. */
export function removeOnExit(path: string): () => void {
  pending.add(path);
  listen();
  return () => {
    pending.delete(path);
    listen();
  };
}
