import { Vector, addLanes, get, getPair, offset, put, putPair } from "./vector";

// V8 builds a vector literal from general registers each time it is used. A load is several times cheaper, so the
// constants of the hot loops stand in memory, each twice.
const EXP = memory.data<f64>([
  -746, -746,
  710, 710,
  1.4426950408889634, 1.4426950408889634,
  // Adding 1.5 × 2^52 rounds to an integer, which with its bias of 2,046 is left in the low bits.
  6755399441057790.0, 6755399441057790.0,
  // ln 2 in two parts, the first with so few bits that its multiples are exact.
  6.9314718036912381649e-1, 6.9314718036912381649e-1,
  1.90821492927058770002e-10, 1.90821492927058770002e-10,
  1, 1,
], 16);

/** 1/2!, 1/3!, … 1/13!. */
const EXP_SERIES = memory.data(12 * 16, 16);
/** 2/3, 2/5, … 2/21. */
const LOG_SERIES = memory.data(10 * 16, 16);
for (let k = 2, factorial = 2.0; k < 14; factorial *= ++k) putPair(EXP_SERIES, 2 * k - 4, f64x2.splat(1 / factorial));
for (let k = 0; k < 10; k++) putPair(LOG_SERIES, 2 * k, f64x2.splat(2.0 / (2 * k + 3)));

const LOG = memory.data<u64>([
  // The bits of 1 less those of √½, the bits of √½, and the mask of a mantissa.
  0x00095f619980c433, 0x00095f619980c433,
  0x3fe6a09e667f3bcd, 0x3fe6a09e667f3bcd,
  0x000fffffffffffff, 0x000fffffffffffff,
  // 2^52, and 2^52 + 1,023.
  0x4330000000000000, 0x4330000000000000,
  0x43300000000003ff, 0x43300000000003ff,
  // The least normal double, and infinity.
  0x0010000000000000, 0x0010000000000000,
  0x7ff0000000000000, 0x7ff0000000000000,
], 16);

/** a + b x in each lane. Never fused, so every machine rounds alike. */
// @ts-ignore: decorator
@inline export function addProduct(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}

/** Entry `index` of a table of constants. */
// @ts-ignore: decorator
@inline export function constant(table: usize, index: usize): v128 {
  return v128.load(table + 16 * index);
}

/** c₀ + c₁ x + c₂ x² + c₃ x³, with the coefficients from `first` in a table. */
// @ts-ignore: decorator
@inline function cubic(table: usize, first: usize, x: v128, square: v128): v128 {
  const low = addProduct(constant(table, first), x, constant(table, first + 1));
  return addProduct(low, square, addProduct(constant(table, first + 2), x, constant(table, first + 3)));
}

/** exp of two lanes: x = k ln 2 + r, then the Taylor series of degree 13 in r by Estrin's scheme. */
// @ts-ignore: decorator
@inline export function expPair(input: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(input, constant(EXP, 0)), constant(EXP, 1));
  const rounder = constant(EXP, 3);
  const biased = addProduct(rounder, x, constant(EXP, 2));
  const k = f64x2.sub(rounder, biased);
  const r = addProduct(addProduct(x, k, constant(EXP, 4)), k, constant(EXP, 5));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const high = addProduct(cubic(EXP_SERIES, 4, r, r2), cubic(EXP_SERIES, 8, r, r2), r4);
  const series = f64x2.add(constant(EXP, 6), addProduct(r, addProduct(cubic(EXP_SERIES, 0, r, r2), high, r4), r2));
  // 2^k is applied in two halves, so that overflow and subnormal results round as they should.
  const half = i64x2.shr_u(biased, 1);
  // A product that underflows takes several times as long, so a result that is sure to be zero is made so directly.
  const second = v128.and(i64x2.shl(i64x2.sub(biased, half), 52), f64x2.gt(x, constant(EXP, 0)));
  return f64x2.mul(f64x2.mul(series, i64x2.shl(half, 52)), second);
}

/** log of two positive, finite, normal lanes: x = 2^k m with m near 1, and log m = 2 atanh((m - 1) / (m + 1)). */
// @ts-ignore: decorator
@inline export function logPairOfNormal(x: v128): v128 {
  const moved = i64x2.add(x, constant(LOG, 0));
  const k = f64x2.sub(v128.or(i64x2.shr_u(moved, 52), constant(LOG, 3)), constant(LOG, 4));
  const m = i64x2.add(v128.and(moved, constant(LOG, 2)), constant(LOG, 1));
  const one = constant(EXP, 6);
  const f = f64x2.sub(m, one);
  const s = f64x2.div(f, f64x2.add(m, one));
  const z = f64x2.mul(s, s);
  const z2 = f64x2.mul(z, z);
  const z4 = f64x2.mul(z2, z2);
  const last = addProduct(constant(LOG_SERIES, 8), z, constant(LOG_SERIES, 9));
  const tail = f64x2.mul(z, addProduct(cubic(LOG_SERIES, 0, z, z2), addProduct(cubic(LOG_SERIES, 4, z, z2), last, z4), z4));
  // 2s = f - s f, which keeps the leading term exact.
  const small = addProduct(f64x2.mul(s, f64x2.sub(tail, f)), k, constant(EXP, 5));
  return addProduct(f64x2.add(f, small), k, constant(EXP, 4));
}

/** log of two lanes of any value. */
// @ts-ignore: decorator
@inline export function logPair(x: v128): v128 {
  return i64x2.bitmask(isNormalPair(x)) == 3 ? logPairOfNormal(x) : logPairOfAny(x);
}

// @ts-ignore: decorator
@inline function isNormalPair(x: v128): v128 {
  return v128.and(f64x2.ge(x, constant(LOG, 5)), f64x2.lt(x, constant(LOG, 6)));
}

// @ts-ignore: decorator
@inline function logPairOfAny(x: v128): v128 {
  const tiny = f64x2.lt(x, constant(LOG, 5));
  const scaled = v128.bitselect(f64x2.mul(x, f64x2.splat(18014398509481984.0)), x, tiny);
  const value = f64x2.sub(logPairOfNormal(scaled), v128.and(tiny, f64x2.splat(54 * Math.LN2)));
  const positive = v128.and(f64x2.gt(x, f64x2.splat(0)), f64x2.lt(x, f64x2.splat(Infinity)));
  // The square root is NaN below zero and keeps +Infinity, as the logarithm does.
  const special = v128.bitselect(f64x2.splat(-Infinity), f64x2.sqrt(x), f64x2.eq(x, f64x2.splat(0)));
  return v128.bitselect(value, special, positive);
}

/** Replaces each element by its exponential. */
export function expAll(x: Vector): void {
  const address = x.address;
  const n = x.length;
  let i = 0;
  // Two pairs at a time give the processor independent work while each series waits on itself.
  for (; i + 3 < n; i += 4) {
    const first = expPair(getPair(address, i));
    putPair(address, i + 2, expPair(getPair(address, i + 2)));
    putPair(address, i, first);
  }
  if (n & 2) putPair(address, i, expPair(getPair(address, i)));
  if (n & 1) put(address, n - 1, f64x2.extract_lane(expPair(f64x2.splat(get(address, n - 1))), 0));
}

/** Replaces each element by its natural logarithm. */
export function logAll(x: Vector): void {
  const address = x.address;
  const n = x.length;
  let i = 0;
  for (; i + 3 < n; i += 4) {
    const first = getPair(address, i);
    const second = getPair(address, i + 2);
    if (i64x2.bitmask(v128.and(isNormalPair(first), isNormalPair(second))) != 3) break;
    putPair(address, i, logPairOfNormal(first));
    putPair(address, i + 2, logPairOfNormal(second));
  }
  for (; i + 1 < n; i += 2) putPair(address, i, logPair(getPair(address, i)));
  if (n & 1) put(address, n - 1, f64x2.extract_lane(logPair(f64x2.splat(get(address, n - 1))), 0));
}

/** Replaces each element x by `intercept + slope × x`. */
export function rescale(x: Vector, intercept: f64, slope: f64): void {
  const address = x.address;
  const n = x.length;
  const intercepts = f64x2.splat(intercept);
  const slopes = f64x2.splat(slope);
  const end = offset(address, n);
  let at = address;
  for (; at + 32 <= end; at += 32) {
    v128.store(at, addProduct(intercepts, slopes, v128.load(at)));
    v128.store(at, addProduct(intercepts, slopes, v128.load(at, 16)), 16);
  }
  for (; at < end; at += 8) store<f64>(at, intercept + slope * load<f64>(at));
}

/** Σ aᵢ bᵢ over `n` doubles at two addresses. */
export function dotAt(a: usize, b: usize, n: i32): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const end = a + ((<usize>n) << 3);
  for (; a + 64 <= end; a += 64, b += 64) {
    s0 = addProduct(s0, v128.load(a), v128.load(b));
    s1 = addProduct(s1, v128.load(a, 16), v128.load(b, 16));
    s2 = addProduct(s2, v128.load(a, 32), v128.load(b, 32));
    s3 = addProduct(s3, v128.load(a, 48), v128.load(b, 48));
  }
  let total = addLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; a < end; a += 8, b += 8) total += load<f64>(a) * load<f64>(b);
  return total;
}

/** y += factor × x over `n` doubles at two addresses. */
export function addScaledAt(y: usize, factor: f64, x: usize, n: i32): void {
  const lanes = f64x2.splat(factor);
  const end = y + ((<usize>n) << 3);
  for (; y + 32 <= end; y += 32, x += 32) {
    v128.store(y, addProduct(v128.load(y), lanes, v128.load(x)));
    v128.store(y, addProduct(v128.load(y, 16), lanes, v128.load(x, 16)), 16);
  }
  for (; y < end; y += 8, x += 8) store<f64>(y, load<f64>(y) + factor * load<f64>(x));
}

export function dot(a: Vector, b: Vector): f64 {
  if (a.length != b.length) abort("dot needs two vectors of one length");
  return dotAt(a.address, b.address, a.length);
}

const TABULATED = 256;
const LOG_FACTORIALS = memory.data(TABULATED * 8, 8);
for (let k = 2; k < TABULATED; k++) put(LOG_FACTORIALS, k, get(LOG_FACTORIALS, k - 1) + Math.log(k));

/** log Γ(x) for x > 0, by Stirling's series after shifting x past 12. */
export function logGamma(x: f64): f64 {
  if (!(x > 0)) return NaN;
  let product = 1.0;
  for (; x < 12; x += 1) product *= x;
  const y = 1 / (x * x);
  const series = (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y / 1188)))) / x;
  const value = (x - 0.5) * Math.log(x) - x + 0.9189385332046727 + series;
  return product == 1 ? value : value - Math.log(product);
}

/** log k! for a whole number k ≥ 0. */
export function logFactorial(k: f64): f64 {
  return k >= 0 && k < TABULATED ? get(LOG_FACTORIALS, <i32>k) : logGamma(k + 1);
}
