// Poisson draws for many means at once. A wrongly guessed branch costs as much as a draw, so the means are sorted into
// their cases, and the large ones given their first try, with none.
import { HUGE, SMALL_MEAN, invertPoisson, nextPoisson } from "./counts";
import { fillBits, unitPair } from "./generator";
import { addProduct, constant, expPair, logGamma, logPairOfNormal } from "./math";
import { copy, get, getPair, offset, put, putPair } from "./vector";

const RUN = 128;
const MEANS = memory.data(8 * RUN, 16);
const UNITS = memory.data(8 * RUN, 16);
const SECOND_UNITS = memory.data(8 * RUN, 16);
/** Lists of places in a run. */
const SMALL = memory.data(RUN + 1);
const LARGE = memory.data(RUN + 1);
const DOUBTFUL = memory.data(RUN + 1);
const LEFT = memory.data(RUN + 1);

/** The places in `VALUES`. All but the first and last lines are Hörmann's. */
const enum Constant {
  One, Two, Half, Small, Huge,
  BBase, BSlope, ABase, ASlope, Shift,
  ScaleBase, ScaleAbove, ScaleBelow, SqueezeEdge, SqueezeTop, SqueezeRoom,
  Series, Tabulated = Series + 4, Rounder,
}
const VALUES: StaticArray<f64> = [
  1, 2, 0.5, SMALL_MEAN, HUGE,
  0.931, 2.53, -0.059, 0.02483, 0.43,
  1.1239, 1.1328, 3.4, 0.07, 0.9277, 3.6224,
  0.9189385332046727, 1.0 / 12, -1.0 / 360, 1.0 / 1260, 32, 4503599627370496.0,
];
const CONSTANTS = memory.data(16 * (Constant.Rounder + 1), 16);
/** What three terms of Stirling's series leave out of log Γ(x), for x below 32. */
const REMAINDERS = memory.data(8 * 33, 8);

// @ts-ignore: decorator
@inline function c(name: i32): v128 {
  return constant(CONSTANTS, name);
}

/** log Γ(x) - (x - ½) log x + x, given 1 / x. */
// @ts-ignore: decorator
@inline function stirling(inverse: v128): v128 {
  const y = f64x2.mul(inverse, inverse);
  const series = addProduct(c(Constant.Series + 1), y, addProduct(c(Constant.Series + 2), y, c(Constant.Series + 3)));
  return addProduct(c(Constant.Series), inverse, series);
}

function buildTables(): void {
  for (let i = 0; i < VALUES.length; i++) putPair(CONSTANTS, 2 * i, f64x2.splat(VALUES[i]));
  for (let x = 1.0; x < 32; x++)
    put(REMAINDERS, <i32>x, logGamma(x) - (x - 0.5) * Math.log(x) + x - f64x2.extract_lane(stirling(f64x2.splat(1 / x)), 0));
}

// @ts-ignore: decorator
@inline function gather(table: usize, first: i32, second: i32): v128 {
  return v128.load64_lane(offset(table, second), v128.load64_zero(offset(table, first)), 1);
}

/** Where the two places are one, the first lane wins. */
// @ts-ignore: decorator
@inline function scatter(table: usize, first: i32, second: i32, values: v128): void {
  v128.store64_lane(offset(table, second), values, 1);
  v128.store64_lane(offset(table, first), values, 0);
}

/** Pads a list to whole pairs by repeating its last place. */
// @ts-ignore: decorator
@inline function pad(end: usize): void {
  store<u8>(end, load<u8>(end - 1));
}

/** Adds to a list those of two places whose bits are set. A place that only pads a pair is left out. */
// @ts-ignore: decorator
@inline function append(end: usize, first: i32, second: i32, bits: i32): usize {
  store<u8>(end, first);
  store<u8>((end += bits & 1), second);
  return end + ((bits >> 1) & (<i32>(first != second)));
}

/**
 * One proposal of the transformed rejection of `nextPoisson` for each large mean. Those outside the squeeze are listed
 * as doubtful, with √mean times their height under the hat.
 */
function proposeLarge(out: usize, end: usize): usize {
  let doubtful = DOUBTFUL;
  fillBits(SECOND_UNITS, <i32>(end - LARGE + 1) >> 1);
  pad(end);
  for (let at = LARGE, bits = SECOND_UNITS; at < end; at += 2, bits += 16) {
    const i = <i32>load<u8>(at);
    const j = <i32>load<u8>(at, 1);
    const mean = gather(MEANS, i, j);
    const u = f64x2.sub(gather(UNITS, i, j), c(Constant.Half));
    const v = unitPair(v128.load(bits));
    const root = f64x2.sqrt(mean);
    const b = addProduct(c(Constant.BBase), c(Constant.BSlope), root);
    const edge = f64x2.sub(c(Constant.Half), f64x2.abs(u));
    const bend = f64x2.div(addProduct(c(Constant.ABase), c(Constant.ASlope), b), edge);
    scatter(out, i, j, f64x2.floor(addProduct(f64x2.add(mean, c(Constant.Shift)), f64x2.add(f64x2.add(bend, bend), b), u)));
    const below = f64x2.sub(b, c(Constant.ScaleBelow));
    const above = f64x2.mul(addProduct(c(Constant.ScaleAbove), c(Constant.ScaleBase), below), f64x2.mul(f64x2.mul(root, v), edge));
    scatter(UNITS, i, j, f64x2.div(above, f64x2.mul(addProduct(bend, b, edge), below)));
    const room = f64x2.mul(f64x2.sub(c(Constant.SqueezeTop), v), f64x2.sub(b, c(Constant.Two)));
    const isOutside = v128.or(f64x2.lt(edge, c(Constant.SqueezeEdge)), f64x2.lt(room, c(Constant.SqueezeRoom)));
    doubtful = append(doubtful, i, j, i64x2.bitmask(isOutside));
  }
  return doubtful;
}

/** The full test of the doubtful proposals. Lists those that it rejects after `left`. */
function testLarge(out: usize, end: usize, left: usize): usize {
  pad(end);
  for (let at = DOUBTFUL; at < end; at += 2) {
    const i = <i32>load<u8>(at);
    const j = <i32>load<u8>(at, 1);
    const mean = gather(MEANS, i, j);
    // With x = k + 1, log(√mean × the mass of k) = (x - ½) log(mean / x) + x - mean - stirling.
    const next = f64x2.add(gather(out, i, j), c(Constant.One));
    const x = f64x2.pmax(next, c(Constant.One));
    const inverse = f64x2.div(c(Constant.One), x);
    const rows = f64x2.add(f64x2.pmin(x, c(Constant.Tabulated)), c(Constant.Rounder));
    const rest = f64x2.add(stirling(inverse), gather(REMAINDERS, i32x4.extract_lane(rows, 0), i32x4.extract_lane(rows, 2)));
    const logMass = addProduct(f64x2.sub(f64x2.sub(x, mean), rest), f64x2.sub(x, c(Constant.Half)), logPairOfNormal(f64x2.mul(mean, inverse)));
    const isRejected = v128.or(f64x2.gt(logPairOfNormal(gather(UNITS, i, j)), logMass), f64x2.ne(next, x));
    left = append(left, i, j, i64x2.bitmask(isRejected));
  }
  return left;
}

function drawSmall(out: usize, end: usize): void {
  pad(end);
  for (let at = SMALL; at < end; at += 2) {
    scatter(out, load<u8>(at), load<u8>(at, 1), expPair(f64x2.neg(gather(MEANS, load<u8>(at), load<u8>(at, 1)))));
  }
  for (let at = SMALL; at < end; at++) {
    const i = <i32>load<u8>(at);
    put(out, i, invertPoisson(get(MEANS, i), get(out, i), get(UNITS, i)));
  }
}

function drawRun(out: usize, count: i32): void {
  copy(MEANS, out, count);
  if (count & 1) put(MEANS, count, 0);
  memory.fill(out, 0, (<usize>count) << 3);
  fillBits(UNITS, (count + 1) >> 1);
  let small = SMALL;
  let large = LARGE;
  let left = LEFT;
  for (let i = 0; i < count; i += 2) {
    const mean = getPair(MEANS, i);
    const u = unitPair(getPair(UNITS, i));
    putPair(UNITS, i, u);
    const usual = i64x2.bitmask(v128.and(f64x2.ge(mean, f64x2.splat(0)), f64x2.le(mean, c(Constant.Huge))));
    const isLarge = usual & i64x2.bitmask(f64x2.ge(mean, c(Constant.Small)));
    // 1 - mean is a lower bound on the chance of zero.
    const isSmall = (usual ^ isLarge) & i64x2.bitmask(f64x2.gt(u, f64x2.sub(c(Constant.One), mean)));
    small = append(small, i, i + 1, isSmall);
    large = append(large, i, i + 1, isLarge);
    if (usual != 3) left = append(left, i, i + 1, usual ^ 3);
  }
  const doubtful = large > LARGE ? proposeLarge(out, large) : DOUBTFUL;
  if (doubtful > DOUBTFUL) left = testLarge(out, doubtful, left);
  if (small > SMALL) drawSmall(out, small);
  for (let at = LEFT; at < left; at++) put(out, load<u8>(at), nextPoisson(get(MEANS, load<u8>(at))));
}

/** Replaces each mean by a draw. */
export function poissonEachAt(address: usize, count: i32): void {
  if (get(CONSTANTS, 0) == 0) buildTables();
  for (; count > 0; count -= RUN, address += 8 * RUN) drawRun(address, min(count, RUN));
}
