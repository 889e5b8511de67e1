/** What the readers accept. Past a limit they throw `LIMIT_EXCEEDED` before they allocate. */
export const limits = Object.freeze({
  /** Bytes in one file, or in one decompressed array: the longest typed array of Node 20. */
  fileBytes: 2 ** 32 - 1,
  /** Entries in one array of coordinates, indices or values. */
  arrayLength: 2 ** 31 - 1,
  /** Bytes in one name, keyword or header line. */
  textBytes: 2 ** 20,
  /** Numbers in the fields of one file beyond those that it spells out, as when a field covers few nodes. */
  paddedValues: 2 ** 27,
});
