// Compiles the AssemblyScript in kernels/ of the current package, and writes src/generated/kernels.ts: the WebAssembly,
// and for TypeScript the numbers and arguments of the kernels, the layouts of the records, and the constants.
// docs/kernels.md has the conventions.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FLAGS = [
  "-O3 --noAssert --runtime stub --enable simd,threads --use abort=",
  "--importMemory --noExportMemory --initialMemory 1 --maximumMemory 65536",
].flatMap((line) => line.split(" "));
const ENTRY = "kernels/dispatch.ts";
/** The words of a task after its kernel and range. */
const ARGUMENT_WORDS = 13;

const isRuntime = JSON.parse(readFileSync("package.json", "utf8")).name === "@curved/linalg";
const read = (path) => readFileSync(`kernels/${path}`, "utf8").replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "");
const sources = readdirSync("kernels", { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .sort()
  .map(read)
  .join("\n");
const declarations = (text) => Array.from(text.matchAll(/(\w+): (\w+)/g), ([, name, type]) => ({ name, type }));
const union = (names) => names.map((name) => `"${name}"`).join(" | ") || "never";

/** What kernels/index.ts exports. Each takes a range, and then words and real numbers. */
const kernels = Array.from(read("index.ts").matchAll(/export \{([^}]*)\} from "\.\/([^"]+)"/g)).flatMap(
  ([, names, file]) =>
    names.match(/\w+/g).map((name) => {
      const parameters = declarations(new RegExp(`function ${name}\\(([^)]*)\\)`).exec(read(`${file}.ts`))[1]).slice(2);
      const [words, reals] = [false, true].map((isReal) =>
        parameters.filter(({ type }) => (type === "f64") === isReal),
      );
      if (words.length + 2 * reals.length > ARGUMENT_WORDS)
        throw new Error(`${name} has too many arguments for a task`);
      return { name, file, parameters, words, reals };
    }),
);

/** The module's entry point, which reads a task and calls its kernel. */
function dispatcher() {
  const calls = kernels.map(({ name, parameters, words, reals }, k) => {
    const args = parameters.map((parameter) => {
      const { type } = parameter;
      if (type === "f64") return `load<f64>(task, ${4 * (3 + words.length + 2 * reals.indexOf(parameter))})`;
      const offset = 4 * (3 + words.indexOf(parameter));
      if (type === "PerThread") return `ofThread(load<usize>(task, ${offset}), thread)`;
      return /^[A-Z]/.test(type)
        ? `changetype<${type}>(load<usize>(task, ${offset}))`
        : `load<${type}>(task, ${offset})`;
    });
    return `case ${k + 1}: ${name}(${["load<u32>(task, 4)", "load<u32>(task, 8)", ...args]}); break;`;
  });
  const types = new Set(kernels.flatMap(({ parameters }) => parameters.map(({ type }) => type)));
  const records = [...types].filter((type) => /^[A-Z]/.test(type) && type !== "PerThread");
  return `import { ${kernels.map(({ name }) => name)} } from "./index";
    import { ${records} } from "./records";
    ${isRuntime ? 'export { claim } from "./queue";' : ""}
    function ofThread(list: usize, thread: usize): usize { return list ? load<usize>(list + (thread << 2)) : 0; }
    export function perform(task: usize, thread: usize): void { switch (load<u8>(task)) { ${calls.join("\n")} } }`;
}

async function compile() {
  let binary;
  const { error, stderr } = await asc.main([ENTRY, "-o", "kernels.wasm", ...FLAGS], {
    readFile: (name) => (name === ENTRY ? dispatcher() : name.endsWith(".ts") ? readFileSync(name, "utf8") : null),
    writeFile(_name, contents) {
      binary = Buffer.from(contents);
    },
  });
  // Warning 201 marks an address that became signed, which goes wrong past 2 GiB.
  if (error || `${stderr}`.includes("AS201"))
    throw new Error(`The kernels do not compile:\n${stderr}`, { cause: error });
  return binary;
}

function bindings(binary) {
  // The import of the memory is its name, its kind, and then the flags of its limits, one of which says "shared".
  const memoryImport = "\x03env\x06memory\x02";
  const memoryFlags = binary.indexOf(memoryImport) + memoryImport.length;
  const names = (list) => list.map(({ name }) => name);
  const types = kernels.map(({ name, parameters }) => `${name}: Kernel<${union(names(parameters))}>;`);
  const values = kernels.map(({ name, words, reals }, k) => {
    return `${name}: { library, number: ${k + 1}, words: ${JSON.stringify(names(words))}, reals: ${JSON.stringify(names(reals))} },`;
  });
  const layouts = Array.from(read("records.ts").matchAll(/export class (\w+) \{([^}]*)\}/g), ([, name, body]) => {
    const fields = declarations(body);
    if (fields.some(({ type }) => /^(bool|[fiu](8|16|64))$/.test(type)))
      throw new Error(`${name} needs fields of 4 bytes`);
    return `export const ${name}Record: Layout<${union(names(fields))}> = ${JSON.stringify(names(fields))};`;
  });
  const constants = Array.from(sources.matchAll(/export const (\w+): \w+ = ([\d.e-]+);/g), ([, name, value]) => {
    return `export const ${name}: number = ${value};`;
  });
  const enums = Array.from(sources.matchAll(/export enum (\w+) \{([^}]*)\}/g), ([, name, body]) => {
    return `export const ${name} = { ${body.match(/\w+/g).map((member, i) => `${member}: ${i}`)} } as const;`;
  });
  return [
    `import type { Kernel, Layout, Library } from "${isRuntime ? "../runtime/kernel.js" : "@curved/linalg/internal"}";`,
    `export const library: Library = { code: "${binary.toString("base64")}", memoryFlags: ${memoryFlags} };`,
    `export const Kernels: {\n${types.join("\n")}\n} = {\n${values.join("\n")}\n};`,
    ...layouts,
    ...constants,
    ...enums,
    "",
  ].join("\n");
}

mkdirSync("src/generated", { recursive: true });
writeFileSync("src/generated/kernels.ts", bindings(await compile()));
