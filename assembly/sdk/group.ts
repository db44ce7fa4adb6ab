// Several simulations side by side. Where each step waits on the one before, one simulation leaves the processor mostly
// idle; the same step of many fills its SIMD lanes and its pipeline.
import { STATE, STATE_BYTES, seed } from "./generator";
import { Vector, get, offset, put } from "./vector";

/** The most members of a group. */
export const GROUP_SIZE = 32;

const STREAMS = memory.data(GROUP_SIZE * STATE_BYTES, 16);
const VIEW_BYTES = 16;
const THETAS = memory.data(GROUP_SIZE * VIEW_BYTES, 16);
const OUTS = memory.data(GROUP_SIZE * VIEW_BYTES, 16);

// @ts-ignore: decorator
@inline function viewOf(views: usize, member: i32): Vector {
  return changetype<Vector>(views + <usize>member * VIEW_BYTES);
}

// @ts-ignore: decorator
@inline function copyStream(to: usize, from: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
  v128.store(to, v128.load(from, 48), 48);
  v128.store(to, v128.load(from, 64), 64);
  v128.store(to, v128.load(from, 80), 80);
  v128.store(to, v128.load(from, 96), 96);
}

/**
 * The simulations that one call of `simulateGroup` makes. Which of them share a group changes from run to run, so a
 * member's output may depend only on its own parameters and its own stream.
 */
@unmanaged @final
export class Group {
  /** How many members it has. */
  size: i32 = 0;
  /** The member whose stream `random` draws from. */
  private entered: i32 = 0;

  @inline theta(member: i32): Vector {
    return viewOf(THETAS, this.checked(member));
  }

  @inline out(member: i32): Vector {
    return viewOf(OUTS, this.checked(member));
  }

  /** Makes `random` draw from this member's stream, where that left off. Returns the member's output. */
  enter(member: i32): Vector {
    if (this.checked(member) != this.entered) {
      copyStream(STREAMS + <usize>this.entered * STATE_BYTES, STATE);
      copyStream(STATE, STREAMS + <usize>member * STATE_BYTES);
      this.entered = member;
    }
    return viewOf(OUTS, member);
  }

  /** One parameter of every member, as a new vector. */
  parameter(index: i32): Vector {
    const values = Vector.uncleared(this.size);
    for (let i = 0; i < this.size; i++) put(values.address, i, viewOf(THETAS, i)[index]);
    return values;
  }

  /** Copies one element of every member's output to `values`. */
  read(index: i32, values: Vector): void {
    const address = this.addressOfEach(values);
    for (let i = 0, n = this.size; i < n; i++) put(address, i, viewOf(OUTS, i)[index]);
  }

  /** Copies `values` to one element of every member's output. */
  write(index: i32, values: Vector): void {
    const address = this.addressOfEach(values);
    for (let i = 0, n = this.size; i < n; i++) viewOf(OUTS, i)[index] = get(address, i);
  }

  /** For the binary interface: makes this the next simulations of a batch, each at the start of its stream. */
  start(size: i32, thetas: usize, parameters: i32, key: usize, first: f64, out: usize, stride: i32, lengths: usize): void {
    this.size = size;
    this.entered = 0;
    for (let i = size - 1; i >= 0; i--) {
      viewOf(THETAS, i).point(offset(thetas, i * parameters), parameters, parameters);
      viewOf(OUTS, i).point(offset(out, i * stride), load<i32>(lengths + 4 * i), stride);
      seed(load<u32>(key), load<u32>(key, 4), load<u32>(key, 8), load<u32>(key, 12), first + i);
      copyStream(STREAMS + <usize>i * STATE_BYTES, STATE);
    }
  }

  @inline private checked(member: i32): i32 {
    if (<u32>member >= <u32>this.size) {
      abort("A Group has no such member");
      unreachable();
    }
    return member;
  }

  @inline private addressOfEach(values: Vector): usize {
    if (values.length != this.size) abort("A Group reads and writes vectors with one value for each member");
    return values.address;
  }
}
