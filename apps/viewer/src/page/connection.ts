import type { Call, Progress, Reply, Service } from "../protocol.js";
import GridWorker from "../worker/main.ts?worker&inline";

/** The reason with which the calls of a closed connection end. */
export const CLOSED: unique symbol = Symbol("closed");

/** A worker of its own for one grid or series, so that a failed or cancelled one leaves the last as it was. */
export class Connection {
  readonly #worker = new GridWorker();
  readonly #waiting = new Map<number, { resolve(result: never): void; reject(reason: unknown): void }>();
  #calls = 0;
  #closedBy?: unknown;

  constructor(progress: Progress) {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if ("label" in data) {
        progress(data.label, data.share);
        return;
      }
      const call = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if ("error" in data) call?.reject(new Error(data.error));
      else call?.resolve(data.result as never);
    };
    this.#worker.onerror = ({ message }): void => this.close(new Error(`The worker stopped: ${message}`));
  }

  call<M extends keyof Service>(method: M, argument: Parameters<Service[M]>[0]): ReturnType<Service[M]> {
    const id = this.#calls++;
    this.#worker.postMessage({ id, method, argument } satisfies Call);
    return new Promise((resolve, reject) =>
      this.#closedBy ? reject(this.#closedBy) : this.#waiting.set(id, { resolve, reject }),
    ) as ReturnType<Service[M]>;
  }

  close(reason: unknown = CLOSED): void {
    this.#closedBy = reason;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    for (const { reject } of this.#waiting.values()) reject(reason);
    this.#waiting.clear();
  }
}
