import { accessSync, constants, readFileSync } from "node:fs";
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
  const page = await browser.newPage({ viewport: { width: 800, height: 480 }, ...options });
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

/** Clicks a button, and returns the name and content of the file that it saves. */
export async function saved(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: button }).click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** The picture that the viewer saves, as its size and a function from a pixel to its red, green and blue. */
export async function picture(page) {
  await settled(page);
  const { bytes } = await saved(page, "Save PNG");
  const { width, height, data } = await page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (c) => c.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    const reader = new FileReader();
    reader.readAsDataURL(new Blob([pen.getImageData(0, 0, image.width, image.height).data]));
    await new Promise((resolve) => reader.addEventListener("load", resolve));
    return { width: image.width, height: image.height, data: reader.result.split(",")[1] };
  }, bytes.toString("base64"));
  const pixels = Buffer.from(data, "base64");
  const at = (x, y) => [0, 1, 2].map((c) => pixels[4 * (Math.floor(y) * width + Math.floor(x)) + c]);
  const count = (accepts) => {
    let total = 0;
    for (let i = 0; i < pixels.length; i += 4) if (accepts(pixels[i], pixels[i + 1], pixels[i + 2])) total++;
    return total;
  };
  return { width, height, at, count };
}
