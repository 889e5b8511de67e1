import { requireInteger } from "@curved/core";
import { coreCount } from "#threads";
import { MAX_THREADS } from "../generated/kernels.js";

export interface RuntimeInfo {
  kernels: "wasm-simd";
  /** Whether threads can share memory. A web page needs cross-origin isolation for that. */
  sharedMemory: boolean;
  /** The threads that large problems use, the calling one included. */
  threads: number;
}

let chosen: number | undefined;

/** Sets the number of threads for matrices and assemblies from now on. Default: one for each core, up to 8. */
export function setThreads(threads: number | undefined): void {
  if (threads !== undefined) requireInteger("The number of threads", threads, 1, MAX_THREADS);
  chosen = threads;
}

/** How assembly and solvers run here. */
export function runtimeInfo(): RuntimeInfo {
  const sharedMemory = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  return { kernels: "wasm-simd", sharedMemory, threads: sharedMemory ? (chosen ?? Math.min(coreCount(), 8)) : 1 };
}
