import { mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { constants } from "node:os";
import { basename, dirname, join } from "node:path";
import { CurvedError } from "@curved/core";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function exitBy(signal: NodeJS.Signals): never {
  process.exit(128 + constants.signals[signal]);
}

/**
 * Lets `write` make a file and its companions in a temporary folder, and then moves them beside `path` all at once.
 * So an older set stays whole until then, and may be what is being read.
 */
export async function writeTogether(path: string, write: (staged: string) => Promise<void>): Promise<void> {
  const [folder, name] = [dirname(path), basename(path)];
  try {
    mkdirSync(folder, { recursive: true });
  } catch (cause) {
    throw new CurvedError("FILE_ACCESS", `Cannot write ${path}: the folder ${folder} cannot be made.`, { cause });
  }
  const stage = join(folder, `.curved-${crypto.randomUUID()}.tmp`);
  const remove = (): void => rmSync(stage, { recursive: true, force: true, maxRetries: 3 });
  process.on("exit", remove);
  for (const signal of SIGNALS) process.on(signal, exitBy);
  try {
    mkdirSync(stage);
    await write(join(stage, name));
    const files = [...readdirSync(stage).filter((file) => file !== name), name];
    const taken = files.find((file) => statSync(join(folder, file), { throwIfNoEntry: false })?.isDirectory());
    if (taken) throw new CurvedError("FILE_ACCESS", `Cannot write ${join(folder, taken)}: it is a folder.`);
    for (const file of files) renameSync(join(stage, file), join(folder, file));
  } finally {
    remove();
    process.off("exit", remove);
    for (const signal of SIGNALS) process.off(signal, exitBy);
  }
}
