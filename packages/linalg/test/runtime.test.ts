import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

test("a minified bundle starts its workers, which take tasks and let the process end", () => {
  const contents = `
    import { Kernels, SUMS } from "../src/generated/kernels.js";
    import { Workspace } from "../src/runtime/workspace.js";
    const workspace = new Workspace(2);
    const x = workspace.putReals([3, 4]);
    workspace.wake();
    const ticket = workspace.submit(Kernels.dot, 0, 2, { x, y: x });
    Atomics.wait(workspace.words(0, ticket + 1), ticket, Kernels.dot.number, 60000);
    console.log(workspace.reals(SUMS, 1)[0]);`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    ...{ bundle: true, minify: true, write: false, platform: "node", format: "esm", conditions: ["@curved/source"] },
  });
  const output = execFileSync(process.execPath, ["--input-type=module"], {
    input: outputFiles[0].text,
    encoding: "utf8",
  });
  expect(output).toContain("25");
});
