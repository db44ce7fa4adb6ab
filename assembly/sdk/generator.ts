// The source of random bits: xoshiro256++ (Blackman and Vigna, "Scrambled linear pseudorandom number generators").
// One stream is three generators: one for single and normal draws, and two side by side in SIMD lanes for other bulk draws.

/** The whole state, in memory so that a host can save and restore it. */
export const STATE = memory.data(112, 16);
export const STATE_BYTES = 112;
/** Four 128-bit words of the two-lane generator. */
const LANES = STATE + 32;
const LANES_SEED = STATE + 96;
const LANES_READY = STATE + 104;

const GOLDEN: u64 = 0x9e3779b97f4a7c15;

/** The SplitMix64 finaliser, a bijection. */
// @ts-ignore: decorator
@inline function mix(z: u64): u64 {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/** Starts stream number `index` of a 128-bit key. Two indices of one key never give the same state. */
export function seed(key0: u32, key1: u32, key2: u32, key3: u32, index: f64): void {
  const position = <u64>(<i64>index);
  const a = mix((((<u64>key1) << 32) | key0) + position * GOLDEN);
  const b = mix((((<u64>key3) << 32) | key2) + position * 0xd1b54a32d192ed03);
  store<u64>(STATE, a);
  store<u64>(STATE, mix(b + a), 8);
  store<u64>(STATE, mix(a ^ rotl<u64>(b, 23)), 16);
  store<u64>(STATE, b, 24);
  store<u64>(LANES_SEED, a - rotl<u64>(b, 41));
  store<u64>(LANES_READY, 0);
}

/** Seeds the lanes on first use, so that a stream with no bulk draws does not pay for them. */
function prepareLanes(): void {
  if (load<u64>(LANES_READY)) return;
  store<u64>(LANES_READY, 1);
  let x = load<u64>(LANES_SEED);
  for (let word: usize = 0; word < 4; word++) {
    const salt = load<u64>(STATE + (word << 3));
    const first = mix((x += GOLDEN) ^ salt);
    const second = mix((x += GOLDEN) ^ salt);
    v128.store(LANES + (word << 4), i64x2.replace_lane(i64x2.splat(first), 1, second));
  }
}

// @ts-ignore: decorator
@inline export function nextBits(): u64 {
  const s0 = load<u64>(STATE);
  const s1 = load<u64>(STATE, 8);
  const s2 = load<u64>(STATE, 16) ^ s0;
  const s3 = load<u64>(STATE, 24);
  const crossed = s3 ^ s1;
  store<u64>(STATE, s0 ^ crossed);
  store<u64>(STATE, s1 ^ s2, 8);
  store<u64>(STATE, s2 ^ (s1 << 17), 16);
  store<u64>(STATE, rotl<u64>(crossed, 45), 24);
  return rotl<u64>(s0 + s3, 23) + s0;
}

/** 1 - 2^-53: subtracted from a double in [1, 2) it gives, exactly, the middle of one of 2^52 cells of (0, 1). */
const ALMOST_ONE: f64 = 0.99999999999999988898;

// @ts-ignore: decorator
@inline export function unitFrom(bits: u64): f64 {
  return reinterpret<f64>((bits >> 12) | 0x3ff0000000000000) - ALMOST_ONE;
}

/** A uniform draw from the open interval (0, 1). */
// @ts-ignore: decorator
@inline export function nextUnit(): f64 {
  return unitFrom(nextBits());
}

// @ts-ignore: decorator
@inline function rotateLanes(x: v128, by: i32): v128 {
  return v128.or(i64x2.shl(x, by), i64x2.shr_u(x, 64 - by));
}

// @ts-ignore: decorator
@inline function laneOutput(s0: v128, s3: v128): v128 {
  return i64x2.add(rotateLanes(i64x2.add(s0, s3), 23), s0);
}

/** Writes `pairs` 128-bit words of random bits. */
export function fillBits(address: usize, pairs: i32): void {
  prepareLanes();
  let s0 = v128.load(LANES);
  let s1 = v128.load(LANES, 16);
  let s2 = v128.load(LANES, 32);
  let s3 = v128.load(LANES, 48);
  for (const end = address + ((<usize>pairs) << 4); address < end; address += 16) {
    v128.store(address, laneOutput(s0, s3));
    const shifted = i64x2.shl(s1, 17);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = rotateLanes(s3, 45);
  }
  v128.store(LANES, s0);
  v128.store(LANES, s1, 16);
  v128.store(LANES, s2, 32);
  v128.store(LANES, s3, 48);
}

/** The bits of 1 and of `ALMOST_ONE`. V8 would rebuild a vector literal at each use. */
const UNIT = memory.data<u64>([0x3ff0000000000000, 0x3ff0000000000000, 0x3fefffffffffffff, 0x3fefffffffffffff], 16);

/** Two words of random bits as two draws from (0, 1). */
// @ts-ignore: decorator
@inline export function unitPair(bits: v128): v128 {
  return f64x2.sub(v128.or(i64x2.shr_u(bits, 12), v128.load(UNIT)), v128.load(UNIT, 16));
}

/** Writes `pairs` pairs of draws from (0, 1). */
export function fillUnits(address: usize, pairs: i32): void {
  fillBits(address, pairs);
  for (const end = address + ((<usize>pairs) << 4); address < end; address += 16) v128.store(address, unitPair(v128.load(address)));
}
