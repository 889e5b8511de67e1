import { functionBasis, type LagrangeBasis } from "@curved/geometry";
import type { Workspace } from "@curved/linalg/internal";
import type { Callback, Leaf, SourceLeaf } from "../form/scalar.js";
import type { DataSource } from "../form/source.js";
import { Kernels, LANES, REGISTER } from "../generated/kernels.js";
import { offFaces } from "../space/face-nodes.js";
import { callPack } from "./callbacks.js";
import type { EntityCursor } from "./entity-cursor.js";
import type { LocalQuadrature } from "./local-quadrature.js";
import { type Binding, Tape } from "./tape.js";

/** Offsets count bytes from the start of a pack's inputs. */
interface Nodal {
  source: DataSource;
  outside: boolean;
  basis: LagrangeBasis;
  offset: number;
  values: Float64Array;
}

interface Sampled {
  source: DataSource;
  outside: boolean;
  leaves: { component: number; by: readonly number[]; offset: number }[];
}

interface Stage {
  callback: Callback;
  tape: number;
  registers: number;
  args: number;
  offset: number;
}

/** What the main thread hands the kernels for each pack: nodes, exact functions at the points, callbacks' results. */
export class Inputs {
  /** For one pack. */
  bytes: number = 0;
  readonly #workspace: Workspace;
  readonly #quadrature: LocalQuadrature;
  readonly #nodal: Nodal[] = [];
  readonly #sampled: Sampled[] = [];
  readonly #sizes: { outside: boolean; offset: number }[] = [];
  /** Each comes after those that it depends on. */
  readonly #stages: Stage[] = [];
  readonly #tables = new Map<string, number>();
  readonly #bindings = new Map<Leaf, Binding>();

  constructor(workspace: Workspace, quadrature: LocalQuadrature) {
    this.#workspace = workspace;
    this.#quadrature = quadrature;
  }

  /** A tape whose leaves become inputs. */
  tape(): Tape {
    return new Tape((leaf) => {
      const binding = this.#bindings.get(leaf) ?? this.#bind(leaf);
      this.#bindings.set(leaf, binding);
      return binding;
    });
  }

  /** Writes the inputs of an entity, and of the one behind an inner face, to their lane, which starts at `heap[at]`. */
  load(cursors: readonly EntityCursor[], heap: Float64Array, at: number): void {
    const { geometry } = this.#quadrature.integral;
    for (const { source, outside, basis, offset, values: own } of this.#nodal) {
      const cursor = cursors[outside ? 1 : 0];
      const values = source === geometry ? cursor.nodes : own;
      if (source !== geometry) source.nodes(cursor.element, basis, values, cursor.part);
      const { components } = source;
      // Differences to node 0 do not cancel far from the origin.
      for (let c = 0, to = at + offset / 8; c < components; c++) {
        heap[to] = values[c];
        to += LANES;
        for (let n = 1; n < basis.size; n++, to += LANES) heap[to] = values[n * components + c] - values[c];
      }
    }
    for (const sampled of this.#sampled) this.#sample(sampled, cursors[sampled.outside ? 1 : 0].element, heap, at);
    for (const { outside, offset } of this.#sizes) heap[at + offset / 8] = cursors[outside ? 1 : 0].diameter();
  }

  /** Runs the callbacks for `count` elements, whose inputs start at `address`. */
  call(address: number, count: number): void {
    const points = this.#quadrature.points;
    for (const stage of this.#stages) {
      this.#workspace.run(Kernels.prepareBatch, 0, count, {
        tape: stage.tape,
        inputs: address,
        scratch: stage.registers,
        inputBytes: this.bytes,
        offset: stage.args,
      });
      const heap = this.#workspace.reals(address, (Math.ceil(count / LANES) * this.bytes) / 8);
      for (let first = 0; first < count; first += LANES) {
        const pack = ((first / LANES) * this.bytes) / 8;
        callPack(
          stage.callback,
          heap,
          pack + stage.args / 8,
          pack + stage.offset / 8,
          points * LANES,
          Math.min(LANES, count - first),
        );
      }
    }
  }

  #sample({ source, outside, leaves }: Sampled, element: number, heap: Float64Array, at: number): void {
    const local = source.local(element);
    this.#quadrature.rule(outside).forEach(({ position }, q) => {
      let value: number[] | undefined;
      let jacobian: number[][] | undefined;
      let hessian: number[][][] | undefined;
      for (const { component, by, offset } of leaves) {
        const to = at + offset / 8 + q * LANES;
        if (by.length === 0) {
          value ??= local.evaluate(position);
          heap[to] = value[component];
        } else if (by.length === 1) {
          jacobian ??= local.jacobian(position);
          heap[to] = jacobian[component][by[0]];
        } else {
          hessian ??= local.hessian(position);
          heap[to] = hessian[component][by[0]][by[1]];
        }
      }
    });
  }

  #reserve(registers: number): number {
    this.bytes += registers * REGISTER;
    return this.bytes - registers * REGISTER;
  }

  #bind(leaf: Leaf): Binding {
    const quadrature = this.#quadrature;
    const points = quadrature.points;
    if (leaf.op === "callback") {
      const stage = this.#stages.find(({ callback }) => callback === leaf.callback) ?? this.#addStage(leaf.callback);
      return { offset: stage.offset + leaf.component * points * REGISTER, varying: true };
    }
    if (leaf.op === "size") {
      const size = this.#sizes.find(({ outside }) => outside === leaf.outside) ?? {
        outside: leaf.outside,
        offset: this.#reserve(1),
      };
      if (!this.#sizes.includes(size)) this.#sizes.push(size);
      return { offset: size.offset, varying: false };
    }
    const { component, by, outside } = leaf as SourceLeaf;
    const source = (leaf as SourceLeaf).source as DataSource;
    const isSame = (other: Nodal | Sampled): boolean => other.source === source && other.outside === outside;
    if (source.setting.onFaces && quadrature.integral.codim !== 1) throw offFaces("A function");
    if (source.order === undefined) {
      const offset = this.#reserve(points);
      if (!this.#sampled.some(isSame)) this.#sampled.push({ source, outside, leaves: [] });
      this.#sampled.find(isSame)?.leaves.push({ component, by, offset });
      return { offset, varying: true };
    }
    const basis = functionBasis(quadrature.side(outside).type, source.order);
    let nodal = this.#nodal.find(isSame);
    if (!nodal) {
      const size = basis.size * source.components;
      nodal = { source, outside, basis, offset: this.#reserve(size), values: new Float64Array(size) };
      this.#nodal.push(nodal);
    }
    const key = `${source.order} ${by} ${outside}`;
    const first = by.length === 0 ? 1 : 0;
    const table =
      this.#tables.get(key) ??
      this.#workspace.putReals(
        quadrature.table(basis, by, outside).map((value, k) => (k % basis.size ? value : first)),
      );
    this.#tables.set(key, table);
    const varying = by.length < quadrature.degreeOf(source, outside);
    return { offset: nodal.offset + component * basis.size * REGISTER, table, nodes: basis.size, varying };
  }

  #addStage(callback: Callback): Stage {
    const points = this.#quadrature.points;
    const tape = this.tape();
    const values = callback.args.flat().map((scalar) => tape.number(this.#quadrature.simplify(scalar)));
    for (const [i, value] of values.entries()) tape.store(value, i * points * REGISTER);
    const { address, bytes } = tape.finish(this.#workspace, points);
    const stage = {
      callback,
      tape: address,
      registers: this.#workspace.allocate(bytes),
      args: this.#reserve(values.length * points),
      offset: this.#reserve(callback.components * points),
    };
    this.#stages.push(stage);
    return stage;
  }
}
