import { CurvedError } from "@curved/core";

const PAGE = 65536;
const MAX_PAGES = 65535;

/** A WebAssembly memory, handed out as a stack. Views of it last only until the next allocation. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  /** The first free address. Setting it back frees what came later. */
  top: number = PAGE;
  /** Everything from here on is still zero. */
  #untouched = PAGE;
  #buffer: ArrayBufferLike;
  /** The garbage collector does not count shared memory. It counts these, which are never touched and take none. */
  readonly #ballast: ArrayBuffer[] | undefined;

  constructor(shared: boolean) {
    this.memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared });
    this.#buffer = this.memory.buffer;
    this.#ballast = shared ? [] : undefined;
  }

  /** The address of zeroed bytes. A vector load may read a little past their end. */
  allocate(bytes: number): number {
    const start = this.top;
    const end = start + 64 * Math.ceil((bytes + 16) / 64);
    if (end > this.#buffer.byteLength) this.#grow(end);
    if (start < this.#untouched) new Uint8Array(this.#buffer, start, Math.min(end, this.#untouched) - start).fill(0);
    this.top = end;
    this.#untouched = Math.max(this.#untouched, end);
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
    const address = this.allocate(4 * values.length);
    this.words(address, values.length).set(values);
    return address;
  }

  putReals(values: ArrayLike<number>): number {
    const address = this.allocate(8 * values.length);
    this.reals(address, values.length).set(values);
    return address;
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
    const size = `A matrix and its solver need more than ${(end / 2 ** 30).toFixed(2)} GiB`;
    const advice = "use fewer elements or a lower order";
    if (needed > MAX_PAGES) {
      throw new CurvedError("LIMIT_EXCEEDED", `${size}, and WebAssembly memory ends at 4 GiB: ${advice}`);
    }
    const pages = Math.min(MAX_PAGES, Math.ceil(1.5 * needed) + 16) - this.pages;
    try {
      this.memory.grow(pages);
      this.#buffer = this.memory.buffer;
      if (this.#ballast?.length === 0 && needed > 512) this.#ballast.push(new ArrayBuffer(2 ** 26));
    } catch (cause) {
      throw new CurvedError("LIMIT_EXCEEDED", `${size}, which the system refuses: ${advice}`, { cause });
    }
  }
}
