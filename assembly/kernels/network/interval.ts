// The loss of a mixture of Gaussians for one value that may be known only to lie in an interval, as a count or a
// censored value is. The outputs are the components' logits, then their means, then their log precisions.
import { all, expLanes, logLanes, plus, rowAt, softmax } from "./lanes";

// Φ(z) is taken as the logistic function of w(z) = z (A + B z² / (1 + z² / 64)), which is within 0.001 of it and has
// tails that single precision can hold.
const A: f32 = 1.5976;
const B: f32 = 0.0735;

// @ts-ignore: decorator
@inline function easing(z: v128): v128 {
  return f32x4.div(all(1), plus(all(1), f32x4.mul(z, z), all(1.0 / 64)));
}

// @ts-ignore: decorator
@inline function warp(z: v128, ease: v128): v128 {
  return f32x4.mul(z, plus(all(A), f32x4.mul(f32x4.mul(z, z), ease), all(B)));
}

// @ts-ignore: decorator
@inline function warpSlope(z: v128, ease: v128): v128 {
  return plus(all(A), f32x4.mul(f32x4.mul(f32x4.mul(z, z), ease), all(B)), plus(all(1), all(2), ease));
}

/** The targets are the interval's two ends, equal for a value that is known exactly. `scratch` has a row for each component. */
export function intervalLoss(outputs: usize, targets: usize, share: v128, slopes: usize, components: i32, scratch: usize): v128 {
  const low = v128.load(targets), high = v128.load(rowAt(targets, 1));
  const isWide = f32x4.gt(high, low);
  const zero = all(0), one = all(1);
  for (let k = 0; k < components; k++) {
    const mean = v128.load(rowAt(outputs, components + k));
    const logPrecision = f32x4.pmin(f32x4.pmax(v128.load(rowAt(outputs, 2 * components + k)), all(-8)), all(8));
    const precision = expLanes(logPrecision);
    const from = f32x4.mul(precision, f32x4.sub(low, mean));
    const square = f32x4.mul(from, from);
    let term = plus(f32x4.sub(logPrecision, all(0.91893853)), square, all(-0.5));
    let pull = from;
    let stretch = f32x4.sub(square, one);
    if (v128.any_true(isWide)) {
      const to = f32x4.mul(precision, f32x4.sub(high, mean));
      const easeFrom = easing(from), easeTo = easing(to);
      const a = warp(from, easeFrom), b = warp(to, easeTo);
      const smallA = expLanes(f32x4.neg(f32x4.abs(a))), smallB = expLanes(f32x4.neg(f32x4.abs(b)));
      const totalA = f32x4.add(one, smallA), totalB = f32x4.add(one, smallB);
      const ratio = expLanes(f32x4.sub(a, b));
      const gap = f32x4.pmax(f32x4.sub(one, ratio), all(1e-6));
      const mass = f32x4.add(
        f32x4.sub(f32x4.pmin(b, zero), f32x4.pmax(a, zero)),
        logLanes(f32x4.div(gap, f32x4.mul(totalA, totalB))),
      );
      const edge = f32x4.div(ratio, gap);
      const below = f32x4.div(v128.bitselect(one, smallA, f32x4.gt(a, zero)), totalA);
      const above = f32x4.div(v128.bitselect(smallB, one, f32x4.gt(b, zero)), totalB);
      const byFrom = f32x4.mul(f32x4.neg(f32x4.add(below, edge)), warpSlope(from, easeFrom));
      const byTo = f32x4.mul(f32x4.add(above, edge), warpSlope(to, easeTo));
      term = v128.bitselect(mass, term, isWide);
      pull = v128.bitselect(f32x4.neg(f32x4.add(byFrom, byTo)), pull, isWide);
      stretch = v128.bitselect(f32x4.neg(plus(f32x4.mul(byFrom, from), byTo, to)), stretch, isWide);
    }
    v128.store(rowAt(scratch, k), f32x4.add(v128.load(rowAt(outputs, k)), term));
    v128.store(rowAt(slopes, components + k), f32x4.neg(f32x4.mul(pull, precision)));
    v128.store(rowAt(slopes, 2 * components + k), stretch);
  }
  const loss = f32x4.sub(softmax(outputs, components, slopes), softmax(scratch, components, scratch));
  for (let k = 0; k < components; k++) {
    const responsibility = f32x4.mul(share, v128.load(rowAt(scratch, k)));
    v128.store(rowAt(slopes, k), f32x4.sub(f32x4.mul(share, v128.load(rowAt(slopes, k))), responsibility));
    for (let part = 1; part <= 2; part++) {
      const at = rowAt(slopes, part * components + k);
      v128.store(at, f32x4.mul(v128.load(at), responsibility));
    }
  }
  return loss;
}
