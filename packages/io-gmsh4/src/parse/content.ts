import { NumberList } from "@curved/bytes";
import type { ElementKind } from "../element-kinds.js";

/** A point, curve, surface or volume of the model. Its elements share their tags. */
export interface ModelEntity {
  dimension: number;
  /** For a piece of a partitioned entity, the tag of the whole. */
  tag: number;
  physicals: number[];
  /** 0 if there is none. */
  partition: number;
  ghost?: boolean;
  /** Whether it only separates partitions. Gmsh gives it the physical tags of the entity that it cuts. */
  seam?: boolean;
}

/** Elements of one kind that follow each other. */
export interface Run {
  kind: ElementKind;
  count: number;
}

/** Nodes of one entity that repeat those of another, by tags. */
export interface RawLink {
  dimension: number;
  entity: number;
  master: number;
  transform?: number[];
  pairs: Float64Array;
  /** Where it is in the file. */
  position: number;
}

/** One `$NodeData`, `$ElementData` or `$ElementNodeData` section. */
export interface DataSection {
  location: "point" | "cell" | "cellNode";
  name: string;
  /** The schemes that had its scheme's name when it was read, by topology. Gmsh gives those of all views one name. */
  schemes?: Map<number, Scheme>;
  /** 0 if it is for the whole mesh. */
  partition: number;
  time: number;
  step: number;
  components: number;
  tags: Float64Array;
  /** For each tag of `$ElementNodeData`, the number of nodes. */
  sizes: Int32Array;
  values: Float64Array;
  position: number;
}

/** The functions fᵢ = Σⱼ coefficients[i][j] u^exponents[j][0] v^exponents[j][1] w^exponents[j][2]. */
export interface Scheme {
  coefficients: Float64Array[];
  exponents: Float64Array[];
}

/** What the sections of a file say, before it is put together. */
export class Content {
  /** That of the section with the elements. */
  version = 0;
  readonly nodeTags: NumberList<Float64Array> = new NumberList(Float64Array);
  readonly points: NumberList<Float64Array> = new NumberList(Float64Array);
  readonly elementTags: NumberList<Float64Array> = new NumberList(Float64Array);
  /** Point indices, element after element: in lattice order if it is complete, else in Gmsh's. */
  readonly elementNodes: NumberList<Int32Array> = new NumberList(Int32Array);
  /** For each element, its place in `entities`. */
  readonly owners: NumberList<Int32Array> = new NumberList(Int32Array);
  readonly runs: Run[] = [];
  readonly entities: ModelEntity[] = [];
  /** Physical names by "dimension tag". Version 2.0 gives no dimension: "* tag". */
  readonly names: Map<string, string> = new Map();
  /** The partition of each entity that holds ghost elements. */
  readonly ghostEntities: Map<number, number> = new Map();
  /** Pairs of an element's tag and the partition that owns it. */
  readonly ghostOwners: NumberList<Float64Array> = new NumberList(Float64Array);
  readonly links: RawLink[] = [];
  readonly data: DataSection[] = [];
  /** By name, then by topology. An empty one was named by data before any section defined it. */
  readonly schemes: Map<string, Map<number, Scheme>> = new Map();
  /** The elements by which partitions reach into their neighbours. */
  readonly overlaps: { partition: number; tags: Float64Array }[] = [];
  readonly #entityIndices = new Map<string, number>();

  /** The place in `entities` of the one with this key, which `create` makes if it is new. */
  entityIndex(key: string, create: () => ModelEntity): number {
    const index = this.#entityIndices.get(key) ?? this.entities.push(create()) - 1;
    this.#entityIndices.set(key, index);
    return index;
  }

  /** The same for an entity of version 4, which a file need not describe. */
  modelEntity(dimension: number, tag: number): number {
    return this.entityIndex(`${dimension} ${tag}`, () => ({ dimension, tag, physicals: [], partition: 0 }));
  }
}
