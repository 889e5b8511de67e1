import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { assetPath } from "../src/assets.js";
import { writeReport } from "../src/report/command.js";

test("the report shows text as text, and links to files and views that exist", async () => {
  const out = mkdtempSync(join(tmpdir(), "curved-report-"));
  onTestFinished(() => rmSync(out, { recursive: true }));
  copyFileSync(assetPath("data/genus2.vtu"), join(out, "a #1.vtu"));
  const text = '<script>"&';
  const files = [{ name: "a #1.vtu", description: text, field: "Validity" }];
  await writeReport(
    [{ title: text, notes: [text], tables: [{ caption: text, rows: [[text], [text]] }], plots: [], files }],
    out,
  );
  const page = readFileSync(join(out, "report.html"), "utf8");
  expect(page).not.toContain("<script>");
  const links = Array.from(page.matchAll(/<a href="([^#"]+)"/g), ([, href]) => decodeURIComponent(href));
  expect(links).toEqual(["views/a #1.html", "a #1.vtu"]);
  for (const link of links) expect(readFileSync(join(out, link)).length).toBeGreaterThan(0);
});
