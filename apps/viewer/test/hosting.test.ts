import { mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { PvdWriter, writeVtk } from "@curved/io-vtk";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { serveViewer, viewerPage } from "../src/index.js";
import { torus } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "curved-viewer-"));
const flow = join(folder, "flow #1.pvd");
const writer = new PvdWriter(flow, { pieces: 2, pointData: { u: (x) => x } });

beforeAll(async () => {
  for (const time of [0, 1]) await writer.write(time, torus(2));
  await writeVtk(join(folder, "other.vtu"), torus(1));
  writeFileSync(join(folder, "notes.txt"), "private");
});
afterAll(() => rmSync(folder, { recursive: true }));

const launchOf = (page) => JSON.parse(/id="launch">(.*?)<\/script>/.exec(page)[1]);

async function serve(path, options) {
  const server = await serveViewer(path, options);
  onTestFinished(() => server.close());
  return server;
}

/** The status of a request that is sent as it is written. */
function statusOf({ url }, options) {
  return new Promise((resolve, reject) =>
    request(url, options, (reply) => resolve(reply.resume().statusCode))
      .on("error", reject)
      .end(),
  );
}

describe("viewerPage", () => {
  it("holds only the files that the mesh uses", async () => {
    const contents = async (name) =>
      launchOf(await viewerPage(join(folder, name))).files.map(({ name, gzipped }) => [name, gzipped]);
    await writeVtk(join(folder, "source.vtu"), torus(1), { encoding: "ascii" });
    const text = readFileSync(join(folder, "source.vtu"), "utf8");
    writeFileSync(join(folder, "source.vtu"), text.replace("<Piece", '<Piece Source="other.vtu"'));
    expect(await contents("source.vtu")).toEqual([["source.vtu", true]]);
    writeFileSync(join(folder, "nodes.inp"), "*Node\n1, 0\n2, 1\n");
    writeFileSync(
      join(folder, "job.inp"),
      "*Heading\n*Include, input=notes.txt\n*Include, input=nodes.inp\n*Element, type=B21\n1, 1, 2\n",
    );
    expect(await contents("job.inp")).toEqual([
      ["job.inp", true],
      ["nodes.inp", true],
      ["notes.txt", undefined],
    ]);
  });

  it("holds a series with all its pieces, and its libraries' licences", async () => {
    const page = await viewerPage(flow, { field: "mean CURVATURE" });
    const { files, field } = launchOf(page);
    expect([field, files[0].name, files.length]).toEqual(["Mean curvature", "flow #1.pvd", 1 + 2 * 3]);
    for (const { name, content } of files) {
      expect(gunzipSync(Buffer.from(content.split(",")[1], "base64")).equals(readFileSync(join(folder, name)))).toBe(
        true,
      );
    }
    expect(page).not.toContain(folder);
    for (const text of ["three.js authors", "SIL Open Font License", "fast-xml-parser", "pako"])
      expect(page.includes(text), text).toBe(true);
  });

  it("keeps a name as text", async () => {
    const field = "</script><!-- $& $'";
    await writeVtk(join(folder, "odd.vtu"), torus(1), { pointData: { [field]: () => 1 } });
    expect(launchOf(await viewerPage(join(folder, "odd.vtu"), { field })).field).toBe(field);
  });

  it("refuses an unknown field, and a series that names a missing file or one that is no mesh", async () => {
    await expect(viewerPage(flow, { field: "v" })).rejects.toThrow(/no field "v". Choose from "u", /);
    for (const [file, message] of [
      ["notes.txt", /notes.txt is in no format/],
      ["gone.vtu", /gone.vtu: no such file/],
    ]) {
      const steps = `<DataSet timestep="0" file="other.vtu"/><DataSet timestep="1" file="${file}"/>`;
      writeFileSync(join(folder, "bad.pvd"), `<VTKFile type="Collection"><Collection>${steps}</Collection></VTKFile>`);
      await expect(viewerPage(join(folder, "bad.pvd"))).rejects.toThrow(message);
    }
  });
});

describe("serveViewer", () => {
  it("serves the page and the file's set, and nothing else", async () => {
    const server = await serve(flow);
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const { files } = launchOf(await (await fetch(server.url)).text());
    expect(files).toHaveLength(7);
    for (const { name, content } of files) {
      const bytes = Buffer.from(await (await fetch(new URL(content, server.url))).arrayBuffer());
      expect(bytes.equals(readFileSync(join(folder, name)))).toBe(true);
    }
    for (const path of [
      "/files/other.vtu",
      "/notes.txt",
      "/files/../notes.txt",
      "/files/..%2Fnotes.txt",
      "/files/",
      "/%",
    ]) {
      expect(await statusOf(server, { path }), path).toBe(404);
    }
    expect(await statusOf(server, { method: "POST" })).toBe(405);
  });

  it("answers only to the names of this computer", async () => {
    const server = await serve(flow);
    for (const [host, status] of [
      ["localhost:9000", 200],
      ["example.test", 403],
      ["127.0.0.1.example.test:80", 403],
    ]) {
      expect(await statusOf(server, { headers: { host } }), host).toBe(status);
    }
  });

  it("shows new steps after a reload, and outlives a file that vanishes", async () => {
    const server = await serve(flow);
    await writer.write(2, torus(2));
    utimesSync(flow, 1, 1);
    const { files } = launchOf(await (await fetch(server.url)).text());
    expect(files).toHaveLength(10);
    rmSync(join(folder, files[9].name));
    expect(await statusOf(server, { path: files[9].content })).toBe(500);
    expect(await statusOf(server, { path: "/" })).toBe(200);
  });

  it("says when its port is taken", async () => {
    const port = Number(new URL((await serve()).url).port);
    await expect(serveViewer(undefined, { port })).rejects.toThrow(`port ${port}: it is in use`);
  });
});
