import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { codeBlocks, pages } from "../scripts/public-surface.mjs";
import { root } from "../scripts/workspace.mjs";
import { testPrograms } from "./programs.js";

testPrograms("docs", codeBlocks("ts"));

test.each(pages)("the links of %s lead somewhere", (page) => {
  const targets = Array.from(
    readFileSync(join(root, page), "utf8")
      .replace(/^```.*?^```/gms, "")
      .replace(/`[^`]*`/g, "")
      .matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g),
    ([, target]) => target,
  );
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
