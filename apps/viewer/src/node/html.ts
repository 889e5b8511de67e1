import { createHash } from "node:crypto";
import type { Launch } from "../protocol.js";

/** The built page, set to open on `launch`. Its policy lets it run its own script only, and reach no other host. */
export async function pageFor(launch: Launch): Promise<string> {
  // Loaded on demand: it is large, and most commands never need it.
  const { markup, script } = await import("../generated/page.js");
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
    "worker-src blob: data:",
    "connect-src 'self' data:",
    "style-src 'unsafe-inline'",
    "font-src data:",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  // With "<" escaped, no name can end the element.
  const json = JSON.stringify(launch).replaceAll("<", "\\u003c");
  return markup
    .replace("<title>", `<meta http-equiv="Content-Security-Policy" content="${policy}"><title>`)
    .replace('id="launch"></script>', () => `id="launch">${json}</script><script type="module">${script}</script>`);
}
