import { CurvedError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import { functionBasis, type Geometry, type LagrangeBasis, type Mapping } from "@curved/geometry";
import {
  componentsOf,
  type Element,
  type Grid,
  type GridFunction,
  type GridFunctionLike,
  localFunction,
  sampleNodes,
  toGridFunction,
} from "@curved/grid";
import { LagrangeSpace, type LagrangeSpaceOptions } from "./lagrange-space.js";
import { descendsFrom, nodeLocator } from "./relatives.js";

const placedNodes = new WeakMap<Geometry, number[][][]>();

/** A child's nodes in its parent's coordinates. The list is kept, so that the parent's basis keeps its table. */
function nodesInParent(basis: LagrangeBasis, inParent: Geometry): number[][] {
  const byOrder = placedNodes.get(inParent) ?? [];
  if (!byOrder[basis.order]) {
    byOrder[basis.order] = basis.nodes.map((node) => inParent.global(node));
    placedNodes.set(inParent, byOrder);
  }
  return byOrder[basis.order];
}

/** A function of a Lagrange space. As a `CurvedGrid`'s mapping, changing its coefficients moves the grid. */
export class DiscreteGridViewFunction implements GridFunction {
  readonly space: LagrangeSpace;
  /** Component c at node n is at `n * components + c`. Change them in place. */
  readonly coefficients: Float64Array;

  /** The coefficients are kept, not copied. Default: zeros. */
  constructor(space: LagrangeSpace, coefficients: Float64Array = new Float64Array(space.size)) {
    if (!(space instanceof LagrangeSpace)) {
      throw new CurvedError(
        "INVALID_ARGUMENT",
        "A DiscreteGridViewFunction needs a new LagrangeSpace(grid, { order })",
      );
    }
    if (coefficients.length !== space.size) {
      throw new CurvedError(
        "DIMENSION_MISMATCH",
        `The space has ${space.size} coefficients, not ${coefficients.length}`,
      );
    }
    this.space = space;
    this.coefficients = coefficients;
  }

  get grid(): Grid {
    return this.space.grid;
  }

  get order(): number {
    return this.space.order;
  }

  get components(): number {
    return this.space.components;
  }

  /** The function on an element, with the coefficients as they are now. */
  localFunction(element: Element): Mapping {
    if (element.grid.topology !== this.grid.topology) return localFunction(this, element);
    const basis = this.space.basis(element.index);
    return basis.interpolant(this.#gather(element.index, new Float64Array(basis.size * this.components)));
  }

  sampleNodes(grid: Grid, element: number, basis: LagrangeBasis, out: Float64Array): number | undefined {
    const { components } = this;
    const link = grid.referenceGrid.parentLink;
    let [source, index, points] = [grid, element, basis.nodes];
    if (grid.topology === this.grid.topology) {
      if (basis.order === this.order) {
        this.#gather(element, out);
        return components;
      }
    } else if (link && !link.grid.topology.shapes.includes("pyramid")) {
      // On a part of an element the function has the same order, so it can pass down one grid at a time.
      [source, index] = [link.grid, link.elements[element]];
      points = nodesInParent(basis, link.localGeometries[link.placements[element]]);
    } else return undefined;
    const own = functionBasis(source.topology.elementType(index), this.order);
    const values = new Float64Array(own.size * components);
    if (this.sampleNodes(source, index, own, values) === undefined) return undefined;
    own.resample(values, components, points, out);
    return components;
  }

  /** Sets the coefficients to the values of `f` at the nodes. On an error they stay as they were. */
  interpolate(f: GridFunctionLike): this {
    const { space, grid, components } = this;
    const gridFunction = toGridFunction(f);
    // Apart from the coefficients, since f or the grid may depend on them.
    const result = new Float64Array(space.size);
    let values = new Float64Array(0);
    for (let e = 0; e < grid.size(); e++) {
      const basis = space.basis(e);
      if (values.length < basis.size * components) values = new Float64Array(basis.size * components);
      sampleNodes(gridFunction, grid, e, basis, components, values);
      for (let n = 0; n < basis.size; n++) {
        for (let c = 0; c < components; c++) {
          const value = values[n * components + c];
          if (!Number.isFinite(value)) {
            const geometry = grid.elementGeometry(e);
            const x = formatPoint(geometry.global(basis.nodes[n]));
            throw new CurvedError("NOT_FINITE", `The function gives ${value} at ${x} on ${geometry.name}`);
          }
          result[space.nodes[space.offsets[e] + n] * components + c] = value;
        }
      }
    }
    this.coefficients.set(result);
    return this;
  }

  /**
   * The function on another grid of the same family: one that is finer or coarser, here and there, or extracted. It has
   * the same values at the new nodes, and so is the same wherever the new grid is not coarser.
   */
  transferredTo(grid: Grid): DiscreteGridViewFunction {
    const { order, components, continuous } = this.space;
    if (descendsFrom(grid, this.grid)) return interpolate(grid, this, { order, continuous });
    const locate = nodeLocator(this.grid, grid);
    const result = new DiscreteGridViewFunction(new LagrangeSpace(grid, { order, components, continuous }));
    const done = new Uint8Array(result.space.nodeCount);
    for (let e = 0; e < grid.size(); e++) {
      result.space.elementNodes(e).forEach((node, n) => {
        if (done[node]) return;
        const { element, local } = locate(e, result.space.basis(e), n);
        result.coefficients.set(this.localFunction(this.grid.element(element)).evaluate(local), node * components);
        done[node] = 1;
      });
    }
    return result;
  }

  #gather(element: number, out: Float64Array): Float64Array {
    const { nodes, offsets, components } = this.space;
    for (let n = offsets[element], at = 0; n < offsets[element + 1]; n++) {
      for (let c = 0; c < components; c++) out[at++] = this.coefficients[nodes[n] * components + c];
    }
    return out;
  }
}

/** The Lagrange interpolant of a function on a grid, with as many components as the function has. */
export function interpolate(
  grid: Grid,
  f: GridFunctionLike,
  options: Omit<LagrangeSpaceOptions, "components"> = {},
): DiscreteGridViewFunction {
  if (typeof options === "object") warnOfUnknownOptions("interpolate", options, ["order", "continuous"]);
  const space = new LagrangeSpace(
    grid,
    typeof options === "object"
      ? { order: options?.order, continuous: options?.continuous, components: componentsOf(f, grid) }
      : options,
  );
  return new DiscreteGridViewFunction(space).interpolate(f);
}
