import { quote } from "@curved/bytes";
import type { CellGroup, CellMesh } from "@curved/functions";
import { lagrangeBasis, referenceElement } from "@curved/geometry";
import { ADDED_SET } from "../abaqus-mesh.js";
import { deckType } from "../element-types.js";
import { type Shape, sidesOf } from "../shapes.js";
import { type Run, sourceDeck } from "./elements.js";
import type { Numbers } from "./numbers.js";
import { fieldLines, Names } from "./text.js";

const UNNAMED = ["Point", "Line", "Surface", "Volume"];
/** For each face of a pyramid, that of the brick which stands for it. */
const BRICK_FACES = [0, 2, 3, 4, 5];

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

/** The points of a group of vertices, and the new ones between them. Outside of decks, two points are no edge. */
function nodeSet(
  group: CellGroup,
  mesh: CellMesh,
  table: CellTable,
  { nodes, origins }: Numbers,
): { points: number[]; gained: boolean } {
  const points = Array.from(group.cells, (cell) => table.nodes(cell)[0]);
  if (!origins || !mesh.origins) return { points, gained: false };
  const spanned = mesh.origins.spannedBy(
    Int32Array.from(points, (p) => origins[p]),
    sourceDeck(mesh) ? 1 : 2,
  );
  const between = spanned.filter((p) => nodes[p] > 0 && origins[p] < 0);
  return { points: [...points, ...between], gained: between.length > 0 };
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
  const grown: string[] = [];

  for (const group of mesh.groups) {
    const name = group.name || `${UNNAMED[group.dimension]}${group.tag}`;
    const surface = deck?.surfaces.get(group.tag);
    const cells = [...group.cells];
    if (group.dimension === 0) {
      const { points, gained } = nodeSet(group, mesh, table, numbers);
      const members = points.map((p) => numbers.nodes[p]);
      if (gained) grown.push(name);
      if (!surface) texts.push(set("NSET", name, members));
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
      const source = deck?.groups.find(({ tag }) => tag === group.tag)?.cells ?? [];
      const labels = new Map(Array.from(source, (cell, i) => [cell, surface.sides?.[i]]));
      const line = (cell: number): string =>
        `${[numbers.elements[cell], labels.get(mesh.origins?.cells[cell] ?? -1) || []].flat().join(", ")}\n`;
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
    const list = grown.slice(0, 5).map(quote).join(", ") + (grown.length > 5 ? " and more" : "");
    warnings.push(`Node sets gain the new nodes between their own, so check any concentrated loads on them: ${list}`);
  }
  // Boundary conditions need nodes, and a section needs a set of elements.
  for (const [name, members] of surfaces) if (!names.NSET.has(name)) added.push(set("NSET", name, members));
  if (!names.NSET.has("NALL")) added.push(set("NSET", "NALL", numbers.nodes));
  if (!names.ELSET.has("EALL")) added.push(set("ELSET", "EALL", numbers.elements));
  return [...texts, ...added.map((text) => `${ADDED_SET}\n${text}`)];
}
