import { type ElementType, elementTypes, lagrangeBasis, type Point, referenceElement } from "@curved/geometry";
import type { Grid } from "@curved/grid";

/** What is drawn: the same sub-entity (a face, an edge or the whole) of many elements of one shape. */
export interface Patches {
  /** The shape of the elements. */
  type: ElementType;
  codim: number;
  index: number;
  /** The shape of the sub-entity. */
  shape: ElementType;
  elements: Int32Array;
}

/** The sub-entities of a codimension that `accepts` takes, by their slots in `topology.entities(codim)`. */
export function selectPatches({ topology }: Grid, codim: number, accepts: (slot: number) => boolean): Patches[] {
  const stride = codim === 0 ? 1 : topology.entities(codim).stride;
  const found = new Int32Array(topology.elementCount);
  return topology.shapes.flatMap((type) => {
    const code = elementTypes.indexOf(type);
    const parts = referenceElement(type).subEntities(codim);
    return parts.flatMap((part, index) => {
      let count = 0;
      for (let e = 0; e < topology.elementCount; e++) {
        if (topology.types[e] === code && accepts(e * stride + index)) found[count++] = e;
      }
      return count === 0 ? [] : [{ type, codim, index, shape: part.type, elements: found.slice(0, count) }];
    });
  });
}

/** The `kept` elements (default: all) of a curve or surface; of a solid, the faces around them. */
export function visiblePatches(grid: Grid, kept?: Uint8Array): Patches[] {
  if (grid.dimension < 3) return selectPatches(grid, 0, (e) => !kept || kept[e] === 1);
  const { nextOnFace, periodicity } = grid.topology;
  const { stride } = grid.topology.entities(1);
  const isKept = (slot: number): boolean => !kept || kept[Math.floor(slot / stride)] === 1;
  // A periodic face has a neighbour, but on the far side, so it still shows.
  const isSeam = (slot: number): boolean =>
    periodicity.length > 0 && facePoints(grid, slot, stride) !== facePoints(grid, nextOnFace[slot], stride);
  return selectPatches(
    grid,
    1,
    (slot) => isKept(slot) && (nextOnFace[slot] === slot || !isKept(nextOnFace[slot]) || isSeam(slot)),
  );
}

function facePoints({ topology }: Grid, slot: number, stride: number): string {
  const element = Math.floor(slot / stride);
  const { corners } = referenceElement(topology.elementType(element)).subEntity(1, slot % stride);
  const points = corners.map((corner) => topology.corners[element * topology.cornerStride + corner]);
  return points.sort((a, b) => a - b).join();
}

/** The element's local coordinates of a point of a patch. Every sub-entity lies affinely in its element. */
export function inElement({ type, codim, index }: Patches, local: Point): number[] {
  const element = referenceElement(type);
  const [origin, ...ends] = element.subEntity(codim, index).corners.map((corner) => element.corners[corner]);
  return origin.map((start, c) => Array.from(local).reduce((sum, x, i) => sum + x * (ends[i][c] - start), start));
}

/** The element's nodes on a patch, in the order of the patch's own basis. They alone give the polynomial there. */
function nodesOnPatch(patches: Patches, order: number): Int32Array {
  const basis = lagrangeBasis(patches.type, order);
  return Int32Array.from(lagrangeBasis(patches.shape, order).nodes, (node) =>
    basis.indexOf(inElement(patches, node).map((x) => Math.round(x * order) + 0)),
  );
}

/** The values at the nodes of all the patches, patch after patch, from a source of whole elements' values. */
export function gatherNodes(
  patches: Patches,
  order: number,
  components: number,
  sample: (element: number, out: Float64Array) => void,
): Float64Array {
  const chosen = nodesOnPatch(patches, order);
  const whole = new Float64Array(lagrangeBasis(patches.type, order).size * components);
  const { elements } = patches;
  const result = new Float64Array(elements.length * chosen.length * components);
  for (let p = 0, at = 0; p < elements.length; p++) {
    sample(elements[p], whole);
    for (let n = 0; n < chosen.length; n++) {
      for (let c = 0; c < components; c++) result[at++] = whole[chosen[n] * components + c];
    }
  }
  return result;
}
