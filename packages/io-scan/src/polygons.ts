import { type ByteReader, NumberList } from "@curved/bytes";

/** Values for each vertex or each face. */
export interface Attribute {
  name: string;
  components: number;
  values: Float64Array;
}

/** The vertices and faces as a file lists them. */
export class Polygons {
  readonly points: NumberList<Float64Array> = new NumberList(Float64Array);
  readonly corners: NumberList<Int32Array> = new NumberList(Int32Array);
  /** For each face, where its corners end. */
  readonly ends: NumberList<Int32Array> = new NumberList(Int32Array);
  readonly vertexData: Attribute[] = [];
  readonly faceData: Attribute[] = [];
  /** The faces of each named part. */
  readonly groups: Map<string, NumberList<Int32Array>> = new Map();
  readonly warnings: string[] = [];
  #current: NumberList<Int32Array>[] = [];

  get vertexCount(): number {
    return this.points.length / 3;
  }

  /** Appends the vertex at `values[at..at + 3)`. */
  addVertex(reader: ByteReader, values: Float64Array, at = 0): void {
    const start = this.points.extend(3);
    for (let c = 0; c < 3; c++) {
      const x = values[at + c];
      if (!Number.isFinite(x)) throw reader.error(`a vertex has the coordinate ${x}.`);
      this.points.data[start + c] = x;
    }
  }

  /** Appends a corner to the open face, in a file of `count` vertices that are numbered from 0. */
  addCorner(reader: ByteReader, vertex: number, count: number): void {
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < count)) {
      throw reader.error(`a face refers to vertex ${vertex}, but there are ${count}, numbered from 0.`);
    }
    this.corners.push(vertex);
  }

  endFace(): void {
    for (const group of this.#current) group.push(this.ends.length);
    this.ends.push(this.corners.length);
  }

  /** The faces that follow belong to these parts. */
  enterGroups(names: readonly string[]): void {
    this.#current = [...new Set(names)].map((name) => {
      const faces = this.groups.get(name) ?? new NumberList(Int32Array);
      this.groups.set(name, faces);
      return faces;
    });
  }

  /** Where nothing marks the end of a text file, a missing line break is the only sign of a cut in its last number. */
  noteOpenEnd({ bytes }: ByteReader): void {
    if (bytes[bytes.length - 1] > 32)
      this.warnings.push("The last line has no line break: check that the file is whole");
  }
}

/** Whether the line has no more than spaces and a `#` comment. */
export function lineIsDone(reader: ByteReader): boolean {
  return reader.atLineEnd() || reader.bytes[reader.position] === 35;
}

/** Skips white space and `#` comments, and tells whether the file has ended. */
export function skipComments(reader: ByteReader): boolean {
  while (!reader.atEnd() && reader.bytes[reader.position] === 35) reader.skipLine();
  return reader.atEnd();
}
