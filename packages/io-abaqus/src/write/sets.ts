import { quote } from "@curved/bytes";
import type { CellGroup, CellMesh } from "@curved/functions";
import { lagrangeBasis, referenceElement } from "@curved/geometry";
import { ADDED_SET } from "../abaqus-mesh.js";
import { deckType } from "../element-types.js";
import { listOf } from "../list-of.js";
import { type Shape, sidesOf } from "../shapes.js";
import { type Run, sourceDeck } from "./elements.js";
import type { Numbers } from "./numbers.js";
import { fieldLines, Names } from "./text.js";

const UNNAMED = ["Point", "Line", "Surface", "Volume"];
/** For each face of a pyramid, that of the brick which stands for it. */
const BRICK_FACES = [0, 2, 3, 4, 5];

/** The labels that change places when a shell is turned over, or a beam around. The numbered ones are CalculiX's. */
const OPPOSITES = {
  sheet: { SPOS: "SNEG", SNEG: "SPOS", SP: "SN", SN: "SP", S1: "S2", S2: "S1" } as Record<string, string>,
  beam: { SPOS: "SNEG", SNEG: "SPOS", S2: "S5", S5: "S2" } as Record<string, string>,
};

/** The cells of a mesh, one at a time. */
class CellTable {
  readonly #runs: Run[];
  readonly #runOf: Int32Array;

  constructor(runs: Run[], count: number) {
    this.#runs = runs;
    this.#runOf = new Int32Array(count);
    runs.forEach(({ firstCell, count }, r) => void this.#runOf.fill(r, firstCell, firstCell + count));
  }

  nodes(cell: number): Int32Array {
    const { nodes, size, firstCell } = this.#runs[this.#runOf[cell]];
    return nodes.subarray((cell - firstCell) * size, (cell - firstCell + 1) * size);
  }

  /** The corners in turn around a cell of at most two dimensions. */
  cycle(cell: number): number[] {
    const { shape, order } = this.#runs[this.#runOf[cell]];
    const [basis, nodes] = [lagrangeBasis(shape, order), this.nodes(cell)];
    const points = referenceElement(shape).corners.map((x) => nodes[basis.indexOf(x.map((c) => c * order))]);
    return points.length === 4 ? [points[0], points[1], points[3], points[2]] : points;
  }
}

const keyOf = (points: number[]): string => points.toSorted((a, b) => a - b).join();

/** For some cells, the line "element, face" of the side that each lies on. Of two elements, it faces out of that one. */
function faceLines(
  cells: Set<number>,
  table: CellTable,
  runs: Run[],
  { nodes: nodeNumbers, elements }: Numbers,
  shellEdge: (side: number) => string,
): Map<number, string> {
  const wanted = new Map<string, { cell: number; cycle: number[] }[]>();
  const marked = new Set<number>();
  for (const cell of cells) {
    const cycle = table.cycle(cell).map((point) => nodeNumbers[point]);
    for (const number of cycle) marked.add(number);
    wanted.set(keyOf(cycle), [...(wanted.get(keyOf(cycle)) ?? []), { cell, cycle }]);
  }
  const lines = new Map<number, string>();
  for (const { shape, order, nodes, size, firstCell, count, type } of cells.size > 0 ? runs : []) {
    if (!type) continue;
    const family = deckType(type.name)?.family;
    const labels = sidesOf(shape as Shape, order).map((_, side) =>
      family === "shell"
        ? shellEdge(side)
        : family === "beam"
          ? `END${side + 1}`
          : `S${(type.layout.type === shape ? side : BRICK_FACES[side]) + 1}`,
    );
    sidesOf(shape as Shape, order).forEach(({ cycle }, side) => {
      for (let i = 0; i < count; i++) {
        if (!cycle.every((n) => marked.has(nodeNumbers[nodes[i * size + n]]))) continue;
        const own = cycle.map((n) => nodeNumbers[nodes[i * size + n]]);
        for (const { cell, cycle: given } of wanted.get(keyOf(own)) ?? []) {
          const start = own.indexOf(given[0]);
          const facesOut = own.length < 3 ? start === 0 : own[(start + 1) % own.length] === given[1];
          if (facesOut || !lines.has(cell)) lines.set(cell, `${elements[firstCell + i]}, ${labels[side]}\n`);
        }
      }
    });
  }
  return lines;
}

/** The line "element, end" for each end of a beam, by the beam's cell in the deck and the number of the node. */
function endLines(mesh: CellMesh, table: CellTable, runs: Run[], { nodes, elements }: Numbers): Map<string, string> {
  const lines = new Map<string, string>();
  for (const { shape, type, firstCell, count } of runs) {
    for (let cell = firstCell; type && shape === "line" && cell < firstCell + count; cell++) {
      for (const [end, point] of table.cycle(cell).entries()) {
        lines.set(`${mesh.origins?.cells[cell]} ${nodes[point]}`, `${elements[cell]}, END${end + 1}\n`);
      }
    }
  }
  return lines;
}

/** The points of a group of vertices, and the new ones between them. Outside of decks, two points are no edge. */
function nodeSet(
  group: CellGroup,
  mesh: CellMesh,
  table: CellTable,
  { nodes, origins }: Numbers,
): { points: number[]; between: number[] } {
  const points = Array.from(group.cells, (cell) => table.nodes(cell)[0]);
  if (!origins || !mesh.origins) return { points, between: [] };
  const spanned = mesh.origins.spannedBy(
    Int32Array.from(points, (p) => origins[p]),
    sourceDeck(mesh) ? 1 : 2,
  );
  const between = spanned.filter((p) => nodes[p] > 0 && origins[p] < 0);
  return { points, between };
}

/** The groups as element sets, surfaces and node sets, and the sets that a solver's steps need beside them. */
export function setTexts(mesh: CellMesh, runs: Run[], numbers: Numbers, warnings: string[]): string[] {
  const [deck, table] = [sourceDeck(mesh), new CellTable(runs, numbers.elements.length)];
  const dimension = runs[0].dimension;
  const names = { ELSET: new Names(warnings), NSET: new Names(warnings), SURFACE: new Names(warnings) };
  const [texts, added]: string[][] = [[], []];
  const set = (kind: "ELSET" | "NSET", name: string, members: Iterable<number>): string =>
    `*${kind}, ${kind}=${names[kind].of(name)}\n${fieldLines(
      [...new Set(members)].filter((n) => n > 0).sort((a, b) => a - b),
      false,
    )}`;
  const nodesOf = (cells: number[]): number[] =>
    cells.flatMap((cell) => Array.from(table.nodes(cell), (p) => numbers.nodes[p]));
  const isMark = (cell: number): boolean => numbers.elements[cell] === 0;
  const marks = mesh.groups.flatMap((group) => (group.dimension > 0 ? [...group.cells].filter(isMark) : []));
  const faces = faceLines(new Set(marks), table, runs, numbers, (side) =>
    deck?.countsShellEdges ? `S${side + 3}` : `E${side + 1}`,
  );
  const surfaces = new Map<string, number[]>();
  const [grown, shrunk]: string[][] = [[], []];
  const sourceCells = new Map(deck?.groups.map(({ tag, dimension, cells }) => [`${dimension} ${tag}`, cells]));
  let ends: Map<string, string> | undefined;

  for (const group of mesh.groups) {
    const name = group.name || `${UNNAMED[group.dimension]}${group.tag}`;
    const surface = deck?.surfaces.get(group.tag);
    const cells = [...group.cells];
    const source = sourceCells.get(`${group.dimension} ${group.tag}`) ?? [];
    if (deck && surface?.ends) {
      ends ??= endLines(mesh, table, runs, numbers);
      const lines = surface.ends.map(({ element, point }) => ends?.get(`${element} ${deck.nodeNumbers[point]}`) ?? "");
      texts.push(`*SURFACE, NAME=${names.SURFACE.of(name)}, TYPE=ELEMENT\n${lines.join("")}`);
      surfaces.set(name, [...(surfaces.get(name) ?? []), ...nodesOf(cells)]);
      continue;
    }
    if (group.dimension === 0) {
      const { points, between } = nodeSet(group, mesh, table, numbers);
      const [kept, gained] = [points, between].map((list) => new Set(list.map((p) => numbers.nodes[p])));
      const members = [...kept, ...gained];
      if (gained.size > 0) grown.push(name);
      if (kept.size < source.length) shrunk.push(name);
      const unsorted = deck?.unsortedSets.get(group.tag);
      if (deck && unsorted) {
        const inOrder = [...unsorted.map((point) => deck.nodeNumbers[point]).filter((n) => kept.has(n)), ...gained];
        texts.push(`*NSET, NSET=${names.NSET.of(name)}, UNSORTED\n${fieldLines(inOrder, false)}`);
      } else if (!surface) texts.push(set("NSET", name, members));
      else
        texts.push(
          `*SURFACE, NAME=${names.SURFACE.of(name)}, TYPE=NODE\n${[...new Set(members)]
            .filter((n) => n > 0)
            .map((n) => `${n}\n`)
            .join("")}`,
        );
      continue;
    }
    const [elements, sides] = [cells.filter((cell) => !isMark(cell)), cells.filter((cell) => faces.has(cell))];
    let lines = sides.map((cell) => faces.get(cell));
    if (surface?.sides) {
      const labels = new Map(Array.from(source, (cell, i) => [cell, surface.sides?.[i]]));
      const opposites = OPPOSITES[group.dimension === 1 ? "beam" : "sheet"];
      const line = (cell: number): string => {
        const given = labels.get(mesh.origins?.cells[cell] ?? -1);
        const label = given && mesh.origins?.isTurnedOver(cell) ? (opposites[given] ?? given) : given;
        return `${numbers.elements[cell]}${label ? `, ${label}` : ""}\n`;
      };
      lines = [...lines, ...elements.map(line)];
    } else if (elements.length > 0 || (cells.length === 0 && group.dimension === dimension)) {
      texts.push(
        set(
          "ELSET",
          name,
          elements.map((cell) => numbers.elements[cell]),
        ),
      );
    }
    if (lines.length > 0 || (cells.length === 0 && group.dimension === dimension - 1)) {
      texts.push(`*SURFACE, NAME=${names.SURFACE.of(name)}, TYPE=ELEMENT\n${lines.join("")}`);
      surfaces.set(name, [...(surfaces.get(name) ?? []), ...nodesOf(surface?.sides ? cells : sides)]);
    }
    const rest = cells.filter((cell) => isMark(cell) && !faces.has(cell));
    if (rest.length > 0) {
      texts.push(set("NSET", name, nodesOf(rest)));
      warnings.push(`Group ${quote(name)} is written as a node set: a deck has no sets of a solid's edges`);
    }
  }
  if (grown.length > 0) {
    const list = listOf(grown);
    warnings.push(`Node sets gain the new nodes between their own, so check any concentrated loads on them: ${list}`);
  }
  if (shrunk.length > 0) warnings.push(`Node sets lose the nodes that no element has any more: ${listOf(shrunk)}`);
  // Boundary conditions need nodes, and a section needs a set of elements.
  for (const [name, members] of surfaces) if (!names.NSET.has(name)) added.push(set("NSET", name, members));
  if (!names.NSET.has("NALL")) added.push(set("NSET", "NALL", numbers.nodes));
  if (!names.ELSET.has("EALL")) added.push(set("ELSET", "EALL", numbers.elements));
  return [...texts, ...added.map((text) => `${ADDED_SET}\n${text}`)];
}
