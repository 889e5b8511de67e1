import { spawn } from "node:child_process";
import { writeOutput } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import { printNote, printResult, showProgress, wholeNumber } from "@curved/terminal";
import { type Command, Option } from "commander";

interface ViewFlags {
  html?: string;
  field?: string;
  port?: number;
  open: boolean;
}

const EXAMPLES = `
Examples:
  curved view sphere.msh
  curved view flow.pvd --field velocity --html flow.html
  curved view genus2.vtu --field "mean curvature" --port 8080 --no-open`;

/** Asks the system for its browser. If there is none, the printed address is enough. */
function openBrowser(url: string): void {
  const openers: Record<string, string> = { darwin: "open", win32: "explorer" };
  spawn(openers[process.platform] ?? "xdg-open", [url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}

async function writePage(file: string | undefined, out: string, field: string | undefined): Promise<void> {
  const { inputFormat } = await import("@curved/io");
  if (await inputFormat(out).catch(() => undefined))
    throw new CurvedError("INVALID_ARGUMENT", `${out} is a mesh, which --html would replace. Choose another name.`);
  const { viewerPage } = await import("@curved/viewer");
  const page = await viewerPage(file, { field, onProgress: showProgress });
  await writeOutput(out, (sink) => sink.write(page));
  printNote(`Wrote ${out}`);
}

async function serve(file: string | undefined, { field, port, open }: ViewFlags): Promise<void> {
  const { serveViewer } = await import("@curved/viewer");
  const server = await serveViewer(file, { field, port, onProgress: showProgress });
  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  printResult(server.url);
  printNote("Press Ctrl-C to stop.");
  if (open && process.stdout.isTTY) openBrowser(server.url);
  await stopped;
  await server.close();
}

export function addViewCommand(program: Command): void {
  program
    .command("view")
    .summary("see a grid in the browser, or save it as a web page")
    .description("Show a grid or time series in the browser, truly curved, or write it as one self-contained page.")
    .argument("[file]", "any file that Curved reads (default: an example to make a mesh from a formula)")
    .addOption(new Option("--html <out>", "write one page that works from disk, and serve nothing").conflicts("port"))
    .option("--field <name>", 'colour by this field at first, or by "mean curvature", "validity", ...')
    .option("--port <n>", "the port on 127.0.0.1 (default: any free one)", wholeNumber(0, 65535))
    .option("--no-open", "only print the address, and start no browser")
    .addHelpText("after", EXAMPLES)
    .action((file: string | undefined, flags: ViewFlags) =>
      flags.html === undefined ? serve(file, flags) : writePage(file, flags.html, flags.field),
    );
}
