import type { CellMesh } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";
import { type Run, sourceDeck } from "./elements.js";

/** The numbers in the deck. 0 stands for a point or cell that is not written. */
export interface Numbers {
  nodes: Int32Array;
  elements: Int32Array;
  /** The nodes of the source deck that are in no cell, such as reference points, by their places in it. */
  spare: number[];
  /** For each point, the source's point or -1. Only given if some nodes are new. */
  origins?: Int32Array;
}

const highestOf = (numbers: Int32Array | undefined): number => numbers?.reduce((most, n) => Math.max(most, n), 0) ?? 0;

/**
 * Calls `visit` for each middle node, with the ends of its edge. A collapsed element has one node at several corners,
 * and a grid has a vertex for each of them.
 */
function forMiddles(runs: Run[], visit: (middle: number, a: number, b: number) => void): void {
  for (const { shape, order, nodes, size, type } of runs) {
    if (!type || order < 2) continue;
    const { lattice } = lagrangeBasis(shape, 2);
    const corners = [...lattice.keys()].filter((n) => lattice[n].every((c) => c % 2 === 0));
    const edges = [...type.layout.positions].flatMap((n) => {
      const ends = corners.flatMap((a) =>
        corners
          .filter((b) => a < b && lattice[n].every((c, i) => 2 * c === lattice[a][i] + lattice[b][i]))
          .map((b) => [n, a, b]),
      );
      return ends.length === 1 ? ends : [];
    });
    for (let at = 0; at < nodes.length; at += size)
      for (const [n, a, b] of edges) visit(nodes[at + n], nodes[at + a], nodes[at + b]);
  }
}

/** Nodes and elements keep the numbers that they had in a deck, for the rest of it refers to them. New ones follow. */
export function numbersOf(mesh: CellMesh, runs: Run[]): Numbers {
  const deck = sourceDeck(mesh);
  const origins = mesh.origins?.points();
  const isUsed = new Uint8Array(mesh.points.length / 3);
  for (const { nodes, size, type, dimension } of runs) {
    const positions = type?.layout.positions ?? (dimension === 0 ? [0] : []);
    for (let at = 0; at < nodes.length; at += size)
      for (let j = 0; j < positions.length; j++) isUsed[nodes[at + positions[j]]] = 1;
  }
  const nodes = new Int32Array(isUsed.length);
  let lastNode = highestOf(deck?.nodeNumbers);
  // Points that are copies of one, as in a collapsed element or where the geometry jumps, are one node.
  const byOrigin = new Int32Array(mesh.origins ? mesh.origins.source.points.length / 3 : 0);
  const byId = new Map<number, number>();
  let hasCopies = false;
  for (let p = 0; p < nodes.length; p++) {
    if (!isUsed[p]) continue;
    const [origin, id] = [origins?.[p] ?? -1, mesh.pointIds?.[p]];
    const known = origin >= 0 ? byOrigin[origin] : id === undefined ? 0 : byId.get(id);
    hasCopies ||= Boolean(known);
    nodes[p] = known || (deck?.nodeNumbers[origin] ?? ++lastNode);
    if (origin >= 0) byOrigin[origin] = nodes[p];
    else if (id !== undefined) byId.set(id, nodes[p]);
  }
  const middles = new Map<string, number>();
  forMiddles(hasCopies ? runs : [], (middle, a, b) => {
    const key = `${Math.min(nodes[a], nodes[b])} ${Math.max(nodes[a], nodes[b])}`;
    if ((origins?.[middle] ?? -1) < 0)
      nodes[middle] = nodes[a] === nodes[b] ? nodes[a] : (middles.get(key) ?? nodes[middle]);
    middles.set(key, nodes[middle]);
  });

  const last = runs[runs.length - 1];
  const elements = new Int32Array(last.firstCell + last.count);
  const isTaken = new Uint8Array(deck?.elementNumbers.length ?? 0);
  let lastElement = highestOf(deck?.elementNumbers);
  for (const { firstCell, count, type } of runs) {
    for (let cell = firstCell; type && cell < firstCell + count; cell++) {
      const origin = mesh.origins?.cells[cell] ?? -1;
      elements[cell] = deck && isTaken[origin] === 0 ? deck.elementNumbers[origin] : ++lastElement;
      if (origin >= 0 && origin < isTaken.length) isTaken[origin] = 1;
    }
  }

  const inCell = new Uint8Array(deck?.nodeNumbers.length ?? 0);
  for (const block of deck?.blocks ?? []) for (const point of block.nodes) if (point < inCell.length) inCell[point] = 1;
  const taken = inCell.includes(0) ? new Set(deck?.nodeNumbers.filter((_, point) => inCell[point])) : new Set();
  const spare = [...inCell.keys()].filter((point) => !inCell[point] && !taken.has(deck?.nodeNumbers[point]));
  return {
    nodes,
    elements,
    spare,
    origins: origins?.some((origin, p) => isUsed[p] && origin < 0) ? origins : undefined,
  };
}

/** For the beams that name one, the node that turns the cross-section. */
export function sectionNodesOf(mesh: CellMesh, { nodes, spare }: Numbers, warnings: string[]): Map<number, number> {
  const [deck, found] = [sourceDeck(mesh), new Map<number, number>()];
  if (!deck?.sectionPoints.size) return found;
  const written = new Set([...nodes, ...spare.map((point) => deck.nodeNumbers[point])]);
  mesh.origins?.cells.forEach((origin, cell) => {
    const point = deck.sectionPoints.get(origin);
    if (point === undefined) return;
    if (written.has(deck.nodeNumbers[point])) found.set(cell, deck.nodeNumbers[point]);
    else warnings.push("Some beams lose the node that turns their cross-section, since no element has it any more");
  });
  return found;
}
