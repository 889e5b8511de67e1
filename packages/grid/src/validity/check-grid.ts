import { warnOfUnknownOptions } from "@curved/core";
import { type CertifyOptions, referenceElement } from "@curved/geometry";
import type { Grid } from "../grid.js";
import { checkOrientation, type Orientation } from "../orientation.js";
import type { Topology } from "../topology.js";
import { certifyGrid, type GridCertificate } from "./certify-grid.js";

/** A certificate with facts about the connectivity, which do not change its status. Faces have codimension 1. */
export interface GridReport extends GridCertificate {
  orientation: Orientation;
  /** The faces that have one element. */
  boundaryFaces: number[];
  /** The number of connected pieces of the boundary, such as the holes of a scan. */
  boundaryComponents: number;
  /** The faces that have more than two elements. */
  nonManifoldFaces: number[];
  /** On a surface these are the non-manifold faces. In a solid: the edges that have more than two boundary faces. */
  nonManifoldEdges: number[];
}

/** Calls `visit` with each boundary face's sub-entities of a codimension in the grid. */
function eachBoundaryPart(topology: Topology, faces: number[], codim: number, visit: (parts: number[]) => void): void {
  const { owners, stride } = topology.entities(1);
  for (const face of faces) {
    const element = Math.floor(owners[face] / stride);
    const reference = referenceElement(topology.elementType(element));
    const own = reference.subEntity(1, owners[face] % stride).corners;
    visit(
      reference
        .subEntities(codim)
        .flatMap(({ corners }, i) =>
          corners.every((c) => own.includes(c)) ? [topology.subIndex(element, codim, i)] : [],
        ),
    );
  }
}

function countComponents(topology: Topology, faces: number[]): number {
  const leaders = new Map<number, number>();
  const leaderOf = (vertex: number): number => {
    let at = vertex;
    for (let up = leaders.get(at) ?? at; up !== at; up = leaders.get(at) as number) {
      leaders.set(at, leaders.get(up) as number);
      at = up;
    }
    leaders.set(at, at);
    return at;
  };
  eachBoundaryPart(topology, faces, topology.dimension, (vertices) => {
    for (const vertex of vertices) leaders.set(leaderOf(vertex), leaderOf(vertices[0]));
  });
  return [...leaders].filter(([vertex, leader]) => vertex === leader).length;
}

function pinchedEdges(topology: Topology, faces: number[]): number[] {
  const counts = new Int32Array(topology.entities(2).size);
  eachBoundaryPart(topology, faces, 2, (edges) => {
    for (const edge of edges) counts[edge]++;
  });
  return [...counts.keys()].filter((edge) => counts[edge] > 2);
}

/** `certifyGrid`, with the grid's orientation, its boundary, and the places where it is no manifold. */
export function checkGrid(grid: Grid, options: CertifyOptions = {}): GridReport {
  warnOfUnknownOptions("checkGrid", options, ["tolerance", "maxSubdivisions"]);
  const { topology, dimension } = grid;
  const certificate = certifyGrid(grid, { tolerance: options.tolerance, maxSubdivisions: options.maxSubdivisions });
  const boundaryFaces: number[] = [];
  const nonManifoldFaces: number[] = [];
  if (dimension > 0) {
    const next = topology.nextOnFace;
    topology.entities(1).owners.forEach((slot, face) => {
      if (next[slot] === slot) boundaryFaces.push(face);
      else if (next[next[slot]] !== slot) nonManifoldFaces.push(face);
    });
  }
  const edges = dimension === 2 ? [...nonManifoldFaces] : [];
  return {
    ...certificate,
    orientation: checkOrientation(grid),
    boundaryFaces,
    boundaryComponents: dimension > 0 ? countComponents(topology, boundaryFaces) : 0,
    nonManifoldFaces,
    nonManifoldEdges: dimension === 3 ? pinchedEdges(topology, boundaryFaces) : edges,
  };
}
