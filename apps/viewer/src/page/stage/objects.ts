import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  type IUniform,
  LatheGeometry,
  Mesh,
  Points,
  ShaderMaterial,
  Vector2,
} from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import type { Arrows } from "../../drawing/arrows.js";
import type { Tessellation } from "../../drawing/tessellate.js";
import { type Shader, shaders } from "./shaders.js";

export type Drawable = Mesh<BufferGeometry, ShaderMaterial> | Points<BufferGeometry, ShaderMaterial>;

/** The values of a shader's uniforms. */
export type Style = Record<string, unknown>;

function material(shader: Shader, shared: Record<string, IUniform>): ShaderMaterial {
  const own = {
    coloured: false,
    plain: [0, 0, 0],
    ink: [0.03, 0.05, 0.09],
    edges: true,
    opacity: 1,
    subdivisions: 1,
    width: 1,
    spacing: 1,
  };
  const uniforms = Object.fromEntries(Object.entries(own).map(([name, value]) => [name, { value }]));
  return new ShaderMaterial({ ...shader, uniforms: { ...uniforms, ...shared }, side: DoubleSide });
}

function instanced(model: BufferGeometry, count: number): InstancedBufferGeometry {
  return Object.assign(new InstancedBufferGeometry(), {
    index: model.index,
    attributes: model.attributes,
    instanceCount: count,
  });
}

/** For each segment, the position of one of its ends. */
function atEnd({ indices, positions }: Tessellation, end: number): InstancedBufferAttribute {
  const result = new Float32Array(1.5 * indices.length).map(
    (_, i) => positions[3 * indices[2 * Math.floor(i / 3) + end] + (i % 3)],
  );
  return new InstancedBufferAttribute(result, 3);
}

function segmentGeometry(shape: Tessellation): BufferGeometry {
  const rectangle = new BufferGeometry()
    .setIndex([0, 1, 2, 2, 1, 3])
    .setAttribute("position", new BufferAttribute(Float32Array.of(0, -1, 0, 1, -1, 0, 0, 1, 0, 1, 1, 0), 3));
  return instanced(rectangle, shape.indices.length / 2)
    .setAttribute("start", atEnd(shape, 0))
    .setAttribute("end", atEnd(shape, 1))
    .setAttribute("values", new InstancedBufferAttribute(new Float32Array(shape.indices.length), 2));
}

function faceGeometry({ indices, positions, normals, edgeSteps }: Tessellation): BufferGeometry {
  return new BufferGeometry()
    .setIndex(new BufferAttribute(indices, 1))
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("normal", new BufferAttribute(normals, 3))
    .setAttribute("steps", new BufferAttribute(edgeSteps, 4))
    .setAttribute("value", new BufferAttribute(new Float32Array(positions.length / 3), 1));
}

function arrowGeometry(): BufferGeometry {
  const radii = [0, 0.032, 0.032, 0.115, 0];
  const profile = [0, 0, 0.66, 0.62, 1].map((height, i) => new Vector2(radii[i], height));
  const copies = [0, 1].map((outline) => {
    const arrow = new LatheGeometry(profile, 8);
    const flags = new Float32Array(arrow.getAttribute("position").count).fill(outline);
    return arrow.setAttribute("outline", new BufferAttribute(flags, 1));
  });
  return mergeGeometries(copies);
}

/** Makes the objects of a scene. Materials are kept by name, so that a new time step compiles no shader. */
export class ObjectMaker {
  readonly shared: Record<"palette" | "pixel" | "pixelRatio", IUniform> = {
    palette: { value: null },
    pixel: { value: 1 },
    pixelRatio: { value: 1 },
  };
  readonly #materials = new Map<string, ShaderMaterial>();

  shape(name: string, shape: Tessellation): Drawable {
    if (shape.cellSize === 2) return new Mesh(segmentGeometry(shape), this.#material(name, "segments"));
    const mesh = new Mesh(faceGeometry(shape), this.#material(name, "faces"));
    // The first vertex is a corner, as far from the opposite side as can be.
    setStyle(mesh, { subdivisions: shape.edgeSteps[2] ?? 1 });
    return mesh;
  }

  dots(name: string, positions: Float32Array): Drawable {
    const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
    return new Points(geometry, this.#material(name, "dots"));
  }

  arrows({ origins, vectors }: Arrows): Drawable {
    const geometry = instanced(arrowGeometry(), origins.length / 3)
      .setAttribute("origin", new InstancedBufferAttribute(origins, 3))
      .setAttribute("vector", new InstancedBufferAttribute(vectors, 3));
    return new Mesh(geometry, this.#material("arrows", "arrows"));
  }

  #material(name: string, kind: keyof typeof shaders): ShaderMaterial {
    const known = this.#materials.get(name + kind) ?? material(shaders[kind], this.shared);
    known.alphaToCoverage = kind === "segments" || kind === "dots";
    this.#materials.set(name + kind, known);
    return known;
  }
}

export function setStyle(object: Drawable | undefined, style: Style): void {
  if (object) for (const [name, value] of Object.entries(style)) object.material.uniforms[name].value = value;
}

/** Gives the object of a tessellation a value at each vertex. */
export function setValues({ geometry }: Drawable, { cellSize, indices }: Tessellation, values: Float32Array): void {
  const attribute = geometry.getAttribute(cellSize === 3 ? "value" : "values") as BufferAttribute;
  attribute.set(cellSize === 3 ? values : Float32Array.from(indices, (vertex) => values[vertex]));
  attribute.needsUpdate = true;
}
