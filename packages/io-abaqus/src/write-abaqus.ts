import { collectOutput, type EncodeResult, type Producer, type WriteResult, writeOutput } from "@curved/bytes";
import { CurvedError, requireInteger, requireOptions } from "@curved/core";
import { checkCellMesh, LagrangeDataCollector, sourceOf } from "@curved/functions";
import type { Grid } from "@curved/grid";
import { deviationWarning } from "./write/deviation.js";
import { mixedOrderWarning, runsOf, sourceDeck } from "./write/elements.js";
import { numbersOf, sectionNodesOf } from "./write/numbers.js";
import { setTexts } from "./write/sets.js";
import { fieldLines, numberText, writeRows } from "./write/text.js";

/** The options of {@link writeAbaqus}. */
export interface WriteAbaqusOptions {
  /** 1 or 2. A higher order is approximated by 2. Default: the grid's. */
  order?: number;
}

const HIGHEST_ORDER = 2;

function prepare(what: string, grid: Grid, options: WriteAbaqusOptions): { produce: Producer } & WriteResult {
  requireOptions(what, options, ["order"]);
  if (!grid?.topology || grid.dimension === 0) {
    throw new CurvedError("INVALID_ARGUMENT", `${what} needs a grid of lines, faces or solids`);
  }
  const { order: wanted = grid.order ?? HIGHEST_ORDER } = options;
  requireInteger("The option order", wanted, 1);
  const order = Math.min(wanted, HIGHEST_ORDER);
  // Beams and shells beside the grid keep their own order, as long as the deck has it and nobody asks for another.
  const keepsOrders =
    options.order === undefined &&
    wanted <= HIGHEST_ORDER &&
    sourceOf(grid)?.mesh.blocks.every((block) => block.order <= HIGHEST_ORDER);
  const mesh = new LagrangeDataCollector({ order: keepsOrders ? undefined : order, keepSource: true }).collect(grid);
  checkCellMesh(mesh);
  const warnings = [...(mesh.warnings ?? [])];
  if (mesh.periodic?.length) warnings.push("A deck holds no periodic pairs, so the grid is cut open at its seams");
  const runs = runsOf(mesh, grid.dimension, grid.worldDimension < 3, warnings);
  warnings.push(...deviationWarning(grid, mesh, runs));
  if (options.order === undefined) warnings.push(...mixedOrderWarning(mesh, runs));
  const numbers = numbersOf(mesh, runs);
  const sets = setTexts(mesh, runs, numbers, warnings);
  const deck = sourceDeck(mesh);
  const sectionNodes = sectionNodesOf(mesh, numbers, warnings);
  const nodeLine = (number: number, points: Float64Array, p: number): string =>
    `${number}, ${numberText(points[3 * p])}, ${numberText(points[3 * p + 1])}, ${numberText(points[3 * p + 2])}\n`;
  const inOrder = numbers.nodes
    .map((_, p) => p)
    .filter((p) => numbers.nodes[p] > 0)
    .sort((a, b) => numbers.nodes[a] - numbers.nodes[b]);
  const produce: Producer = async (sink) => {
    // No *HEADING, so that the deck of a job can include this one.
    await sink.write("** A mesh written by Curved\n*NODE\n");
    await writeRows(sink, inOrder.length, (i) => {
      const number = numbers.nodes[inOrder[i]];
      return number === numbers.nodes[inOrder[i - 1]] ? "" : nodeLine(number, mesh.points, inOrder[i]);
    });
    if (deck)
      await writeRows(sink, numbers.spare.length, (i) =>
        nodeLine(deck.nodeNumbers[numbers.spare[i]], deck.points, numbers.spare[i]),
      );
    let last: string | undefined;
    for (const { type, nodes, size, firstCell, count } of runs) {
      if (!type) continue;
      if (type.name !== last) await sink.write(`*ELEMENT, TYPE=${type.name}\n`);
      last = type.name;
      await writeRows(sink, count, (i) => {
        const fields = [numbers.elements[firstCell + i]];
        for (const n of type.layout.positions) fields.push(numbers.nodes[nodes[i * size + n]]);
        const sectionNode = sectionNodes.get(firstCell + i);
        if (sectionNode) fields.push(sectionNode);
        return fieldLines(fields, true);
      });
    }
    for (const text of sets) await sink.write(text);
  };
  return { produce, warnings: [...new Set(warnings)] };
}

/**
 * Writes a grid with its groups as the mesh of an Abaqus or CalculiX deck. If the grid comes from a deck, its nodes
 * and elements keep their numbers, and the elements their kind. `warnings` says what is approximated.
 */
export async function writeAbaqus(
  path: string | URL,
  grid: Grid,
  options: WriteAbaqusOptions = {},
): Promise<WriteResult> {
  const { produce, warnings } = prepare("writeAbaqus", grid, options);
  await writeOutput(path, produce);
  return { warnings };
}

/** Like {@link writeAbaqus}, into memory. It also works in a browser. */
export async function encodeAbaqus(grid: Grid, options: WriteAbaqusOptions = {}): Promise<EncodeResult> {
  const { produce, warnings } = prepare("encodeAbaqus", grid, options);
  return { bytes: await collectOutput(produce), warnings };
}
