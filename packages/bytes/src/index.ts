export { ByteReader } from "./byte-reader.js";
export type { FileFormat } from "./format.js";
export { InputFile, openSource, type Source, type SourceOptions } from "./input-file.js";
export { limits } from "./limits.js";
export { NumberList } from "./number-list.js";
export { isLittleEndian, readScalars, type ScalarType, scalarSize } from "./scalars.js";
export {
  collectOutput,
  type EncodeResult,
  type Producer,
  type Sink,
  type WriteResult,
  writeOutput,
  writeOutputs,
} from "./sink.js";
export { TagMap } from "./tag-map.js";
export { decodeText, quote } from "./text.js";
