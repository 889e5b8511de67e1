import type { Content } from "./content.js";
import type { MshReader, NumberKind } from "./msh-reader.js";

const box = new Float64Array(6);

/** The kind of the counts that version 4.1 widened. */
function countKind(reader: MshReader): NumberKind {
  return reader.version > 4 ? "size" : "int";
}

/** `$PhysicalNames`, which is always text. */
export function readPhysicalNames(reader: MshReader, { names }: Content): void {
  reader.asText(() => {
    for (let left = reader.count("physical names", 4); left > 0; left--) {
      const first = reader.integer("a physical group's dimension");
      // Version 2.0 names a tag in all dimensions at once.
      const tagOnly = !reader.atLineEnd() && reader.bytes[reader.position] === 34;
      const key = tagOnly ? `* ${first}` : `${first} ${Math.abs(reader.integer("a physical tag"))}`;
      names.set(key, reader.atLineEnd() ? "" : reader.name());
    }
  });
}

/** `$Entities` or `$PartitionedEntities`. */
export function readEntities(reader: MshReader, content: Content, partitioned: boolean): void {
  reader.startData();
  if (partitioned) {
    reader.next(countKind(reader), "the number of partitions");
    for (let left = reader.count("ghost entities", 4, countKind(reader)); left > 0; left--) {
      content.ghostEntities.set(reader.next("int", "an entity tag"), reader.next("int", "a partition"));
    }
  }
  const counts = ["points", "curves", "surfaces", "volumes"].map((what) => reader.count(what, 10));
  counts.forEach((count, dimension) => {
    for (let i = 0; i < count; i++) {
      const entity = content.entities[content.modelEntity(dimension, reader.next("int", "an entity tag"))];
      if (partitioned) {
        const parentDimension = reader.next("int", "a dimension");
        const parentTag = reader.next("int", "an entity tag");
        entity.partition = reader.list("partitions", countKind(reader))[0] ?? 0;
        entity.seam = parentDimension > dimension;
        if (parentDimension === dimension) {
          entity.tag = parentTag;
          entity.physicals = content.entities[content.modelEntity(dimension, parentTag)].physicals;
        }
      }
      reader.fill("real", box, "a bounding box", 0, dimension === 0 && reader.version > 4 ? 3 : 6);
      const physicals = reader.list("physical tags");
      if (physicals.length > 0) entity.physicals = physicals;
      if (dimension > 0) reader.list("bounding entities");
    }
  });
}

/** `$GhostElements`. */
export function readGhostElements(reader: MshReader, { ghostOwners }: Content): void {
  reader.startData();
  for (let left = reader.count("ghost elements", 6, countKind(reader)); left > 0; left--) {
    ghostOwners.push(reader.next("tag", "an element tag"));
    ghostOwners.push(reader.next("int", "a partition"));
    reader.list("partitions", countKind(reader));
  }
}

/** The number of entries in a link's transform, which each version marks in its own way. */
function transformSize(reader: MshReader): number {
  if (reader.version > 4) return reader.count("entries of a transform", reader.width("real"));
  if (!reader.binary) return reader.accept("Affine") ? 16 : 0;
  if (reader.next("size", "a number of periodic nodes") >= 2 ** 32 - 1) return 16;
  reader.position -= reader.width("size");
  return 0;
}

/** `$Periodic`. */
export function readPeriodic(reader: MshReader, { links }: Content): void {
  reader.startData();
  for (let left = reader.count("periodic links", 8, countKind(reader)); left > 0; left--) {
    const dimension = reader.dimension();
    const { position } = reader;
    const entity = reader.next("int", "an entity tag");
    const master = reader.next("int", "an entity tag");
    const transform = Array.from({ length: transformSize(reader) }, () => reader.next("real", "a transform"));
    const pairs = new Float64Array(2 * reader.count("periodic nodes", 2 * reader.width("tag")));
    reader.fill("tag", pairs, "a node tag", 0, pairs.length);
    links.push({ dimension, entity, master, ...(transform.length === 16 && { transform }), pairs, position });
  }
}

/** `$Overlaps2D` or `$Overlaps3D`: the elements of other partitions that a partition also holds. */
export function readOverlaps(reader: MshReader, { overlaps }: Content): void {
  reader.startData();
  for (let left = reader.count("overlaps", 4 * reader.width("int")); left > 0; left--) {
    reader.next("int", "the tag of an overlap");
    reader.next("int", "the tag of the entity that it covers");
    const partition = reader.next("int", "a partition");
    const tags = new Float64Array(reader.count("elements of an overlap", reader.width("tag")));
    reader.fill("tag", tags, "an element tag", 0, tags.length);
    overlaps.push({ partition, tags });
  }
}
