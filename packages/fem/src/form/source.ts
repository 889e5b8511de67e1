import { CurvedError } from "@curved/core";
import { DiscreteGridViewFunction } from "@curved/functions";
import { type LagrangeBasis, type Mapping, ParametrizedGeometry } from "@curved/geometry";
import { type Grid, type GridFunction, localFunction, sampleNodes } from "@curved/grid";
import { FaceNodes } from "../space/face-nodes.js";
import type { Scalar, SourceLeaf } from "./scalar.js";

/** Where a source is read. */
export interface Setting {
  readonly grid: Grid;
  /** Row i is the gradient of local coordinate i. */
  dual(): readonly (readonly Scalar[])[];
  /** Whether it exists only on faces. It then has no sides, and its gradient is tangential to the face. */
  readonly onFaces: boolean;
}

/** What has components and their derivatives at a quadrature point. */
export class Source {
  readonly setting: Setting;
  readonly components: number;
  readonly #leaves = new Map<string, SourceLeaf>();

  constructor(setting: Setting, components: number) {
    this.setting = setting;
    this.components = components;
  }

  /** A component, differentiated by some local coordinates. */
  leaf(component: number, by: readonly number[] = [], outside: boolean = false): SourceLeaf {
    const sorted = by.toSorted();
    const key = `${component} ${sorted} ${outside}`;
    const leaf = this.#leaves.get(key) ?? { op: "source", source: this, component, by: sorted, outside };
    this.#leaves.set(key, leaf);
    return leaf;
  }
}

/** A field of the trial or the test function. */
export class ArgumentSource extends Source {
  readonly role: "trial" | "test";
  readonly field: number;

  constructor(setting: Setting, components: number, role: "trial" | "test", field: number) {
    super(setting, components);
    this.role = role;
    this.field = field;
  }
}

/** A geometry or a grid function. */
export abstract class DataSource extends Source {
  /** If it has one, kernels evaluate it from its nodes. Otherwise `local` is called at each point. */
  abstract readonly order: number | undefined;

  /** `part` is the sub-entity of the element that is integrated over. */
  abstract nodes(element: number, basis: LagrangeBasis, out: Float64Array, part: number): void;

  abstract local(element: number): Required<Mapping>;
}

export class GeometrySource extends DataSource {
  readonly order: number | undefined;

  constructor(setting: Setting) {
    const { grid } = setting;
    super(setting, grid.worldDimension);
    this.order = grid.elementGeometry(0) instanceof ParametrizedGeometry ? grid.order : undefined;
  }

  nodes(element: number, basis: LagrangeBasis, out: Float64Array): void {
    this.setting.grid.nodePositions(element, basis, out);
  }

  local(element: number): Required<Mapping> {
    const geometry = this.setting.grid.elementGeometry(element);
    return {
      evaluate: (x) => geometry.global(x),
      jacobian: (x) => geometry.jacobian(x),
      hessian: (x) => geometry.hessian(x),
    };
  }
}

export class FunctionSource extends DataSource {
  readonly order: number | undefined;
  readonly #f: GridFunction;
  /** The function, if its coefficients are the values at the nodes of these very elements. */
  readonly #own: DiscreteGridViewFunction | undefined;

  constructor(setting: Setting, components: number, f: GridFunction) {
    super(setting, components);
    this.#f = f;
    this.#own = f instanceof DiscreteGridViewFunction && f.grid.topology === setting.grid.topology ? f : undefined;
    // A pyramid's rational function is no Lagrange function on the parts of the pyramid.
    const splitsPyramids = f.grid?.topology !== setting.grid.topology && f.grid?.topology.shapes.includes("pyramid");
    this.order = splitsPyramids ? undefined : f.order;
  }

  nodes(element: number, basis: LagrangeBasis, out: Float64Array): void {
    const { components } = this;
    if (!this.#own) {
      sampleNodes(this.#f, this.setting.grid, element, basis, components, out);
      return;
    }
    const { coefficients, space } = this.#own;
    const { nodes, offsets } = space;
    for (let n = offsets[element], end = offsets[element + 1], at = 0; n < end; n++) {
      for (let c = 0; c < components; c++) out[at++] = coefficients[nodes[n] * components + c];
    }
  }

  local(element: number): Required<Mapping> {
    const local = localFunction(this.#f, this.setting.grid.element(element));
    const lacking = (derivative: string): never => {
      const message = `The function has no ${derivative}: give it one, write it as a term, or interpolate it with an order`;
      throw new CurvedError("NOT_DIFFERENTIABLE", message);
    };
    return {
      evaluate: (x) => local.evaluate(x),
      jacobian: (x) => local.jacobian?.(x) ?? lacking("jacobian"),
      hessian: (x) => local.hessian?.(x) ?? lacking("hessian"),
    };
  }
}

/** A function on a grid of faces, as the trace of the one that is zero at the element's other nodes. */
export class FaceFunctionSource extends FunctionSource {
  override readonly order: number;
  readonly #coefficients: Float64Array;
  readonly #faces: FaceNodes;

  constructor(setting: Setting, f: DiscreteGridViewFunction) {
    super(setting, f.components, f);
    this.order = f.order;
    this.#coefficients = f.coefficients;
    this.#faces = FaceNodes.of(f.space);
  }

  override nodes(element: number, _: LagrangeBasis, out: Float64Array, part: number = 0): void {
    const { components } = this;
    const { local, nodes } = this.#faces.on(element, part, "A function");
    out.fill(0);
    for (let k = 0; k < nodes.length; k++) {
      for (let c = 0; c < components; c++)
        out[local[k] * components + c] = this.#coefficients[nodes[k] * components + c];
    }
  }
}
