/** The bytes in each kind of binary number. */
export const scalarSize = {
  Int8: 1,
  UInt8: 1,
  Int16: 2,
  UInt16: 2,
  Int32: 4,
  UInt32: 4,
  Int64: 8,
  UInt64: 8,
  Float32: 4,
  Float64: 8,
} as const;

/** A kind of binary number. */
export type ScalarType = keyof typeof scalarSize;

/** The byte order of this machine's typed arrays. */
export const isLittleEndian: boolean = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Converts binary numbers at byte `p` into `out[from..to)`. One loop for each type keeps each loop fast. */
export function readScalars(
  view: DataView,
  p: number,
  type: ScalarType,
  little: boolean,
  out: Float64Array,
  from: number,
  to: number,
): void {
  if (type === "Float64" && little === isLittleEndian && to - from > 64) {
    const bytes = new Uint8Array(view.buffer, view.byteOffset + p, 8 * (to - from));
    new Uint8Array(out.buffer, out.byteOffset + 8 * from, bytes.length).set(bytes);
    return;
  }
  const high = little ? 4 : 0;
  const low = 4 - high;
  switch (type) {
    case "Float64":
      for (let i = from; i < to; i++, p += 8) out[i] = view.getFloat64(p, little);
      break;
    case "Float32":
      for (let i = from; i < to; i++, p += 4) out[i] = view.getFloat32(p, little);
      break;
    case "UInt64":
      for (let i = from; i < to; i++, p += 8) {
        out[i] = view.getUint32(p + high, little) * 2 ** 32 + view.getUint32(p + low, little);
      }
      break;
    case "Int64":
      for (let i = from; i < to; i++, p += 8) {
        out[i] = view.getInt32(p + high, little) * 2 ** 32 + view.getUint32(p + low, little);
      }
      break;
    case "Int32":
      for (let i = from; i < to; i++, p += 4) out[i] = view.getInt32(p, little);
      break;
    case "UInt32":
      for (let i = from; i < to; i++, p += 4) out[i] = view.getUint32(p, little);
      break;
    case "Int16":
      for (let i = from; i < to; i++, p += 2) out[i] = view.getInt16(p, little);
      break;
    case "UInt16":
      for (let i = from; i < to; i++, p += 2) out[i] = view.getUint16(p, little);
      break;
    case "Int8":
      for (let i = from; i < to; i++) out[i] = view.getInt8(p++);
      break;
    case "UInt8":
      for (let i = from; i < to; i++) out[i] = view.getUint8(p++);
      break;
  }
}
