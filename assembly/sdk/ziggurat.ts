// Standard normal draws (Marsaglia and Tsang, "The ziggurat method for generating random variables").
// The layer comes from bits 3 to 12 of a word and the position from those above, so the two are independent.
// Two SIMD lanes are no faster than this: each needs its own look-up, and the generator's rotations cost three steps.
import { STATE, nextBits, nextUnit } from "./generator";
import { get, offset, put } from "./vector";

const LAYERS = 1024;
/** Where the tail begins, and the area of each layer, for which 1,024 layers close exactly at the mode. */
const TAIL: f64 = 4.038849846109505;
const AREA: f64 = 0.0012263246463530852;

/** For each layer: its width over 2^50, the square of the width of its core, and the height of its floor. */
const SCALES = memory.data(LAYERS * 8, 16);
const CORES = memory.data(LAYERS * 8, 16);
const HEIGHTS = memory.data((LAYERS + 1) * 8, 16);

put(HEIGHTS, 1, Math.exp(-0.5 * TAIL * TAIL));
put(SCALES, 0, AREA / get(HEIGHTS, 1) / 1125899906842624.0);
for (let layer = 1; layer < LAYERS; layer++) {
  const square = -2 * Math.log(get(HEIGHTS, layer));
  put(CORES, layer - 1, square);
  put(SCALES, layer, Math.sqrt(square) / 1125899906842624.0);
  put(HEIGHTS, layer + 1, get(HEIGHTS, layer) + AREA / Math.sqrt(square));
}
put(HEIGHTS, LAYERS, 1);

/** A word's layer, as its offset in a table. */
// @ts-ignore: decorator
@inline function layerOf(bits: u64): usize {
  return (<usize>bits) & ((LAYERS - 1) << 3);
}

// @ts-ignore: decorator
@inline function position(bits: u64, layer: usize): f64 {
  return <f64>((<i64>bits) >> 13) * load<f64>(layer, SCALES);
}

/** Turns a word into a draw, taking more words in the 0.4% of cases that fall outside a layer's core. */
function normalFrom(bits: u64): f64 {
  while (true) {
    const layer = layerOf(bits);
    const z = position(bits, layer);
    if (z * z < load<f64>(layer, CORES)) return z;
    if (layer == 0) return copysign<f64>(tailDraw(), z);
    const bottom = load<f64>(layer, HEIGHTS);
    if (bottom + nextUnit() * (load<f64>(layer + 8, HEIGHTS) - bottom) < Math.exp(-0.5 * z * z)) return z;
    bits = nextBits();
  }
}

function tailDraw(): f64 {
  while (true) {
    const x = -Math.log(nextUnit()) / TAIL;
    if (-2 * Math.log(nextUnit()) > x * x) return TAIL + x;
  }
}

// @ts-ignore: decorator
@inline export function nextNormal(): f64 {
  const bits = nextBits();
  const layer = layerOf(bits);
  const z = position(bits, layer);
  return z * z < load<f64>(layer, CORES) ? z : normalFrom(bits);
}

/**
 * Draws up to the first word that falls outside a core, which it leaves in place, and returns that address.
 * It steps the generator itself and calls nothing, so the state stays in registers.
 */
function drawCores(address: usize, end: usize): usize {
  let s0 = load<u64>(STATE);
  let s1 = load<u64>(STATE, 8);
  let s2 = load<u64>(STATE, 16);
  let s3 = load<u64>(STATE, 24);
  for (; address < end; address += 8) {
    const bits = rotl<u64>(s0 + s3, 23) + s0;
    const shifted = s1 << 17;
    s2 ^= s0;
    s3 ^= s1;
    s1 ^= s2;
    s0 ^= s3;
    s2 ^= shifted;
    s3 = rotl<u64>(s3, 45);
    const layer = layerOf(bits);
    const z = position(bits, layer);
    if (z * z >= load<f64>(layer, CORES)) {
      store<u64>(address, bits);
      break;
    }
    store<f64>(address, z);
  }
  store<u64>(STATE, s0);
  store<u64>(STATE, s1, 8);
  store<u64>(STATE, s2, 16);
  store<u64>(STATE, s3, 24);
  return address;
}

/** The draws that `count` calls of `nextNormal` would give. */
export function fillNormalAt(address: usize, count: i32): void {
  const end = offset(address, count);
  for (; (address = drawCores(address, end)) < end; address += 8) store<f64>(address, normalFrom(load<u64>(address)));
}
