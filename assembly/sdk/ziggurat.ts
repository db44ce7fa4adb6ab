// Standard normal draws (Marsaglia and Tsang, "The ziggurat method for generating random variables").
// The layer comes from the low bits of a word and the position from its high bits, so the two are independent.
import { LANES, laneOutput, nextBits, nextUnit, prepareLanes, rotateLanes } from "./generator";
import { constant } from "./math";
import { get, put } from "./vector";

const LAYERS = 1024;
/** Where the tail begins, and the area of each layer, for which 1,024 layers close exactly at the mode. */
const TAIL: f64 = 4.038849846109505;
const AREA: f64 = 0.0012263246463530852;

const WIDTHS = memory.data((LAYERS + 1) * 8, 16);
const HEIGHTS = memory.data((LAYERS + 1) * 8, 16);

put(HEIGHTS, 1, Math.exp(-0.5 * TAIL * TAIL));
put(WIDTHS, 0, AREA / get(HEIGHTS, 1));
put(WIDTHS, 1, TAIL);
for (let layer = 2; layer < LAYERS; layer++) {
  put(HEIGHTS, layer, get(HEIGHTS, layer - 1) + AREA / get(WIDTHS, layer - 1));
  put(WIDTHS, layer, Math.sqrt(-2 * Math.log(get(HEIGHTS, layer))));
}
put(HEIGHTS, LAYERS, 1);

// @ts-ignore: decorator
@inline function position(bits: u64, layer: i32): f64 {
  return (reinterpret<f64>((bits >> 12) | 0x4000000000000000) - 3) * get(WIDTHS, layer);
}

/** Turns a word into a draw, taking more words in the 0.4% of cases that fall outside a layer's core. */
function normalFrom(bits: u64): f64 {
  while (true) {
    const layer = (<i32>bits) & (LAYERS - 1);
    const z = position(bits, layer);
    if (Math.abs(z) < get(WIDTHS, layer + 1)) return z;
    if (layer == 0) return copysign<f64>(tailDraw(), z);
    const bottom = get(HEIGHTS, layer);
    if (bottom + nextUnit() * (get(HEIGHTS, layer + 1) - bottom) < Math.exp(-0.5 * z * z)) return z;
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
  const layer = (<i32>bits) & (LAYERS - 1);
  const z = position(bits, layer);
  return Math.abs(z) < get(WIDTHS, layer + 1) ? z : normalFrom(bits);
}

/** The bits of 2 and of 3, and the mask that drops a sign. */
const BITS = memory.data<u64>([
  0x4000000000000000, 0x4000000000000000,
  0x4008000000000000, 0x4008000000000000,
  0x7fffffffffffffff, 0x7fffffffffffffff,
], 16);

/** Pairs are drawn in runs of at most this many, which bounds the list of those left for the slow path. */
const RUN = 256;
const LEFT = memory.data(4 * RUN, 16);

/**
 * Draws pairs, and returns the end of the list of those that fell outside a core and still hold their bits.
 * It calls nothing, so its values stay in registers, and the conversion runs while the generator waits on itself.
 */
function drawCores(address: usize, end: usize): usize {
  let left = LEFT;
  let s0 = v128.load(LANES);
  let s1 = v128.load(LANES, 16);
  let s2 = v128.load(LANES, 32);
  let s3 = v128.load(LANES, 48);
  for (; address < end; address += 16) {
    const bits = laneOutput(s0, s3);
    const crossed = v128.xor(s3, s1);
    const mixed = v128.xor(s2, s0);
    s2 = v128.xor(mixed, i64x2.shl(s1, 17));
    s1 = v128.xor(s1, mixed);
    s0 = v128.xor(s0, crossed);
    s3 = rotateLanes(crossed, 45);

    v128.store(address, bits);
    const first = v128.load((<usize>(load<u32>(address) & (LAYERS - 1))) << 3, WIDTHS);
    const second = v128.load((<usize>(load<u32>(address, 8) & (LAYERS - 1))) << 3, WIDTHS);
    const spread = v128.or(i64x2.shr_u(bits, 12), constant(BITS, 0));
    const z = f64x2.mul(f64x2.sub(spread, constant(BITS, 1)), v128.shuffle<f64>(first, second, 0, 2));
    if (i64x2.bitmask(f64x2.lt(v128.and(z, constant(BITS, 2)), v128.shuffle<f64>(first, second, 1, 3))) == 3) {
      v128.store(address, z);
    } else {
      store<usize>(left, address);
      left += 4;
    }
  }
  v128.store(LANES, s0);
  v128.store(LANES, s1, 16);
  v128.store(LANES, s2, 32);
  v128.store(LANES, s3, 48);
  return left;
}

export function fillNormalAt(address: usize, count: i32): void {
  const end = address + ((<usize>(count >> 1)) << 4);
  prepareLanes();
  for (; address < end; address += 16 * RUN) {
    const last = drawCores(address, min<usize>(end, address + 16 * RUN));
    for (let left = LEFT; left < last; left += 4) {
      const pair = load<usize>(left);
      store<f64>(pair, normalFrom(load<u64>(pair)));
      store<f64>(pair, normalFrom(load<u64>(pair, 8)), 8);
    }
  }
  if (count & 1) store<f64>(end, nextNormal());
}
