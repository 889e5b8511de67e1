// An address, typed so that it can be indexed. Nothing checks the bounds.

@unmanaged
export class Ints {
  @inline
  @operator("[]")
  get(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(i) << 2));
  }

  @inline
  @operator("[]=")
  set(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (usize(i) << 2), value);
  }

  @inline
  address(i: i32): usize {
    return changetype<usize>(this) + (usize(i) << 2);
  }

  @inline
  from(i: i32): Ints {
    return changetype<Ints>(this.address(i));
  }

  fill(value: i32, count: i32): Ints {
    for (let i = 0; i < count; i++) this[i] = value;
    return this;
  }

  copy(source: Ints, count: i32): void {
    for (let i = 0; i < count; i++) this[i] = source[i];
  }

  swap(i: i32, j: i32): void {
    const value = this[i];
    this[i] = this[j];
    this[j] = value;
  }
}

@unmanaged
export class Reals {
  @inline
  @operator("[]")
  get(i: i32): f64 {
    return load<f64>(changetype<usize>(this) + (usize(i) << 3));
  }

  @inline
  @operator("[]=")
  set(i: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (usize(i) << 3), value);
  }

  @inline
  address(i: i32): usize {
    return changetype<usize>(this) + (usize(i) << 3);
  }

  @inline
  from(i: i32): Reals {
    return changetype<Reals>(this.address(i));
  }

  /** this = factor · source. */
  copy(source: Reals, count: i32, factor: f64): void {
    const factors = f64x2.splat(factor);
    let i = 0;
    for (; i + 1 < count; i += 2) v128.store(this.address(i), f64x2.mul(factors, v128.load(source.address(i))));
    if (i < count) this[i] = factor * source[i];
  }

  swap(i: i32, other: Reals, j: i32): void {
    const value = this[i];
    this[i] = other[j];
    other[j] = value;
  }
}
