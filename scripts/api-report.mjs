// Compares each built package's public API with its report in api/. With --update, rewrites the reports.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { libraries, root } from "./workspace.mjs";

const update = process.argv.includes("--update");
mkdirSync(join(root, "api"), { recursive: true });
for (const { folder, manifest } of libraries) {
  const entry = join(root, folder, manifest.exports["."].types);
  const silent = { default: { logLevel: "none" } };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, folder, "package.json"),
    configObject: {
      projectFolder: join(root, folder),
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: "NodeNext", target: "ES2023", skipLibCheck: true, types: [] },
          files: [entry],
        },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: manifest.name.split("/")[1],
        reportFolder: join(root, "api"),
        reportTempFolder: join(root, "node_modules", ".cache", "api"),
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const messageCallback = (message) => {
    message.handled = message.logLevel !== "error";
  };
  const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild: update, messageCallback });
  if (errorCount > 0 || (apiReportChanged && !update)) {
    console.error(`${manifest.name} departs from its report in api/. If that is meant, run: npm run api -- --update`);
    process.exitCode = 1;
  }
}
