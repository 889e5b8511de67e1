import { CurvedError } from "@curved/core";
import { Command, CommanderError } from "commander";
import { printable } from "./output.js";
import { endProgress } from "./progress.js";

/** A command whose subcommands report bad usage in one line, with a suggestion, and leave exiting to `runProgram`. */
export function createProgram(name: string, description: string, version: string): Command {
  return new Command(name)
    .description(description)
    .version(version)
    .showSuggestionAfterError()
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`${name}: ${oneLine(text.replace(/^error: /, ""))}\n`) });
}

function oneLine(text: string): string {
  return printable(text.trim().replace(/\s*\n\s*/g, " "));
}

/** Runs a program. Bad usage or input gives one line and exit status 2; any other failure is a bug, and gives 3. */
export async function runProgram(program: Command): Promise<void> {
  let hasFailed = false;
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early.
    if (error.code === "EPIPE" || hasFailed) return;
    hasFailed = true;
    const cause = error.code === "ENOSPC" ? "the disk is full" : oneLine(error.message);
    process.stderr.write(`${program.name()}: Cannot write to the standard output: ${cause}.\n`);
    // Last, so that no verdict takes its place.
    process.once("exit", () => {
      process.exitCode = 2;
    });
  });
  // There is nowhere left to report it.
  process.stderr.on("error", () => {});
  try {
    await program.parseAsync();
  } catch (error) {
    endProgress();
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else if (error instanceof CurvedError || (error instanceof Error && "syscall" in error)) {
      process.stderr.write(`${program.name()}: ${oneLine(error.message)}\n`);
      process.exitCode = 2;
    } else if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
      process.stderr.write(`${program.name()}: There is not enough memory for a problem of this size.\n`);
      process.exitCode = 2;
    } else {
      console.error(`${program.name()}: internal error`, error);
      process.exitCode = 3;
    }
  }
  endProgress();
}
