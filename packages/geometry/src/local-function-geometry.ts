import { CurvedError, formatPoint, warnOfUnknownOptions } from "@curved/core";
import { compose, mappingOf } from "./compose.js";
import type { ElementType } from "./element-type.js";
import { Geometry } from "./geometry.js";
import type { Mapping, Matrix, Point } from "./mapping.js";
import { referenceElement } from "./reference-element.js";
import { transpose } from "./small-matrix.js";

export interface LocalFunctionGeometryOptions {
  /** From this geometry's reference element into the function's, as for a face. Default: the identity. */
  localGeometry?: Geometry;
  /** What error messages call the geometry. */
  name?: string;
}

/** The exact geometry of a differentiable element function, or of its restriction to a part of the element. */
export class LocalFunctionGeometry extends Geometry {
  readonly #map: Mapping;
  readonly #affine: boolean;

  constructor(type: ElementType, localFunction: Mapping | Geometry, options: LocalFunctionGeometryOptions = {}) {
    warnOfUnknownOptions("LocalFunctionGeometry", options, ["localGeometry", "name"]);
    const { localGeometry, name = `the ${type}` } = options;
    if (localGeometry && localGeometry.type !== type) {
      throw new CurvedError("DIMENSION_MISMATCH", `The local geometry of ${name} is that of a ${localGeometry.type}`);
    }
    const map = localGeometry ? compose(localFunction, localGeometry) : mappingOf(localFunction);
    if (!map.jacobian) {
      const message = `The mapping of ${name} has no jacobian: give it one, or interpolate it with an order`;
      throw new CurvedError("NOT_DIFFERENTIABLE", message);
    }
    super(type, map.evaluate(referenceElement(type).center).length, name);
    this.#map = map;
    this.#affine = localFunction instanceof Geometry && localFunction.affine && (localGeometry?.affine ?? true);
  }

  override get affine(): boolean {
    return this.#affine || this.dimension === 0;
  }

  override get hasHessian(): boolean {
    return this.#map.hessian !== undefined;
  }

  global(local: Point, out?: number[]): number[] {
    this.#requireSize("A local point", local.length, this.dimension);
    const x = this.#map.evaluate(local, out);
    this.#requireSize("A value of the mapping", x.length, this.worldDimension);
    return this.#finite("mapping", x, local);
  }

  jacobianTransposed(local: Point, out?: Matrix): Matrix {
    this.#requireSize("A local point", local.length, this.dimension);
    const jacobian = this.#map.jacobian?.(local) ?? [];
    this.#requireSize("A column of the Jacobian", jacobian.length, this.worldDimension);
    for (const row of jacobian) {
      this.#requireSize("A row of the Jacobian", this.#finite("Jacobian", row, local).length, this.dimension);
    }
    return transpose(jacobian, this.dimension, out);
  }

  override hessian(local: Point): Matrix[] {
    const hessian = this.#map.hessian?.(local) ?? super.hessian(local);
    this.#finite("second derivative", hessian.flat(2), local);
    return hessian;
  }

  #requireSize(what: string, size: number, expected: number): void {
    if (size === expected) return;
    throw new CurvedError("DIMENSION_MISMATCH", `${what} of ${this.name} has ${size} entries, and needs ${expected}`);
  }

  #finite(what: string, values: number[], local: Point): number[] {
    if (values.every(Number.isFinite)) return values;
    const message = `The ${what} of ${this.name} gives ${formatPoint(values)} at local ${formatPoint(local)}`;
    throw new CurvedError("NOT_FINITE", message);
  }
}
