import { NumberList, quote } from "@curved/bytes";
import { ADDED_SET } from "../abaqus-mesh.js";
import { deckType } from "../element-types.js";
import {
  type Deck,
  type DeckSet,
  type DeckSurface,
  type ElementRun,
  type Fail,
  type Motion,
  Scope,
  type SetPart,
} from "./deck.js";
import type { Keyword, LineReader } from "./line-reader.js";
import { COORDINATES, localSystem } from "./motions.js";

/** Takes the lines of data below a keyword. */
export interface Block {
  /** Reads the fields of a line. */
  line(reader: LineReader): void;
  end?(): void;
}

/** Keywords that make or move nodes and elements, so that a mesh without them would be wrong. */
const GENERATORS = new Set(["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYMMETRICMODELGENERATION"]);
/** Keywords that say nothing of the model, and need no mention. */
const SILENT = new Set(["HEADING", "PREPRINT", "ASSEMBLY", "ENDASSEMBLY"]);
/** An element with more nodes than these may take several lines without a comma at their ends. */
const NODES_ON_ONE_LINE = 10;

/** Gmsh gives its prisms of 18 nodes the type of those with 6. */
const GMSH_ADVICE = "If Gmsh wrote the deck, mesh with Mesh.SecondOrderIncomplete = 1, or save a .msh file.";

const NO_DATA: Block = {
  line(reader) {
    throw reader.expected("a keyword");
  },
};

function numbersOn(reader: LineReader): number[] {
  const numbers: number[] = [];
  while (reader.hasField()) numbers.push(reader.real("a number"));
  return numbers;
}

/** Turns keywords into what they add to a deck. */
export class KeywordReader {
  readonly #deck: Deck;
  #scope: Scope;
  #system: Motion | undefined;
  #setParts = 0;
  /** The part or instance that has not ended. */
  open: { title: string; fail: Fail } | undefined;

  constructor(deck: Deck) {
    this.#deck = deck;
    this.#scope = deck.root;
  }

  /** What takes a keyword's data, or undefined if it is no mesh. */
  begin(keyword: Keyword, fail: Fail): Block | undefined {
    const { name, title, parameters } = keyword;
    const required = (parameter: string): string => {
      const value = parameters.get(parameter);
      if (value) return value;
      throw fail(`${quote(title)} needs the parameter ${parameter}.`);
    };
    if (GENERATORS.has(name)) {
      const advice = "Import the deck into Abaqus/CAE and write it again, which lists all nodes and elements";
      throw fail(`${quote(title)} is not supported. ${advice}.`, "UNSUPPORTED");
    }
    switch (name) {
      case "NODE":
        return this.#nodes(keyword, fail);
      case "ELEMENT":
        return this.#elements(keyword, required("TYPE").replace(/\s/g, "").toUpperCase(), fail);
      case "NSET":
      case "ELSET":
        return this.#set(name === "NSET" ? "node" : "element", required(name), keyword, fail);
      case "SURFACE":
        return this.#surface(required("NAME"), keyword, fail);
      case "ASSEMBLY":
        this.#deck.assemblyName = parameters.get("NAME")?.toUpperCase();
        break;
      case "SYSTEM": {
        const lines: number[][] = [];
        const end = (): void => {
          this.#system = lines.length > 0 ? localSystem(lines, fail) : undefined;
        };
        return { line: (reader) => void lines.push(numbersOn(reader)), end };
      }
      case "PART":
      case "INSTANCE":
        return this.#enter(keyword, required("NAME"), name === "INSTANCE" ? required("PART") : undefined, fail);
      case "ENDPART":
      case "ENDINSTANCE":
        [this.#scope, this.#system, this.open] = [this.#deck.root, undefined, undefined];
        return NO_DATA;
    }
    if (!SILENT.has(name) && !this.#deck.passedOver.has(name)) this.#deck.passedOver.set(name, title);
    return undefined;
  }

  #enter({ title }: Keyword, name: string, part: string | undefined, fail: Fail): Block {
    const { parts, instances } = this.#deck;
    const key = name.toUpperCase();
    if (this.open) throw fail(`${quote(title)} begins before ${quote(this.open.title)} has ended.`);
    if ((part ? instances : parts).has(key)) throw fail(`${quote(name)} is defined twice.`);
    [this.#scope, this.#system, this.open] = [new Scope(name), undefined, { title, fail }];
    if (!part) {
      parts.set(key, this.#scope);
      return NO_DATA;
    }
    const placement: number[][] = [];
    instances.set(key, { scope: this.#scope, part, placement, fail });
    return {
      line(reader) {
        const numbers = numbersOn(reader);
        if (numbers.length > (placement.length === 0 ? 3 : 7) || placement.push(numbers) > 2) {
          throw reader.error("an instance has a line of 3 numbers for its translation, and one of 7 for its rotation.");
        }
      },
    };
  }

  #setPart(kind: "node" | "element", name: string, { parameters, comment }: Keyword, fail: Fail): SetPart {
    const sets = this.#scope.sets[kind];
    const origin = comment === ADDED_SET ? "added" : parameters.has("INTERNAL") ? "internal" : undefined;
    const set: DeckSet = sets.get(name.toUpperCase()) ?? { name, parts: [], origin };
    sets.set(name.toUpperCase(), set);
    set.isUnsorted ||= kind === "node" && parameters.has("UNSORTED");
    const part = {
      position: this.#setParts++,
      numbers: new NumberList(Int32Array),
      ranges: [],
      names: [],
      instance: parameters.get("INSTANCE"),
      fail,
    };
    set.parts.push(part);
    return part;
  }

  #nodes(keyword: Keyword, fail: Fail): Block {
    const { nodeNumbers, points } = this.#scope;
    const [setName, system] = [keyword.parameters.get("NSET"), keyword.parameters.get("SYSTEM")?.toUpperCase() ?? "R"];
    if (!COORDINATES.has(system)) throw fail(`SYSTEM is ${quote(system)}, and not R, C or S.`);
    const [toRectangular, toGlobal] = [COORDINATES.get(system), this.#system];
    const set = setName ? this.#setPart("node", setName, keyword, fail) : undefined;
    return {
      line(reader) {
        const number = reader.label("a node number");
        nodeNumbers.push(number);
        set?.numbers.push(number);
        const at = points.extend(3);
        for (let c = 0; c < 3; c++) points.data[at + c] = reader.real("a coordinate");
        // A normal may follow, but no more: decimal commas would look like that.
        if (reader.hasField() && !isNormal(numbersOn(reader))) {
          throw reader.error(`node ${number} has more than three coordinates, and the rest is no normal.`);
        }
        toRectangular?.(points.data, at);
        toGlobal?.(points.data, at);
      },
    };
  }

  #elements(keyword: Keyword, name: string, fail: Fail): Block {
    const { elementNumbers, runs, foreignNodes } = this.#scope;
    const type = deckType(name);
    const nodes = new NumberList(Int32Array);
    const run: ElementRun = {
      name,
      type,
      first: elementNumbers.length,
      count: 0,
      nodes,
      sectionNodes: new Map(),
      fail,
    };
    runs.push(run);
    const setName = keyword.parameters.get("ELSET");
    const set = setName ? this.#setPart("element", setName, keyword, fail) : undefined;
    const size = type?.layout.positions.length ?? 0;
    let [number, missing] = [0, 0];
    const tooFew = (): string => `element ${number} has ${size - missing} nodes, but the type ${name} has ${size}.`;
    const readOtherNode = (reader: LineReader): number => {
      const start = reader.position;
      const text = reader.text();
      if (/^.*[^\d.+-].*\.\d+$/.test(text)) return ~(foreignNodes.push(text) - 1);
      reader.position = start;
      return reader.label("a node number");
    };
    return {
      line(reader) {
        if (missing === 0) {
          number = reader.label("an element number");
          elementNumbers.push(number);
          set?.numbers.push(number);
          run.count++;
          nodes.reserve(size);
          missing = size;
        }
        if (!type) {
          while (reader.hasField()) reader.text();
          missing = Number(reader.hadComma);
          return;
        }
        for (; missing > 0; missing--) {
          const node = reader.tryLabel();
          if (node < 0 && !reader.hasField()) break;
          nodes.data[nodes.length++] = node < 0 ? readOtherNode(reader) : node;
        }
        if (missing > 0 && !reader.hadComma && size <= NODES_ON_ONE_LINE) {
          throw reader.error(`${tooFew()} If it goes on in the next line, end this one with a comma.`);
        }
        // A beam in space may name one more node, which turns its cross-section.
        if (type.countsOrder && reader.hasField()) run.sectionNodes.set(run.count - 1, reader.text());
        if (reader.hasField()) {
          const advice = name === "C3D6" ? ` ${GMSH_ADVICE}` : "";
          throw reader.error(`element ${number} has more than the ${size} nodes of the type ${name}.${advice}`);
        }
      },
      end() {
        if (type && missing > 0) throw fail(`${tooFew()} The file may be cut short.`);
      },
    };
  }

  #set(kind: "node" | "element", name: string, keyword: Keyword, fail: Fail): Block {
    const part = this.#setPart(kind, name, keyword, fail);
    if (kind === "node") part.elementSet = keyword.parameters.get("ELSET");
    const readRange = (reader: LineReader): void => {
      const [first, last] = [reader.label("the first number of a range"), reader.label("the last number of a range")];
      const step = (reader.hasField() && reader.label("the step of a range")) || 1;
      if (last < first || reader.hasField())
        throw reader.error("GENERATE needs lines of first, last and step, going up.");
      part.ranges.push({ first, last, step });
    };
    const readMembers = (reader: LineReader): void => {
      while (reader.hasField()) {
        const number = reader.tryLabel();
        const text = number < 0 && reader.text();
        if (number >= 0) part.numbers.push(number);
        // meshio may write whole numbers as "1.0".
        else if (text && /^\d{1,9}\.0*$/.test(text)) part.numbers.push(Number(text));
        else if (text) part.names.push(text);
      }
    };
    return { line: keyword.parameters.has("GENERATE") ? readRange : readMembers };
  }

  #surface(name: string, { parameters }: Keyword, fail: Fail): Block | undefined {
    const { surfaces } = this.#scope;
    const type = parameters.get("TYPE")?.toUpperCase() || "ELEMENT";
    const ofNodes = type === "NODE";
    const key = `${ofNodes} ${name.toUpperCase()}`;
    const surface: DeckSurface = surfaces.get(key) ?? { name, ofNodes, entries: [] };
    surfaces.set(key, surface);
    surface.isForeign ||= (!ofNodes && type !== "ELEMENT") || parameters.has("CROP");
    if (surface.isForeign) return undefined;
    if (parameters.has("COMBINE")) {
      const combine = parameters.get("COMBINE")?.toUpperCase() || "UNION";
      if (combine !== "UNION" && combine !== "INTERSECTION" && combine !== "DIFFERENCE") {
        throw fail(`COMBINE is ${quote(combine)}, and not UNION, INTERSECTION or DIFFERENCE.`);
      }
      surface.combine = combine;
      return {
        line(reader) {
          while (reader.hasField()) {
            const member = reader.text();
            if (member) surface.entries.push({ member, side: "", fail });
          }
        },
      };
    }
    return {
      line(reader) {
        const { file, position } = reader;
        const [member, side] = [reader.text(), reader.text().toUpperCase()];
        surface.entries.push({ member, side, fail: (message) => file.error(message, position) });
      },
    };
  }
}

function isNormal(numbers: number[]): boolean {
  return numbers.length <= 3 && numbers.every((cosine) => Math.abs(cosine) <= 1.001);
}
