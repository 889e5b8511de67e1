// Installs and builds with nothing but Node and npm. Its messages go to stderr, and stdout is left to results.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : undefined);
// Windows spells it Path.
const pathKey = Object.keys(process.env).find((key) => key.toUpperCase() === "PATH") ?? "PATH";
const env = {
  ...process.env,
  [pathKey]: join(root, "node_modules", ".bin") + delimiter + process.env[pathKey],
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
};

/** Runs a fixed command line, and shows its output only if it fails. A shell finds the .cmd files of Windows. */
function run(step, command) {
  console.error(`${step} ...`);
  const { status, stdout, stderr } = spawnSync(command, { cwd: root, env, shell: true, encoding: "utf8" });
  if (status === 0) return;
  console.error(`${stdout}${stderr}\n${step} failed: ${command}`);
  process.exit(1);
}

if (read("node_modules/.pnpm/lock.yaml") !== read("pnpm-lock.yaml")) {
  const { packageManager } = JSON.parse(read("package.json"));
  // The build needs the development dependencies whatever NODE_ENV says.
  const flags = "--frozen-lockfile --ignore-scripts --prod=false --config.confirmModulesPurge=false";
  run("Installing", `npx --yes ${packageManager} install ${flags}`);
}
run("Building", "turbo run build --output-logs=errors-only --concurrency=100%");
