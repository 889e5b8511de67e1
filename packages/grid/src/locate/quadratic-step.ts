import { dot, type ElementType, type Matrix, referenceElement } from "@curved/geometry";

/** A sub-entity as origin + Σ tᵢ edgesᵢ. */
interface Span {
  origin: readonly number[];
  edges: Matrix;
}

const cache = new Map<ElementType, Span[]>();

function spansOf(type: ElementType): Span[] {
  let spans = cache.get(type);
  if (!spans) {
    const reference = referenceElement(type);
    const { dimension } = reference;
    spans = Array.from({ length: dimension }, (_, codim) =>
      reference.subEntities(codim + 1).map(({ corners }) => {
        const [origin, ...others] = corners.map((c) => reference.corners[c]);
        return { origin, edges: others.slice(0, dimension - codim - 1).map((x) => x.map((c, i) => c - origin[i])) };
      }),
    ).flat();
    cache.set(type, spans);
  }
  return spans;
}

/** Solves a symmetric system by elimination; undefined unless it is positive definite. */
function solveDefinite(matrix: Matrix, right: number[]): number[] | undefined {
  const a = matrix.map((row) => row.slice());
  const x = right.slice();
  for (let i = 0; i < x.length; i++) {
    if (!(a[i][i] > 0)) return undefined;
    for (let j = i + 1; j < x.length; j++) {
      const factor = a[j][i] / a[i][i];
      for (let c = i + 1; c < x.length; c++) a[j][c] -= factor * a[i][c];
      x[j] -= factor * x[i];
    }
  }
  for (let i = x.length - 1; i >= 0; i--) {
    for (let c = i + 1; c < x.length; c++) x[i] -= a[i][c] * x[c];
    x[i] /= a[i][i];
  }
  return x;
}

/**
 * The point y of a reference element that minimises ½ sᵀHs - gᵀs, with s = y - at. It is the minimum on the span of
 * one of the sub-entities, so they are all tried.
 */
export function quadraticMinimum(type: ElementType, at: readonly number[], h: Matrix, g: number[]): number[] {
  const reference = referenceElement(type);
  const free = solveDefinite(h, g)?.map((s, i) => at[i] + s);
  if (free && reference.contains(free, 1e-14)) return free;
  let best = [...at];
  let lowest = Infinity;
  for (const { origin, edges } of spansOf(type)) {
    const y = [...origin];
    if (edges.length > 0) {
      const slope = h.map((row, i) => g[i] - dot(row, origin) + dot(row, at));
      const images = edges.map((edge) => h.map((row) => dot(row, edge)));
      const t = solveDefinite(
        edges.map((edge) => images.map((image) => dot(edge, image))),
        edges.map((edge) => dot(edge, slope)),
      );
      if (!t) continue;
      for (let j = 0; j < t.length; j++) for (let i = 0; i < y.length; i++) y[i] += t[j] * edges[j][i];
    }
    let value = 0;
    for (let i = 0; i < y.length; i++) {
      value -= g[i] * (y[i] - at[i]);
      for (let j = 0; j < y.length; j++) value += 0.5 * h[i][j] * (y[i] - at[i]) * (y[j] - at[j]);
    }
    if (!(value < lowest && reference.contains(y, 1e-14))) continue;
    lowest = value;
    best = y;
  }
  return best;
}
