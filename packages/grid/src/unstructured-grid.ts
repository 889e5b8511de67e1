import { CurvedError, requireInteger, warnOfUnknownOptions } from "@curved/core";
import { type ElementType, elementTypes, referenceElement } from "@curved/geometry";
import { elementName } from "./entity.js";
import { ReferenceGrid } from "./reference-grid.js";
import { requireSoundElements } from "./sound-elements.js";
import { Topology } from "./topology.js";

export interface GridDescription {
  worldDimension: number;
  /** `worldDimension` coordinates for each point. */
  points: ArrayLike<number>;
  /** Runs of elements of one shape, each with its corners' points in Dune's order. All have one dimension. */
  elements: readonly { type: ElementType; corners: ArrayLike<number> }[];
  /** For each periodic direction, pairs of a point and the point that it repeats, one after the other. */
  periodic?: readonly ArrayLike<number>[];
  /** Accepts elements without length, area or volume, as scans have them, and twisted ones. Default false. */
  allowDegenerate?: boolean;
}

function connect({ elements, periodic = [] }: GridDescription, pointCount: number): Topology {
  const runs = elements.filter((run) => run.corners.length > 0);
  if (runs.length === 0) throw new CurvedError("INVALID_GRID", "A grid needs at least one element");
  const sizes = runs.map(({ type }) => referenceElement(type).corners.length);
  const stride = sizes.reduce((most, size) => Math.max(most, size));
  const count = runs.reduce((sum, run, r) => sum + Math.ceil(run.corners.length / sizes[r]), 0);
  const types = new Uint8Array(count);
  const corners = new Int32Array(count * stride).fill(-1);
  let e = 0;
  runs.forEach(({ type, corners: given }, r) => {
    const fault = (text: string): string => `Element ${e} (${type}) ${text}`;
    if (referenceElement(type).dimension !== referenceElement(runs[0].type).dimension) {
      throw new CurvedError("DIMENSION_MISMATCH", fault(`does not have the dimension of element 0 (${runs[0].type})`));
    }
    const code = elementTypes.indexOf(type);
    for (let at = 0; at < given.length; at += sizes[r], e++) {
      if (at + sizes[r] > given.length) {
        throw new CurvedError("INVALID_GRID", fault(`has ${given.length - at} corners, and needs ${sizes[r]}`));
      }
      types[e] = code;
      for (let j = 0; j < sizes[r]; j++) {
        const point = given[at + j];
        if (!(Number.isInteger(point) && point >= 0 && point < pointCount)) {
          throw new CurvedError("INVALID_GRID", fault(`refers to point ${point}, but there are ${pointCount} points`));
        }
        for (let i = 0; i < j; i++) {
          if (given[at + i] === point) throw new CurvedError("DEGENERATE_ELEMENT", fault(`has point ${point} twice`));
        }
        corners[e * stride + j] = point;
      }
    }
  });
  const periodicity = periodic.map((pairs) => {
    const image = new Int32Array(pointCount).fill(-1);
    for (let i = 0; i < pairs.length; i += 2) {
      for (const point of [pairs[i], pairs[i + 1]]) requireInteger("A periodic point", point, 0, pointCount - 1);
      image[pairs[i]] = pairs[i + 1];
    }
    return image;
  });
  return new Topology({ types, corners, pointCount, periodicity });
}

/** A flat grid from arrays, which are copied. Elements and points keep the order given. */
export function unstructuredGrid(description: GridDescription): ReferenceGrid {
  warnOfUnknownOptions("unstructuredGrid", description, [
    "worldDimension",
    "points",
    "elements",
    "periodic",
    "allowDegenerate",
  ]);
  const { worldDimension } = description;
  requireInteger("The world dimension", worldDimension, 1);
  const points = new Float64Array(description.points);
  if (points.length % worldDimension !== 0) {
    throw new CurvedError(
      "DIMENSION_MISMATCH",
      `${points.length} coordinates are no points of dimension ${worldDimension}`,
    );
  }
  for (let i = 0; i < points.length; i++) {
    if (Number.isFinite(points[i])) continue;
    throw new CurvedError("NOT_FINITE", `Point ${Math.floor(i / worldDimension)} has the coordinate ${points[i]}`);
  }
  const grid = new ReferenceGrid(connect(description, points.length / worldDimension), points, []);
  if (grid.dimension > worldDimension) {
    const message = `The ${elementName(grid, 0)} does not fit into a world of dimension ${worldDimension}`;
    throw new CurvedError("DIMENSION_MISMATCH", message);
  }
  if (!description.allowDegenerate) requireSoundElements(grid);
  return grid;
}
