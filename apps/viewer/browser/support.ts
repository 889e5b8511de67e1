import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

function executablePath() {
  if (process.env.CURVED_CHROMIUM) return process.env.CURVED_CHROMIUM;
  for (const folder of (process.env.PATH ?? "").split(delimiter)) {
    for (const name of ["chromium", "chromium-browser", "google-chrome"]) {
      try {
        accessSync(join(folder, name), constants.X_OK);
        return join(folder, name);
      } catch {}
    }
  }
  throw new Error("These tests need chromium on the PATH, or its path in CURVED_CHROMIUM");
}

export function launch() {
  const quiet = ["quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);
  const args = [...quiet, "--no-first-run", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
  return chromium.launch({ executablePath: executablePath(), args });
}

/** Waits until the worker has answered and the answer is drawn. */
export async function settled(page) {
  await page.waitForSelector('#stage[aria-busy="false"]');
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
}

/** Opens a page, and collects its console errors and every address that it asks for. */
export async function visit(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 960, height: 640 }, ...options });
  page.setDefaultTimeout(90_000);
  const errors = [];
  const requests = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("request", (request) => /^(data|blob):/.test(request.url()) || requests.push(request.url()));
  await page.goto(url);
  await settled(page);
  return { page, errors, requests };
}
