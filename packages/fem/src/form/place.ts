import { CurvedError, formatPoint } from "@curved/core";
import { distance, referenceElement } from "@curved/geometry";
import { type Grid, type GroupSelector, PointLocator } from "@curved/grid";

/** Where an integral is taken. Default: over all elements. */
export interface Place {
  /** Over boundary faces. */
  boundary?: boolean;
  /** Over the faces between two elements, periodic ones too. Each counts once. */
  interior?: boolean;
  /** Over the elements, faces, edges or points of a group, or of several. What is in two of them counts once. */
  group?: GroupSelector | readonly GroupSelector[];
  /** Only over those elements, faces, edges or points whose centre passes this test. */
  where?: (position: number[]) => boolean;
  /** The value at this position, as for a point load. */
  point?: readonly number[];
}

/** The entities of a place. */
export interface Region {
  readonly codim: number;
  /** The slots of `topology.entities(codim)`; undefined for all elements. */
  readonly slots: Int32Array | undefined;
  readonly interior: boolean;
  /** For a single point: its coordinates in the only element. */
  readonly local?: readonly number[];
}

export const ALL_ELEMENTS: Region = { codim: 0, slots: undefined, interior: false };

/** A point of a curved surface is off its elements by up to about this share of their size. */
const OFF_GRID = 0.1;

function refuse(message: string): never {
  throw new CurvedError("INVALID_ARGUMENT", message);
}

/** `where` with a check of what it is and returns. */
export function checkedTest(where: (position: number[]) => boolean): (position: number[]) => boolean {
  if (typeof where !== "function") refuse("where is a function of the position, such as ([x]) => x < 1e-9");
  return (position) => {
    const passes: unknown = where(position);
    return typeof passes === "boolean" ? passes : refuse(`where must return true or false, not ${passes}`);
  };
}

/** The centre of the sub-entity in a slot, in its element. */
export function centreOf(
  { topology }: Grid,
  codim: number,
  slot: number,
): { element: number; local: readonly number[] } {
  const stride = codim === 0 ? 1 : topology.entities(codim).stride;
  const element = Math.floor(slot / stride);
  return { element, local: referenceElement(topology.elementType(element)).position(codim, slot % stride) };
}

function pointRegion(grid: Grid, position: readonly number[]): Region {
  if (!(position?.length > 0)) refuse("point is a position, such as [0.5, 0.5]");
  const locator = new PointLocator(grid);
  const found = locator.closest(position);
  const corners = grid.elementGeometry(found.element).corners();
  if (found.distance > OFF_GRID * Math.max(...corners.map((corner) => distance(corner, corners[0])))) {
    refuse(`The point ${formatPoint(position)} is not on the grid, whose closest is ${formatPoint(found.point)}`);
  }
  return { codim: 0, slots: Int32Array.of(found.element), interior: false, local: found.local };
}

function groupRegion(grid: Grid, selectors: readonly GroupSelector[], faces: boolean): Pick<Region, "codim" | "slots"> {
  const groups = selectors.map((selector) => grid.group(selector, faces ? grid.dimension - 1 : undefined));
  if (new Set(groups.map(({ dimension }) => dimension)).size !== 1)
    refuse("The list of groups of an integral needs at least one, and all of one dimension");
  const codim = grid.dimension - groups[0].dimension;
  const { owners } = grid.topology.entities(codim);
  const entities = groups.length === 1 ? groups[0].entities : new Set(groups.flatMap((group) => [...group.entities]));
  return { codim, slots: Int32Array.from(entities, (entity) => owners[entity]) };
}

function innerFaces({ topology }: Grid, slots: Int32Array): Int32Array {
  const { nextOnFace } = topology;
  const inner = new Int32Array(slots.length);
  let count = 0;
  for (let k = 0; k < slots.length; k++) {
    const other = nextOnFace[slots[k]];
    if (nextOnFace[other] !== slots[k])
      throw new CurvedError(
        "UNSUPPORTED",
        "An inner face has two sides, and the grid has one with more than two elements",
      );
    if (other !== slots[k]) inner[count++] = slots[k];
  }
  return inner.subarray(0, count);
}

export function regionOf(grid: Grid, { boundary = false, interior = false, group, where, point }: Place): Region {
  const { topology } = grid;
  if (typeof boundary !== "boolean" || typeof interior !== "boolean")
    refuse("boundary and interior are true or false; { group, integrand } names a part");
  if (boundary && interior) refuse("An integral is over boundary faces or inner ones: give a list of two integrals");
  if (point !== undefined) {
    if (boundary || interior || group !== undefined || where) refuse("An integral at a point takes no other place");
    return pointRegion(grid, point);
  }
  let { codim, slots } = group === undefined ? ALL_ELEMENTS : groupRegion(grid, [group].flat(), boundary || interior);
  if (interior) {
    if (slots && codim !== 1) refuse("An integral over inner faces needs a group of faces");
    const inner = innerFaces(grid, slots ?? topology.entities(1).owners);
    if (slots?.length && inner.length === 0) refuse("The group has only boundary faces: leave out interior");
    [codim, slots] = [1, inner];
  } else if (boundary && !slots) [codim, slots] = [1, topology.nextOnFace.filter((next, slot) => next === slot)];
  if (where !== undefined) {
    const passes = checkedTest(where);
    slots = (slots ?? topology.entities(0).owners).filter((slot) => {
      const { element, local } = centreOf(grid, codim, slot);
      return passes(grid.elementGeometry(element).global(local));
    });
    const hint = codim === 0 ? ". For a part of the boundary, add boundary: true" : "";
    if (slots.length === 0) refuse(`where holds at the centre of nothing that the integral is over${hint}`);
  }
  return { codim, slots, interior };
}
