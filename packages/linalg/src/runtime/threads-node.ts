import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type WorkerData, workerSource } from "./worker.js";

export function coreCount(): number {
  return availableParallelism();
}

export function startWorker(workerData: WorkerData): void {
  const source = `(${workerSource})(require("node:worker_threads").workerData)`;
  // A worker that fails to start has taken no task, and the other threads do its share.
  new Worker(source, { eval: true, workerData, execArgv: [], env: {} }).on("error", () => {}).unref();
}
