// Losses of four examples at once. Each returns minus the log likelihood of the targets, and writes to `slopes` its
// derivative in each output, times the example's `share` of the batch.
import { ROW, all, expLanes, logLanes, plus, rowAt, softmax } from "./lanes";

/** One output, the log odds of the label 1. */
export function logisticLoss(outputs: usize, targets: usize, share: v128, slopes: usize): v128 {
  const odds = v128.load(outputs);
  const label = v128.load(targets);
  const small = expLanes(f32x4.neg(f32x4.abs(odds)));
  const total = f32x4.add(all(1), small);
  const chance = f32x4.div(v128.bitselect(all(1), small, f32x4.gt(odds, all(0))), total);
  v128.store(slopes, f32x4.mul(share, f32x4.sub(chance, label)));
  return f32x4.add(f32x4.sub(f32x4.pmax(odds, all(0)), f32x4.mul(label, odds)), logLanes(total));
}

/** An output for each class. The target is the number of the right one. */
export function softmaxLoss(outputs: usize, targets: usize, share: v128, slopes: usize, classes: i32): v128 {
  const label = v128.load(targets);
  let loss = softmax(outputs, classes, slopes);
  for (let k = 0; k < classes; k++) {
    const right = f32x4.eq(label, all(<f32>k));
    const at = rowAt(slopes, k);
    loss = f32x4.sub(loss, v128.and(right, v128.load(rowAt(outputs, k))));
    v128.store(at, f32x4.mul(share, f32x4.sub(v128.load(at), v128.and(right, all(1)))));
  }
  return loss;
}

/**
 * A mixture of Gaussians. The outputs are a logit for each component, and then for each component its means m, its log
 * precisions a and the rows of a strictly lower triangle U. With r = y - m, zᵢ = exp(aᵢ) (rᵢ + Σⱼ Uᵢⱼ rⱼ) is standard
 * normal. `scratch` has room for `components + size` rows.
 */
export function mixtureLoss(
  outputs: usize,
  targets: usize,
  share: v128,
  slopes: usize,
  components: i32,
  size: i32,
  scratch: usize,
): v128 {
  const each = (size * (size + 3)) / 2;
  const gaps = rowAt(scratch, components);
  for (let k = 0; k < components; k++) {
    const first = components + k * each;
    const logDensity = gaussianTerm(rowAt(outputs, first), targets, rowAt(slopes, first), size, gaps);
    v128.store(rowAt(scratch, k), f32x4.add(v128.load(rowAt(outputs, k)), logDensity));
  }
  const loss = f32x4.sub(softmax(outputs, components, slopes), softmax(scratch, components, scratch));
  for (let k = 0; k < components; k++) {
    const responsibility = f32x4.mul(share, v128.load(rowAt(scratch, k)));
    v128.store(rowAt(slopes, k), f32x4.sub(f32x4.mul(share, v128.load(rowAt(slopes, k))), responsibility));
    for (let at = rowAt(slopes, components + k * each), end = rowAt(at, each); at < end; at += ROW) {
      v128.store(at, f32x4.mul(v128.load(at), responsibility));
    }
  }
  return f32x4.add(loss, all(<f32>size * 0.91893853));
}

/** One component's log density without its constant. Writes the derivatives of minus that. */
function gaussianTerm(outputs: usize, targets: usize, slopes: usize, size: i32, gaps: usize): v128 {
  let total = all(0);
  let entry = 2 * <usize>size * ROW;
  for (let i = 0; i < size; i++) {
    let residual = f32x4.sub(v128.load(rowAt(targets, i)), v128.load(rowAt(outputs, i)));
    v128.store(rowAt(gaps, i), residual);
    for (let j = 0; j < i; j++) {
      residual = plus(residual, v128.load(rowAt(outputs + entry, j)), v128.load(rowAt(gaps, j)));
    }
    const logPrecision = f32x4.pmin(f32x4.pmax(v128.load(rowAt(outputs, size + i)), all(-30)), all(30));
    const precision = expLanes(logPrecision);
    const z = f32x4.mul(precision, residual);
    const square = f32x4.mul(z, z);
    total = plus(f32x4.add(total, logPrecision), square, all(-0.5));
    const pull = f32x4.mul(z, precision);
    v128.store(rowAt(slopes, i), f32x4.neg(pull));
    v128.store(rowAt(slopes, size + i), f32x4.sub(square, all(1)));
    for (let j = 0; j < i; j++, entry += ROW) {
      v128.store(slopes + entry, f32x4.mul(pull, v128.load(rowAt(gaps, j))));
      v128.store(rowAt(slopes, j), f32x4.sub(v128.load(rowAt(slopes, j)), f32x4.mul(pull, v128.load(outputs + entry))));
    }
  }
  return total;
}

/** Half the sum of the squared errors of `size` outputs. */
export function squaresLoss(outputs: usize, targets: usize, share: v128, slopes: usize, size: i32): v128 {
  let loss = all(0);
  for (let j = 0; j < size; j++) {
    const error = f32x4.sub(v128.load(rowAt(outputs, j)), v128.load(rowAt(targets, j)));
    v128.store(rowAt(slopes, j), f32x4.mul(share, error));
    loss = plus(loss, error, error);
  }
  return f32x4.mul(loss, all(0.5));
}
