// @ts-ignore: decorator
@inline export function get(address: usize, index: i32): f64 {
  return load<f64>(address + ((<usize>index) << 3));
}

// @ts-ignore: decorator
@inline export function put(address: usize, index: i32, value: f64): void {
  store<f64>(address + ((<usize>index) << 3), value);
}

/** Elements `index` and `index + 1` as SIMD lanes. */
// @ts-ignore: decorator
@inline export function getPair(address: usize, index: i32): v128 {
  return v128.load(address + ((<usize>index) << 3));
}

// @ts-ignore: decorator
@inline export function putPair(address: usize, index: i32, value: v128): void {
  v128.store(address + ((<usize>index) << 3), value);
}

// @ts-ignore: decorator
@inline export function addLanes(value: v128): f64 {
  return f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1);
}

// @ts-ignore: decorator
@inline export function offset(address: usize, index: i32): usize {
  return address + ((<usize>index) << 3);
}

/** Room for `count` doubles, not cleared. */
// @ts-ignore: decorator
@inline export function doubles(count: i32): usize {
  return heap.alloc((<usize>count) << 3);
}

export function zeros(count: i32): usize {
  const address = doubles(count);
  memory.fill(address, 0, (<usize>count) << 3);
  return address;
}

// @ts-ignore: decorator
@inline export function copy(to: usize, from: usize, count: i32): void {
  memory.copy(to, from, (<usize>count) << 3);
}

const LONGEST: u32 = 1 << 27;

function checkedLength(length: i32): i32 {
  if (<u32>length > LONGEST) abort("A Vector's length is negative or too large");
  return length;
}

/** A run of doubles with checked indices. One made during a simulation is freed when the simulation ends. */
@unmanaged @final
export class Vector {
  address: usize;
  length: i32;
  capacity: i32;

  /** A vector of zeros. */
  constructor(length: i32) {
    this.address = zeros(checkedLength(length));
    this.length = length;
    this.capacity = length;
  }

  /** For a caller that writes every element. */
  static uncleared(length: i32): Vector {
    return Vector.at(doubles(checkedLength(length)), length);
  }

  /** A vector over memory that already exists. */
  static at(address: usize, length: i32): Vector {
    return changetype<Vector>(heap.alloc(offsetof<Vector>())).point(address, length, length);
  }

  @inline point(address: usize, length: i32, capacity: i32): Vector {
    this.address = address;
    this.length = length;
    this.capacity = capacity;
    return this;
  }

  @inline @operator("[]") get(index: i32): f64 {
    if (<u32>index >= <u32>this.length) outOfRange();
    return get(this.address, index);
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    if (<u32>index >= <u32>this.length) outOfRange();
    put(this.address, index, value);
  }

  @inline push(value: f64): void {
    if (this.length >= this.capacity) full();
    put(this.address, this.length++, value);
  }

  /** Changes the length within the capacity. New elements are zero. */
  resize(length: i32): void {
    if (<u32>length > <u32>this.capacity) full();
    for (let i = this.length; i < length; i++) put(this.address, i, 0);
    this.length = length;
  }

  /** Elements `from` up to `to`, sharing this vector's memory. */
  view(from: i32, to: i32): Vector {
    if (from < 0 || to < from || to > this.length) outOfRange();
    return Vector.at(offset(this.address, from), to - from);
  }

  clone(): Vector {
    const address = doubles(this.length);
    copy(address, this.address, this.length);
    return Vector.at(address, this.length);
  }

  copyFrom(other: Vector): void {
    combine(this, other, Operation.Copy, 1);
  }

  fill(value: f64): void {
    for (let i = 0; i < this.length; i++) put(this.address, i, value);
  }

  // Arithmetic in place, element by element, two at a time. It is several times faster than a loop over indices.

  /** Adds `factor` times `other`. */
  add(other: Vector, factor: f64 = 1): void {
    combine(this, other, Operation.Add, factor);
  }

  multiply(other: Vector): void {
    combine(this, other, Operation.Multiply, 1);
  }

  divide(other: Vector): void {
    combine(this, other, Operation.Divide, 1);
  }
}

const enum Operation {
  Copy,
  Add,
  Multiply,
  Divide,
}

// @ts-ignore: decorator
@inline function combined(a: v128, b: v128, operation: Operation, factors: v128): v128 {
  if (operation == Operation.Copy) return b;
  if (operation == Operation.Add) return f64x2.add(a, f64x2.mul(factors, b));
  return operation == Operation.Multiply ? f64x2.mul(a, b) : f64x2.div(a, b);
}

// @ts-ignore: decorator
@inline function combine(target: Vector, other: Vector, operation: Operation, factor: f64): void {
  if (target.length != other.length) abort("Arithmetic on two vectors needs them to be of one length");
  const factors = f64x2.splat(factor);
  const end = offset(target.address, target.length);
  let a = target.address;
  let b = other.address;
  for (; a + 64 <= end; a += 64, b += 64) {
    v128.store(a, combined(v128.load(a), v128.load(b), operation, factors));
    v128.store(a, combined(v128.load(a, 16), v128.load(b, 16), operation, factors), 16);
    v128.store(a, combined(v128.load(a, 32), v128.load(b, 32), operation, factors), 32);
    v128.store(a, combined(v128.load(a, 48), v128.load(b, 48), operation, factors), 48);
  }
  for (; a < end; a += 8, b += 8) {
    v128.store64_lane(a, combined(v128.load64_splat(a), v128.load64_splat(b), operation, factors), 0);
  }
}

// Ending in `unreachable` tells the optimiser that a failed check never rejoins the loop around it.
// @ts-ignore: decorator
@inline function outOfRange(): void {
  abort("A Vector index is out of range");
  unreachable();
}

// @ts-ignore: decorator
@inline function full(): void {
  abort("A Vector is full: it cannot grow past its capacity");
  unreachable();
}
