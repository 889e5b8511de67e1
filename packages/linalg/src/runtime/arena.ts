import { CurvedError } from "@curved/core";
import type { Arguments, Layout } from "./kernel.js";

const PAGE = 65536;
const MAX_PAGES = 65535;
export const MAX_BYTES: number = MAX_PAGES * PAGE;
/** The first page has the queue and the locks, and the second the shares of sums. */
const RESERVED = 2 * PAGE;
/** Allocations start on cache lines, and a vector load may read this far past their end. */
const [ALIGNMENT, OVERREAD] = [64, 16];
/** From this size on, a shared memory makes itself felt to the garbage collector. */
const HEAVY_BYTES = 2 ** 25;

export function formatGibibytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toFixed(2)} GiB`;
}

/** A WebAssembly memory, handed out as a stack. Views of it last only until the next allocation. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  /** The first free address. Setting it back frees what came later. */
  top: number = RESERVED;
  /** Everything from here on is still zero. */
  #untouched = RESERVED;
  #buffer: ArrayBufferLike;
  /** The garbage collector does not count shared memory. It counts these, which are never touched and take none. */
  readonly #ballast: ArrayBuffer[] | undefined;

  constructor(shared: boolean) {
    this.memory = new WebAssembly.Memory({ initial: RESERVED / PAGE, maximum: MAX_PAGES, shared });
    this.#buffer = this.memory.buffer;
    this.#ballast = shared ? [] : undefined;
  }

  /** The address of bytes that may hold anything. */
  reserve(bytes: number): number {
    const start = this.top;
    const end = start + ALIGNMENT * Math.ceil((bytes + OVERREAD) / ALIGNMENT);
    if (end > this.#buffer.byteLength) this.#grow(end);
    this.top = end;
    this.#untouched = Math.max(this.#untouched, end);
    return start;
  }

  /** The address of zeroed bytes. */
  allocate(bytes: number): number {
    const untouched = this.#untouched;
    const start = this.reserve(bytes);
    if (start < untouched) this.bytes(start, Math.min(this.top, untouched) - start).fill(0);
    return start;
  }

  /** Runs a job, and frees what it allocated. */
  scoped<Result>(job: () => Result): Result {
    const { top } = this;
    try {
      return job();
    } finally {
      this.top = top;
    }
  }

  /** Allocates a copy of indices or addresses. */
  putWords(values: ArrayLike<number>): number {
    const address = this.reserve(4 * values.length);
    this.words(address, values.length).set(values);
    return address;
  }

  putReals(values: ArrayLike<number>): number {
    const address = this.reserve(8 * values.length);
    this.reals(address, values.length).set(values);
    return address;
  }

  /** Allocates a record. Fields that are not given are 0. */
  putRecord<Name extends string>(layout: Layout<Name>, fields: Partial<Arguments<Name>>): number {
    return this.putWords(layout.map((name) => Number(fields[name] ?? 0)));
  }

  setFields<Name extends string>(layout: Layout<Name>, address: number, fields: Partial<Arguments<Name>>): void {
    const words = this.words(address, layout.length);
    for (const [i, name] of layout.entries()) words[i] = Number(fields[name] ?? words[i]);
  }

  fields<Name extends string>(layout: Layout<Name>, address: number): Record<Name, number> {
    const words = this.words(address, layout.length);
    return Object.fromEntries(layout.map((name, i) => [name, words[i] >>> 0])) as Record<Name, number>;
  }

  get pages(): number {
    return this.#buffer.byteLength / PAGE;
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.#buffer, address, length);
  }

  words(address: number, length: number): Int32Array {
    return new Int32Array(this.#buffer, address, length);
  }

  singles(address: number, length: number): Float32Array {
    return new Float32Array(this.#buffer, address, length);
  }

  reals(address: number, length: number): Float64Array {
    return new Float64Array(this.#buffer, address, length);
  }

  #grow(end: number): void {
    const needed = Math.ceil(end / PAGE);
    const size = `A matrix and its solver need more than ${formatGibibytes(end)}`;
    const advice = "use fewer elements or a lower order";
    if (needed > MAX_PAGES) {
      throw new CurvedError("LIMIT_EXCEEDED", `${size}, and WebAssembly memory ends at 4 GiB: ${advice}`);
    }
    const pages = Math.min(MAX_PAGES, Math.ceil(1.5 * needed) + 16) - this.pages;
    try {
      this.memory.grow(pages);
      this.#buffer = this.memory.buffer;
      if (this.#ballast?.length === 0 && end > HEAVY_BYTES) this.#ballast.push(new ArrayBuffer(2 * HEAVY_BYTES));
    } catch (cause) {
      throw new CurvedError("LIMIT_EXCEEDED", `${size}, which the system refuses: ${advice}`, { cause });
    }
  }
}
