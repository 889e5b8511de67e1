// Compiles kernels/ to WebAssembly, once for shared and once for plain memory, into a module of base64 strings.
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const root = new URL("../", import.meta.url);
const flags = "-O3 --noAssert --runtime stub --enable simd,threads --importMemory --noExportMemory --use abort=";

async function compile(...extra) {
  let binary;
  const args = ["kernels/index.ts", "--baseDir", fileURLToPath(root), "-o", "kernels.wasm", ...flags.split(" ")];
  const { error, stderr } = await asc.main([...args, "--initialMemory", "1", "--maximumMemory", "65536", ...extra], {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  // Warning 201 marks an address that became signed, which goes wrong past 2 GiB.
  if (error || `${stderr}`.includes("AS201")) throw new Error(`The kernels do not compile:\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}

const [plain, shared] = [await compile(), await compile("--sharedMemory")];
mkdirSync(new URL("src/generated/", root), { recursive: true });
writeFileSync(
  new URL("src/generated/kernels.ts", root),
  `export const plainKernels: string = "${plain}";\nexport const sharedKernels: string = "${shared}";\n`,
);
