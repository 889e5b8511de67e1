import { type WorkerData, workerSource } from "./worker.js";

let url: string | undefined;

export function coreCount(): number {
  return globalThis.navigator?.hardwareConcurrency ?? 1;
}

export function startWorker(data: WorkerData): void {
  const source = `onmessage = ({ data }) => { (${workerSource})(data); close(); };`;
  url ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  new Worker(url).postMessage(data);
}
