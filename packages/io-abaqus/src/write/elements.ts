import type { CellMesh } from "@curved/functions";
import { type ElementType, lagrangeBasis } from "@curved/geometry";
import type { AbaqusMesh } from "../abaqus-mesh.js";
import { deckType, likeType, usualType } from "../element-types.js";
import { type Layout, layoutOf, type Shape, usualCount } from "../shapes.js";

/** Cells of one block that follow each other. Those that are written as elements have a type. */
export interface Run {
  shape: ElementType;
  order: number;
  dimension: number;
  firstCell: number;
  count: number;
  /** Of these cells alone, with `size` for each. */
  nodes: Int32Array;
  size: number;
  type?: { name: string; layout: Layout };
}

/** The deck that a mesh's grid was read from, if any. */
export function sourceDeck({ origins }: CellMesh): AbaqusMesh | undefined {
  return origins && "typeNames" in origins.source ? (origins.source as AbaqusMesh) : undefined;
}

/** A quadratic pyramid, which neither solver has, as a brick whose top is one point. */
function collapsedBrick(): Layout {
  const { positions } = layoutOf("pyramid", 13);
  const brick = [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12];
  return { type: "hexahedron", order: 2, positions: Int32Array.from(brick, (n) => positions[n]) };
}

function typeFor(
  shape: Shape,
  order: number,
  given: string | undefined,
  isPlane: boolean,
  warnings: string[],
): Run["type"] {
  const own = given === undefined ? undefined : deckType(given)?.layout;
  if (shape === "pyramid") {
    warnings.push(
      order > 1
        ? "Quadratic pyramids are written as bricks whose top is one point, which approximate them"
        : "CalculiX has no pyramid C3D5, though Abaqus has",
    );
  }
  const layout =
    own?.type === shape && own.order === order
      ? own
      : shape === "pyramid" && order > 1
        ? collapsedBrick()
        : layoutOf(shape, usualCount(shape, order));
  const count = layout.positions.length;
  if (given === undefined) return { name: usualType(layout.type, count, isPlane), layout };
  const { name, isAlike } = likeType(given, layout.type, count, isPlane);
  if (!isAlike)
    warnings.push(`The type ${given} has no like of order ${order}, so its elements are written as ${name}`);
  return { name, layout };
}

/** Whether a deck has plane elements outside the plane z = 0, where no solver takes them. Gmsh writes faces so. */
function hasPlaneSkin({ blocks, points, typeNames, elementTypes }: AbaqusMesh): boolean {
  let cell = 0;
  return blocks.some(({ type, order, nodes }) => {
    const isPlane = deckType(typeNames[elementTypes[cell]] ?? "")?.family === "plane";
    cell += nodes.length / lagrangeBasis(type, order).size;
    return isPlane && nodes.some((point) => points[3 * point + 2] !== 0);
  });
}

/** A grid has one order, so that the linear elements of a deck with quadratic ones are raised. */
export function mixedOrderWarning(mesh: CellMesh, runs: Run[]): string[] {
  const [{ dimension, order }] = runs;
  const own = sourceDeck(mesh)?.blocks.filter(({ type }) => lagrangeBasis(type, 1).dimension === dimension) ?? [];
  if (order === 1 || new Set(own.map((block) => block.order)).size < 2) return [];
  return ["The deck has linear and quadratic elements, and a grid has one order: all are written as quadratic ones"];
}

/**
 * The mesh's cells, with a type for those that are elements: the grid's own, those that lie on none of these, and those
 * that were elements of the deck. Other faces and edges only mark the sides of elements.
 */
export function runsOf(mesh: CellMesh, gridDimension: number, isPlane: boolean, warnings: string[]): Run[] {
  const [deck, { origins }] = [sourceDeck(mesh), mesh];
  const runs: Run[] = [];
  const hasSkin = gridDimension === 3 && deck !== undefined && hasPlaneSkin(deck);
  let firstCell = 0;
  for (const { type: shape, order, nodes } of mesh.blocks) {
    const { size, dimension } = lagrangeBasis(shape, order);
    const end = firstCell + nodes.length / size;
    const givenOf = (cell: number): string | undefined =>
      deck?.typeNames[deck.elementTypes[origins?.cells[cell] ?? -1]];
    for (let start = firstCell, cell = start + 1; start < end; start = cell++) {
      const given = givenOf(start);
      while (cell < end && givenOf(cell) === given) cell++;
      const isLoose = !deck && start >= (origins?.firstLoose ?? Infinity);
      const isSkin = hasSkin && deckType(given ?? "")?.family === "plane" && cell <= (origins?.firstLoose ?? 0);
      if (isSkin)
        warnings.push("No solver takes plane elements on the faces of solids, so their sets are written as surfaces");
      const isElement =
        shape !== "vertex" && !isSkin && (dimension === gridDimension || given !== undefined || isLoose);
      const own = nodes.subarray((start - firstCell) * size, (cell - firstCell) * size);
      const type = isElement ? typeFor(shape, order, given, isPlane, warnings) : undefined;
      runs.push({ shape, order, dimension, firstCell: start, count: cell - start, nodes: own, size, type });
    }
    firstCell = end;
  }
  return runs;
}
