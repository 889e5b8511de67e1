import { CurvedError } from "@curved/core";
import { encodeGrid } from "@curved/io";
import { levelSetModel } from "../model/level-set.js";
import type { Call, Progress, Reply, Service } from "../protocol.js";
import { Viewing } from "../view/viewing.js";
import { openFiles } from "./files.js";

const reply = (message: Reply): void => postMessage(message);
const progress: Progress = (label, share) => reply({ label, share });

/** Set by `open`, which the page calls first. */
let viewing: Viewing;

const service: Service = {
  async open(input) {
    const model = Array.isArray(input) ? await openFiles(input, progress) : levelSetModel(input, progress);
    viewing = await Viewing.of(model, progress);
    return viewing.contents;
  },
  draw: (view) => viewing.draw(view),
  probe: async (hit) => viewing.probe(hit),
  save: async (format) => (await encodeGrid(`grid.${format}`, viewing.step.grid)).bytes,
};

self.onmessage = async ({ data: { id, method, argument } }: MessageEvent<Call>): Promise<void> => {
  try {
    reply({ id, result: await service[method](argument as never) });
  } catch (error) {
    reply({ id, error: error instanceof CurvedError ? error.message : `The viewer failed: ${error}` });
  }
};
