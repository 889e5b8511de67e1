import type { Command } from "commander";
import { addClosestCommand } from "./closest.js";
import { addCurvingCommand } from "./curving.js";
import { addDirectCommand } from "./direct.js";
import { addEigenvaluesCommand } from "./eigenvalues.js";
import { addHelmholtzSpeedCommand } from "./helmholtz.js";
import { addIndicatorsCommand } from "./indicators.js";
import { addIoCommand } from "./io.js";
import { addTopologyCommand } from "./topology.js";
import { addValidityCommand } from "./validity.js";
import { addViewerCommand } from "./viewer.js";

export function addSpeedCommand(program: Command): void {
  const speed = program
    .command("speed")
    .description("time Curved beside its peers in one run")
    .addHelpText(
      "after",
      "\nThe peers are Debian's packages.\n\nExamples:\n  curved-bench speed helmholtz\n  curved-bench speed io --json",
    );
  for (const add of [
    addHelmholtzSpeedCommand,
    addDirectCommand,
    addEigenvaluesCommand,
    addIndicatorsCommand,
    addIoCommand,
    addClosestCommand,
    addValidityCommand,
    addCurvingCommand,
    addTopologyCommand,
    addViewerCommand,
  ]) {
    add(speed);
  }
}
