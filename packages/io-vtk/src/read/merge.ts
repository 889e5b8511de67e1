import { limits, quote } from "@curved/bytes";
import { CurvedError } from "@curved/core";
import type { CellGroup, CellMesh, MeshField } from "@curved/functions";
import { lagrangeBasis } from "@curved/geometry";

export function joined<T extends Uint8Array | Int32Array | Float64Array>(
  Type: new (length: number) => T,
  parts: T[],
): T {
  const all = new Type(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => {
    all.set(part, at);
    return at + part.length;
  }, 0);
  return all;
}

function startsOf(counts: number[]): number[] {
  const starts = [0];
  for (const count of counts) starts.push(starts[starts.length - 1] + count);
  return starts;
}

/** Fields by location, name and size. Where a piece lacks one, it is NaN. */
function mergeFields(pieces: CellMesh[], starts: Record<string, number[]>, warnings: string[]): MeshField[] {
  const parts = new Map<string, [piece: number, MeshField][]>();
  pieces.forEach(({ fields }, piece) => {
    const copies = new Map<string, number>();
    for (const field of fields) {
      const kind = `${field.location} ${field.components} ${field.name}`;
      copies.set(kind, (copies.get(kind) ?? 0) + 1);
      const key = `${copies.get(kind)} ${kind}`;
      if (!parts.has(key)) parts.set(key, []);
      parts.get(key)?.push([piece, field]);
    }
  });
  const given = pieces.flatMap(({ fields }) => fields).reduce((sum, { values }) => sum + values.length, 0);
  const most = Math.min(limits.paddedValues, limits.freeValues + limits.expansion * given);
  let padded = 0;
  return [...parts.values()].map((list) => {
    const { name, components, location } = list[0][1];
    const length = starts[location][pieces.length] * components;
    padded += list.reduce((left, [, { values }]) => left - values.length, length);
    if (padded > most) {
      throw new CurvedError("LIMIT_EXCEEDED", `The pieces' fields lack more than ${most} values in all`);
    }
    if (list.length < pieces.length) warnings.push(`The field ${quote(name)} is NaN in the pieces that lack it`);
    const values = new Float64Array(length).fill(Number.NaN);
    for (const [piece, field] of list) values.set(field.values, starts[location][piece] * components);
    return { ...list[0][1], values };
  });
}

/** One mesh with the points and cells of all pieces, one after the other. */
export function mergePieces(all: CellMesh[]): CellMesh {
  const filled = all.filter(({ blocks }) => blocks.length > 0);
  const pieces = filled.length > 0 ? filled : all.slice(0, 1);
  if (pieces.length === 1) return pieces[0];
  const point = startsOf(pieces.map(({ points }) => points.length / 3));
  const cell = startsOf(
    pieces.map(({ blocks }) =>
      blocks.reduce((sum, { type, order, nodes }) => sum + nodes.length / lagrangeBasis(type, order).size, 0),
    ),
  );
  const groups = new Map<string, Omit<CellGroup, "cells"> & { parts: Int32Array[] }>();
  pieces.forEach((piece, p) => {
    for (const { cells, ...label } of piece.groups) {
      const key = `${label.dimension} ${label.tag}`;
      if (!groups.has(key)) groups.set(key, { ...label, parts: [] });
      groups.get(key)?.parts.push(cells.map((c) => c + cell[p]));
    }
  });
  const warnings = [...new Set(pieces.flatMap((piece) => piece.warnings ?? []))];
  const added = pieces.map(({ addedPoints, points }) => addedPoints ?? new Uint8Array(points.length / 3));
  const ids = pieces.flatMap(({ pointIds }) => (pointIds ? [pointIds] : []));
  return {
    points: joined<Float64Array>(
      Float64Array,
      pieces.map(({ points }) => points),
    ),
    blocks: pieces.flatMap(({ blocks }, p) =>
      blocks.map((block) => ({ ...block, nodes: block.nodes.map((n) => n + point[p]) })),
    ),
    groups: [...groups.values()].map(({ parts, ...label }) => ({ ...label, cells: joined(Int32Array, parts) })),
    fields: mergeFields(pieces, { point, cell }, warnings),
    pieces: Int32Array.from(point.slice(0, -1)),
    pointIds: ids.length > 0 && ids.length === pieces.length ? joined(Int32Array, ids) : undefined,
    ...(pieces.some(({ addedPoints }) => addedPoints) && { addedPoints: joined(Uint8Array, added) }),
    warnings,
  };
}

/**
 * Whether points with the same id lie in one place. They need not: a filter may have renumbered the points and not the
 * ids, and bodies that were put together each count from 0.
 */
export function copiesCoincide({ points, pointIds = new Int32Array(0) }: CellMesh): boolean {
  const extent = points.reduce((most, x, i) => Math.max(most, Math.abs(x - points[i % 3])), 0);
  const order = pointIds.map((_, p) => p).sort((a, b) => pointIds[a] - pointIds[b]);
  for (let i = 1; i < order.length; i++) {
    for (let c = 0; c < 3 && pointIds[order[i]] === pointIds[order[i - 1]]; c++) {
      if (Math.abs(points[3 * order[i] + c] - points[3 * order[i - 1] + c]) > 1e-6 * extent) return false;
    }
  }
  return true;
}
