import { crossProduct, distance, norm, referenceElement } from "@curved/geometry";
import { type GridFunction, localFunction } from "@curved/grid";
import { inElement } from "./patches.js";
import { type Place, placeInCell } from "./place.js";
import type { Layout } from "./tessellate.js";

/** About this many arrows cover a surface, and this many a curve. */
const ON_SURFACE = 1000;
const ON_CURVE = 100;
/** Candidates for each arrow that is wanted. */
const OVERSAMPLING = 12;

export interface Arrows {
  /** Tails and vectors in drawn coordinates, three numbers each. */
  origins: Float32Array;
  vectors: Float32Array;
  /** The magnitude of the field that the longest arrow stands for. */
  longest: number;
}

/** The running sum of the drawn cells' areas or lengths. */
function cumulativeMeasure({ buffers: { cellSize, indices, positions } }: Layout): Float64Array {
  const sides = [0, 1].map(() => [0, 0, 0]);
  let total = 0;
  return new Float64Array(indices.length / cellSize).map((_, cell) => {
    const origin = 3 * indices[cell * cellSize];
    for (let j = 1; j < cellSize; j++) {
      for (let c = 0; c < 3; c++)
        sides[j - 1][c] = positions[3 * indices[cell * cellSize + j] + c] - positions[origin + c];
    }
    total += cellSize === 2 ? norm(sides[0]) : norm(crossProduct(sides)) / 2;
    return total;
  });
}

/** A test that accepts each point which keeps its distance from those accepted before. */
function spacedBy(spacing: number): (x: number[]) => boolean {
  const buckets = new Map<number, number[][]>();
  return (x) => {
    const key = x.reduce((sum, c) => 4096 * sum + Math.floor(c / spacing), 0);
    for (let i = 0; i < 27; i++) {
      const near = key + ((i % 3) - 1) + 4096 * ((Math.floor(i / 3) % 3) - 1) + 4096 ** 2 * (Math.floor(i / 9) - 1);
      if (buckets.get(near)?.some((y) => distance(x, y) < spacing)) return false;
    }
    buckets.set(key, [...(buckets.get(key) ?? []), x]);
    return true;
  };
}

/** Evenly spread places, however the sizes of the elements vary, and their distance. */
function spread(layout: Layout): { places: Place[]; spacing: number } {
  const { cellSize, indices, positions } = layout.buffers;
  const sums = cumulativeMeasure(layout);
  const total = sums.at(-1) ?? 0;
  const wanted = cellSize === 3 ? ON_SURFACE : ON_CURVE;
  const spacing = (cellSize === 3 ? 0.85 * Math.sqrt(total / wanted) : total / wanted) || 0.05;
  const accepts = spacedBy(spacing);
  const places: Place[] = [];
  const count = sums.length === 0 ? 0 : OVERSAMPLING * wanted;
  for (let i = 0, cell = 0; i < count; i++) {
    if (total === 0) cell = Math.floor((i / count) * sums.length);
    else while (sums[cell] < ((i + 0.5) / count) * total) cell++;
    // Roberts' low-discrepancy sequence, folded into the triangle.
    const [a, b] = [(i * 0.7548776662) % 1, (i * 0.569840291) % 1];
    const weights = cellSize === 2 ? [a, 1 - a] : a + b < 1 ? [a, b, 1 - a - b] : [1 - a, 1 - b, a + b - 1];
    const x = [0, 1, 2].map((c) =>
      weights.reduce((sum, w, j) => sum + w * positions[3 * indices[cell * cellSize + j] + c], 0),
    );
    if (accepts(x)) places.push(placeInCell(layout, cell, weights));
  }
  return { places, spacing };
}

/** Arrows for a field with two or three components. Cell data gets at most one on each patch, in its middle. */
export function arrowsOf(layout: Layout, f: GridFunction): Arrows {
  const { grid, buffers } = layout;
  let { places, spacing } = spread(layout);
  if (f.order === undefined) {
    const distinct = new Map(places.map((place) => [`${place.element} ${place.part.index}`, place]));
    spacing *= Math.min(3, 0.5 + 0.5 * Math.sqrt(places.length / distinct.size));
    places = Array.from(distinct.values(), (place) => ({
      ...place,
      local: inElement(place.part, referenceElement(place.part.shape).center),
    }));
  }
  const samples = places
    .map(({ element, local }) => ({
      x: grid.elementGeometry(element).global(local),
      value: localFunction(f, grid.element(element)).evaluate(local),
    }))
    .filter(({ value }) => norm(value) > 0 && norm(value) < Infinity);
  const longest = samples.reduce((most, { value }) => Math.max(most, norm(value)), 0);
  const length = Math.min(0.25, 1.6 * spacing);
  const triples = (entry: (sample: (typeof samples)[number], c: number) => number): Float32Array =>
    Float32Array.from(samples.flatMap((sample) => [0, 1, 2].map((c) => entry(sample, c))));
  return {
    origins: triples(({ x }, c) => ((x[c] ?? 0) - buffers.center[c]) / buffers.radius),
    vectors: triples(({ value }, c) => (length * (value[c] ?? 0)) / longest),
    longest,
  };
}
