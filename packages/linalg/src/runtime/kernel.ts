// The types of what scripts/build-kernels.mjs generates from a package's kernels/.

/** A WebAssembly module in base64, with the place of the flags that say whether its memory is shared. */
export interface Library {
  readonly code: string;
  readonly memoryFlags: number;
}

/** A function of a library, with the names of its arguments after the range. */
export interface Kernel<Name extends string> {
  readonly library: Library;
  readonly number: number;
  readonly words: readonly Name[];
  readonly reals: readonly Name[];
}

/** The fields of a record, a word each. */
export type Layout<Name extends string> = readonly Name[];

/** Counts, addresses, flags and real numbers, by name. */
export type Arguments<Name extends string> = Readonly<Record<NoInfer<Name>, number | boolean>>;
