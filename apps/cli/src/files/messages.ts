import { CurvedError } from "@curved/core";
import { printWarning } from "@curved/terminal";

/** The libraries speak to programmers: "the option worldDimension" is --world-dimension here. */
function withFlags(message: string): string {
  return message
    .replace("optimizeGrid", "curved optimize")
    .replace("the option orient", "curved convert --orient")
    .replace("The option version", "--msh-version")
    .replace(/\b[Tt]he option (\w+)/g, (_, name: string) => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`);
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printWarning(withFlags(warning));
}

/** Throws a library's error again, in the command's words. */
export function rethrow(error: unknown): never {
  if (error instanceof CurvedError) error.message = withFlags(error.message);
  throw error;
}
