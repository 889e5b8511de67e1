// Builds the page into src/generated/page.ts, with its script, worker, styles, font and licence notices inline.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, defaultClientConditions } from "vite";

const root = fileURLToPath(new URL("..", import.meta.url));
const bundled = new Set([join(root, "node_modules/@fontsource-variable/inter")]);

/** Notes the folder of every library that ends up in the page or its worker. */
const noteLibraries = () => ({
  name: "note-libraries",
  renderChunk(_code, { moduleIds }) {
    for (const id of moduleIds) {
      const folder = /^[^\0].*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id.replaceAll("\\", "/"));
      if (folder) bundled.add(folder[0]);
    }
  },
});

function notice(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[sc]e|copying|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  const fallback = `Author: ${author?.name ?? author}. Licence: ${license}.`;
  return `${name} ${version}\n\n${texts.join("\n\n") || fallback}`;
}

const rolldownOptions = { checks: { bundlerTimings: false } };
const { output } = await build({
  configFile: false,
  root: join(root, "src/page"),
  logLevel: "warn",
  resolve: { conditions: ["@curved/source", ...defaultClientConditions] },
  plugins: [noteLibraries()],
  worker: { format: "iife", rolldownOptions, plugins: () => [noteLibraries()] },
  build: {
    write: false,
    modulePreload: false,
    assetsInlineLimit: Infinity,
    chunkSizeWarningLimit: Infinity,
    rolldownOptions,
  },
});

function only(extension) {
  const [file, ...others] = output.filter(({ fileName }) => fileName.endsWith(extension));
  if (!file || others.length > 0) throw new Error(`Expected one ${extension} file in the page's build`);
  return file.code ?? String(file.source);
}

// Neither may appear inside a script element; in a string or pattern, the escape means the same.
const script = only(".js").replace(/<(?=\/script|!--)/gi, "\\x3C");
const own = `Curved\n\n${readFileSync(join(root, "../../LICENSE"), "utf8").trim()}`;
const notices = [own, ...[...new Set([...bundled].map(notice))].sort()].join("\n\n\n");
const markup = only(".html")
  .replace(/<script type="module"[^>]*><\/script>/, "")
  .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${only(".css")}</style>`)
  .concat(`<!-- This page contains the following works.\n\n${notices.replace(/--!?>|<!--/g, "- -")}\n-->\n`);

mkdirSync(join(root, "src/generated"), { recursive: true });
writeFileSync(
  join(root, "src/generated/page.ts"),
  `export const markup: string = ${JSON.stringify(markup)};\nexport const script: string = ${JSON.stringify(script)};\n`,
);
