// Standard exponential draws in bulk, by a ziggurat like that of the normal draws.
import { fillBits, nextBits, nextUnit, unitFrom, unitPair } from "./generator";
import { get, put } from "./vector";

const LAYERS = 1024;
/** Where the tail begins, and the area of each layer, for which 1,024 layers close exactly at zero. */
const TAIL: f64 = 9.256164544265545;
const AREA: f64 = 0.00097967899066202;

const WIDTHS = memory.data((LAYERS + 1) * 8, 16);
const HEIGHTS = memory.data((LAYERS + 1) * 8, 16);

function buildLayers(): void {
  put(HEIGHTS, 1, Math.exp(-TAIL));
  put(WIDTHS, 0, TAIL + 1);
  put(WIDTHS, 1, TAIL);
  for (let layer = 2; layer < LAYERS; layer++) {
    put(HEIGHTS, layer, get(HEIGHTS, layer - 1) + AREA / get(WIDTHS, layer - 1));
    put(WIDTHS, layer, -Math.log(get(HEIGHTS, layer)));
  }
  put(HEIGHTS, LAYERS, 1);
}

/** Turns a word into a draw, taking more words in the 0.6% of cases that fall outside a layer's core. */
function exponentialFrom(bits: u64): f64 {
  while (true) {
    const layer = (<i32>bits) & (LAYERS - 1);
    const x = unitFrom(bits) * get(WIDTHS, layer);
    if (x < get(WIDTHS, layer + 1)) return x;
    if (layer == 0) return TAIL - Math.log(nextUnit());
    const bottom = get(HEIGHTS, layer);
    if (bottom + nextUnit() * (get(HEIGHTS, layer + 1) - bottom) < Math.exp(-x)) return x;
    bits = nextBits();
  }
}

/** Converts pairs of words up to the first that falls outside a core, and returns its address. It calls nothing. */
function convertCores(address: usize, end: usize): usize {
  for (; address < end; address += 16) {
    const first = v128.load((<usize>(load<u32>(address) & (LAYERS - 1))) << 3, WIDTHS);
    const second = v128.load((<usize>(load<u32>(address, 8) & (LAYERS - 1))) << 3, WIDTHS);
    const x = f64x2.mul(unitPair(v128.load(address)), v128.shuffle<f64>(first, second, 0, 2));
    if (i64x2.bitmask(f64x2.lt(x, v128.shuffle<f64>(first, second, 1, 3))) != 3) break;
    v128.store(address, x);
  }
  return address;
}

export function fillExponentialAt(address: usize, count: i32): void {
  if (get(HEIGHTS, LAYERS) == 0) buildLayers();
  const end = address + ((<usize>(count >> 1)) << 4);
  fillBits(address, count >> 1);
  for (; (address = convertCores(address, end)) < end; address += 16) {
    store<f64>(address, exponentialFrom(load<u64>(address)));
    store<f64>(address, exponentialFrom(load<u64>(address, 8)), 8);
  }
  if (count & 1) store<f64>(end, exponentialFrom(nextBits()));
}
