import { defineConfig } from "vitest/config";

// Tests import the packages' sources, so a failure points at the line that was written.
const conditions = ["@curved/source", "node"];

/** `unit` and `release` need only Node. docs/contributing.md says what the others need. */
const projects = {
  unit: ["{packages/*,apps/*,benchmarks,examples}/test/**/*.test.ts", "test/*.test.ts"],
  release: ["test/release/*.test.ts"],
  interop: ["interop/*.test.ts"],
  browser: ["apps/viewer/browser/*.test.ts"],
  install: ["test/install/*.test.ts"],
};

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    maxWorkers: "100%",
    // Loading the sources anew for each file would take as long as the tests do.
    isolate: false,
    setupFiles: ["test/setup.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: Object.entries(projects).map(([name, include]) => ({ extends: true, test: { name, include } })),
  },
});
