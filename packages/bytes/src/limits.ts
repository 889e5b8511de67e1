/** What the readers accept. Past a limit they throw `LIMIT_EXCEEDED` before they allocate. */
export const limits = {
  /** Bytes in one file, or in one decompressed array: the longest typed array of Node 20. */
  fileBytes: 0xffff_ffff,
  /** Entries in one array of coordinates, indices or values. */
  arrayLength: 0x7fff_ffff,
  /** Bytes in one name, keyword or header line. */
  textBytes: 0x10_0000,
  /** Numbers in the fields of one file beyond those that it spells out, as when a field covers few nodes. */
  paddedValues: 0x800_0000,
  /** A small file gets less: so many numbers, and `expansion` for each byte or number that it has. */
  freeValues: 0x80_0000,
  expansion: 64,
} as const;
