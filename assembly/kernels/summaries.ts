// The library of summaries, applied to a batch of simulations from any kind of model.
import { mark, release } from "../sdk/arena";
import { median, quantiles, sort } from "../sdk/order";
import * as stats from "../sdk/summaries";
import { Vector, addLanes, copy, get, offset } from "../sdk/vector";

export { allocate, mark, release } from "../sdk/arena";

/** In the order of `STATISTICS` in src/stats/summaries.ts. */
enum Statistic {
  Identity,
  Sorted,
  Mean,
  Sd,
  Variance,
  Median,
  Mad,
  Min,
  Max,
  Skewness,
  Kurtosis,
  Zeros,
  Count,
  Quantiles,
  Moments,
  Autocorrelation,
  Autocovariance,
  LaggedProduct,
}

function append(x: Vector, out: Vector): void {
  const count = min(x.length, out.capacity - out.length);
  copy(offset(out.address, out.length), x.address, count);
  out.length += count;
}

function apply(statistic: Statistic, settings: Vector, x: Vector, out: Vector): void {
  switch (statistic) {
    case Statistic.Sorted: {
      const sorted = x.clone();
      sort(sorted);
      return append(sorted, out);
    }
    case Statistic.Mean: return out.push(stats.mean(x));
    case Statistic.Sd: return out.push(stats.sd(x));
    case Statistic.Variance: return out.push(stats.variance(x));
    case Statistic.Median: return out.push(median(x.clone()));
    case Statistic.Mad: return out.push(stats.mad(x.clone()));
    case Statistic.Min: return out.push(stats.minimum(x));
    case Statistic.Max: return out.push(stats.maximum(x));
    case Statistic.Skewness: return out.push(stats.standardisedMoment(x, 3));
    case Statistic.Kurtosis: return out.push(stats.standardisedMoment(x, 4));
    case Statistic.Zeros: return out.push(stats.countZeros(x));
    case Statistic.Count: return out.push(x.length);
    case Statistic.Quantiles: return quantiles(x.clone(), settings, out);
  }
  for (let i = 0; i < settings.length; i++) {
    const setting = <i32>get(settings.address, i);
    if (statistic == Statistic.Moments) out.push(stats.moment(x, setting));
    else if (statistic == Statistic.Autocorrelation) out.push(stats.autocorrelation(x, setting));
    else if (statistic == Statistic.Autocovariance) out.push(stats.autocovariance(x, setting));
    else out.push(stats.meanLaggedProduct(x, setting));
  }
}

/**
 * Writes one statistic of each column of each simulation, at most `room` values, to rows `width` apart.
 * A simulation whose length is negative has failed, and gives NaN.
 */
export function summarize(
  statistic: i32,
  settingsAt: usize,
  settingsCount: i32,
  data: usize,
  stride: i32,
  lengths: usize,
  count: i32,
  columns: i32,
  outAt: usize,
  room: i32,
  width: i32,
): void {
  const settings = Vector.at(settingsAt, settingsCount);
  const table = Vector.at(0, 0);
  const out = Vector.at(0, 0);
  // Some statistics copy their data. Short copies are freed many at a time.
  const rowsAtOnce = max(1, <i32>(1024 / max(stride, 1)));
  let start = mark();
  for (let i = 0, left = rowsAtOnce; i < count; i++) {
    const length = load<i32>(lengths + 4 * i);
    table.point(offset(data, i * stride), length, length);
    out.point(offset(outAt, i * width), 0, room);
    if (length >= 0) {
      if (statistic == Statistic.Identity) append(table, out);
      else if (columns == 1) apply(statistic, settings, table, out);
      else for (let j = 0; j < columns; j++) apply(statistic, settings, stats.column(table, columns, j), out);
    }
    while (out.length < room) out.push(NaN);
    if (--left > 0) continue;
    release(start);
    start = mark();
    left = rowsAtOnce;
  }
}

/** One sum clears most batches whole. */
function isSurelyFinite(address: usize, count: i32): bool {
  const end = offset(address, count);
  let total = f64x2.splat(0);
  for (; address + 128 <= end; address += 128) {
    const low = f64x2.add(f64x2.add(v128.load(address), v128.load(address, 16)), f64x2.add(v128.load(address, 32), v128.load(address, 48)));
    const high = f64x2.add(f64x2.add(v128.load(address, 64), v128.load(address, 80)), f64x2.add(v128.load(address, 96), v128.load(address, 112)));
    total = f64x2.add(total, f64x2.add(low, high));
  }
  return isFinite(addLanes(total) + stats.sumAt(address, <i32>((end - address) >> 3)));
}

/** Sets to -1 the length of each simulation that holds a NaN or an infinity. */
export function markFailures(data: usize, stride: i32, lengths: usize, count: i32): void {
  if (isSurelyFinite(data, count * stride)) return;
  for (let i = 0; i < count; i++) {
    const row = offset(data, i * stride);
    const length = load<i32>(lengths + 4 * i);
    if (isFinite(stats.sumAt(row, max(length, 0)))) continue;
    // Finite values can overflow their sum, so each is looked at.
    for (let k = 0; k < length; k++) if (!isFinite(get(row, k))) store<i32>(lengths + 4 * i, -1);
  }
}
