import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { CurvedGrid, measure, structuredGrid } from "@curved/grid";
import { readGmsh, writeGmsh } from "@curved/io-gmsh4";
import { PvdWriter, readVtk, writeVtk } from "@curved/io-vtk";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { serveViewer, viewerPage } from "../src/index.js";
import { ball, circle, sphere, spherePath } from "../test/support.js";
import { launch, picture, saved, settled, visit } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "curved-viewer-"));
const path = (name) => join(folder, name);
let browser: Browser;

beforeAll(async () => {
  const writer = new PvdWriter(path("flow.pvd"), { pieces: 2 });
  const grid = await sphere(2);
  for (const time of [0, 0.5, 1]) await writer.write(time, grid, { pointData: { u: () => [0, 0, 1 + time] } });
  browser = await launch();
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Opens an address. The test fails if the page logs an error, or asks for anything that is not below that address. */
async function open(url, options) {
  const { page, errors, requests } = await visit(browser, url, options);
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
    expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
  });
  return page;
}

async function fromDisk(file, options, pageOptions) {
  writeFileSync(path("page.html"), await viewerPage(file, options));
  return open(pathToFileURL(path("page.html")).href, { offline: true, ...pageOptions });
}

async function legend(page) {
  await settled(page);
  return page.getAttribute("#legend", "aria-label");
}

async function choose(page, files) {
  await page.setInputFiles("#files", files);
  await settled(page);
}

async function probed(page) {
  await settled(page);
  const texts = await page.locator("#probe:visible dl > *").allTextContents();
  return Object.fromEntries(texts.flatMap((text, i) => (i % 2 === 0 ? [[text, texts[i + 1]]] : [])));
}

const isInk = (r, g, b) => r + g + b < 200;
const isOrange = (r, g, b) => r > 150 && r > g + 60 && g > b;

it("draws 112 quartic triangles as a circle, which the flat ones are not", async () => {
  await writeVtk(path("round.vtu"), await sphere(4));
  const page = await fromDisk(path("round.vtu"));
  const outOfRound = async () => {
    const { width, height, at } = await picture(page);
    const radii = Array.from({ length: 360 }, (_, i) => {
      const [dx, dy] = [Math.cos((i * Math.PI) / 180), Math.sin((i * Math.PI) / 180)];
      let r = height / 2 - 1;
      while (at(width / 2 + r * dx, height / 2 + r * dy)[0] > 235) r -= 0.25;
      return r;
    });
    expect(Math.min(...radii)).toBeGreaterThan(300);
    return Math.max(...radii) - Math.min(...radii);
  };
  // A pixel's diagonal, and the fringe of antialiasing.
  expect(await outOfRound()).toBeLessThan(2);
  await choose(page, spherePath);
  expect(await outOfRound()).toBeGreaterThan(20);
});

it("switches edges, nodes and the reference grid", async () => {
  await writeVtk(path("round.vtu"), await sphere(3));
  const page = await fromDisk(path("round.vtu"));
  expect((await picture(page)).count(isInk)).toBeGreaterThan(2000);
  await page.getByLabel("Edges").uncheck();
  const bare = await picture(page);
  expect([bare.count(isInk), bare.count(isOrange)]).toEqual([0, 0]);
  await page.getByLabel("Lagrange nodes").check();
  await page.getByLabel("Flat reference grid").check();
  const full = await picture(page);
  expect(Math.min(full.count(isInk), full.count(isOrange))).toBeGreaterThan(2000);
});

it("opens a deck with its includes, packed or chosen in any order, and a legacy VTK file", async () => {
  const files = {
    "nodes.inp": "*Node\n1, 0, 0\n2, 1, 0\n3, 0, 1\n",
    "steel.inp": "*Material, name=steel\n",
    "job.inp":
      "*Include, input=nodes.inp\n*Element, type=CPS3\n1, 1, 2, 3\n*Surface, name=rim\n1, S2\n*Include, input=steel.inp\n",
    "old.vtk":
      "# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 3 int\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2\nPOINT_DATA 3\nSCALARS f int\n1 2 3\n",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(path(name), text);
  const page = await fromDisk(path("job.inp"));
  const expectRim = async () => {
    await page.getByLabel("Colour by").selectOption("Edge groups");
    expect(await legend(page)).toBe("Edge groups: rim.");
  };
  await expectRim();
  await choose(page, path("old.vtk"));
  expect(await legend(page)).toBe("f: 1 to 3.");
  await choose(
    page,
    ["nodes.inp", "steel.inp", "job.inp"].map((name) => path(name)),
  );
  await expectRim();
});

it("loads a Gmsh and a VTK file, and colours them as the legend says", async () => {
  const square = new CurvedGrid(structuredGrid({ cells: [3, 3] }), (x) => x, { order: 2 });
  await writeGmsh(path("square.msh"), square, { pointData: { f: ([x]) => x, g: ([, y]) => 10 * y } });
  await writeVtk(path("ring.vtu"), circle(0.5, 8), { pointData: { v: ([x, y]) => [-y, x, 0] } });
  const page = await fromDisk(spherePath);
  await choose(page, path("square.msh"));
  expect(await legend(page)).toBe("f: 0 to 1.");
  await page.getByLabel("Colour by").selectOption("g");
  expect(await legend(page)).toBe("g: 0 to 10.");
  await page.getByLabel("High end").fill("0.001");
  const { width, height, at } = await picture(page);
  // The top of viridis is #fde725.
  at(width / 2, height / 2).forEach((value, c) => {
    expect(Math.abs(value - [0xfd, 0xe7, 0x25][c])).toBeLessThan(8);
  });
  await page.getByLabel("Colour by").selectOption("Edge groups");
  expect(await legend(page)).toBe("Edge groups: xmin, xmax, ymin, ymax.");

  await choose(page, path("ring.vtu"));
  await page.getByLabel("Component").selectOption("y");
  await page.getByRole("combobox", { name: "Arrows" }).selectOption("v");
  expect(await legend(page)).toBe("v (y): -0.5 to 0.5. Arrows: v, up to 0.5");
  await page.getByLabel("Colour by").selectOption("Validity");
  expect(await legend(page)).toContain("8 valid, 0 undecided, 0 invalid");
});

it("marks an invalid element that is thinner than a pixel, shows it alone, and flies to it", async () => {
  // The middle of the wall's first edge passes through a layer of a thousandth.
  const flat = structuredGrid({ cells: [40, 3] });
  const bent = ([x, y]) => [
    x,
    Math.max(0.003 * y, 1.4985 * y - 0.4985) + (y === 0 && Math.abs(x - 0.0125) < 1e-9 ? 0.004 : 0),
  ];
  await writeVtk(path("layer.vtu"), new CurvedGrid(flat, bent, { order: 2 }));
  const page = await fromDisk(path("layer.vtu"), { field: "Validity" });
  expect(await legend(page)).toContain("1 invalid");
  const isRed = (r, g, b) => r > 180 && g < 90 && b < 90;
  const isBlue = (r, _, b) => b > r + 40;
  const whole = await picture(page);
  expect(whole.count(isRed)).toBeGreaterThan(600);
  await page.getByLabel("Only invalid elements").check();
  const alone = await picture(page);
  expect(alone.count(isBlue)).toBeLessThan(whole.count(isBlue) / 100);
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.getByRole("button", { name: "Fly to the worst element" }).click();
  expect((await picture(page)).count(isRed)).toBeGreaterThan(4 * alone.count(isRed));
});

it("steps through a series in pieces, from the server, from disk and from chosen files", async () => {
  const server = await serveViewer(path("flow.pvd"), { field: "u" });
  onTestFinished(() => server.close());
  const served = await open(server.url);
  expect(await legend(served)).toBe("u (magnitude): 1. Arrows: u, up to 1");
  await served.locator("#view").click({ position: { x: 120, y: 200 } });
  expect((await probed(served)).u).toBe("(0, 0, 1)");
  await served.getByLabel("Time step").press("ArrowRight");
  expect((await probed(served)).u).toBe("(0, 0, 1.5)");
  expect(await served.textContent("#time")).toBe("t = 0.5 · 2/3");

  const page = await fromDisk(path("flow.pvd"));
  await page.getByRole("button", { name: "Play" }).click();
  await page.waitForSelector('#legend[aria-label="u (magnitude): 2."]');
  await page.getByRole("button", { name: "Pause" }).click();
  await choose(
    page,
    readdirSync(folder)
      .filter((name) => name.startsWith("flow"))
      .map(path),
  );
  await page.getByLabel("Time step").press("End");
  expect(await legend(page)).toBe("u (magnitude): 2.");
  await choose(page, path("flow.pvd"));
  expect(await page.getByRole("alert").textContent()).toContain("Choose or drop the files together");
});

it("shows the reader's message for a dropped file that is broken, and keeps the mesh", async () => {
  const text = readFileSync(spherePath, "utf8").slice(0, 2000);
  const { message } = await readGmsh(new TextEncoder().encode(text), { name: "cut.msh" }).catch((error) => error);
  const page = await fromDisk(spherePath);
  await page.evaluate((content) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([content], "cut.msh"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, text);
  expect(await page.locator("#error-text:visible").textContent()).toBe(message);
  await page.getByLabel("Colour by").selectOption("Element groups");
  expect(await legend(page)).toBe("Element groups: sphere.");
});

it("shows names from a file as text", async () => {
  const name = "</script><b id=made>bold</b>";
  const grid = structuredGrid({ cells: [1, 1] }).withGroups([{ dimension: 2, tag: 1, name, entities: [0] }]);
  await writeGmsh(path("a&amp;b.msh"), grid, { pointData: { [name]: () => 4 } });
  const page = await fromDisk(path("a&amp;b.msh"), { field: name });
  await page.locator("#view").press("Enter");
  expect(await probed(page)).toMatchObject({ Groups: name, [name]: "4" });
  expect(await page.textContent("#name")).toBe("a&amp;b.msh");
  expect(await page.locator("#made").count()).toBe(0);
});

it("cuts a solid open, by keyboard alone and in a narrow window", async () => {
  await writeVtk(path("ball.vtu"), ball(3, 2), { pointData: { r: (x) => Math.hypot(...x) } });
  const page = await fromDisk(path("ball.vtu"), {}, { viewport: { width: 340, height: 640 } });
  const tabTo = async (id) => {
    for (let i = 0; i < 30 && (await page.evaluate(() => document.activeElement.id)) !== id; i++)
      await page.keyboard.press("Tab");
  };
  const radiusInTheMiddle = async () => {
    await tabTo("view");
    await page.keyboard.press("Enter");
    return probed(page);
  };
  const front = await radiusInTheMiddle();
  expect(Number(front.r)).toBeCloseTo(1, 2);
  await page.keyboard.press("ArrowLeft");
  expect((await radiusInTheMiddle()).Position).not.toBe(front.Position);
  await tabTo("clip");
  await page.keyboard.press("Space");
  expect(Number((await radiusInTheMiddle()).r)).toBeLessThan(0.3);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
});

it("opens on an example, meshes a formula, and saves the mesh", async () => {
  const page = await fromDisk(undefined);
  expect(await legend(page)).toMatch(/^Mean curvature/);
  const make = async (formula, size) => {
    await page.getByLabel("Size").fill(size);
    await page.fill("#formula", formula);
    await page.press("#formula", "Enter");
  };
  await make("x^2 + y^2 + z^2 - 1", "0.015");
  await page.getByRole("button", { name: "Cancel" }).click();
  await settled(page);
  expect(await page.locator("#error:visible, #busy:visible").count()).toBe(0);
  await make("x^2 + sinn(y)", "0.5");
  expect(await page.locator("#error-text:visible").textContent()).toContain("sinn");
  await page.getByLabel("Order").fill("5");
  await make("x^2 + y^2 + z^2 - 1", "0.5");
  await settled(page);
  for (const [extension, read] of [
    ["vtu", readVtk],
    ["msh", readGmsh],
  ]) {
    const { name, bytes } = await saved(page, `Download .${extension}`);
    const { grid } = await read(bytes);
    expect([name, grid.order]).toEqual([`Level-set.${extension}`, 5]);
    expect(measure(grid) / (4 * Math.PI)).toBeCloseTo(1, 5);
  }
});
