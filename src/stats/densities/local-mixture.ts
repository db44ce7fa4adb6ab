import { whitenRows } from "../linear/frame.js";
import { Kernel } from "../numerics/kernel.js";
import { type Rows, mapRows, rowOf } from "../numerics/rows.js";
import { LOG_2PI } from "../numerics/special.js";
import type { Random } from "../random/random.js";
import { cumulative, drawIndex } from "../samples/weighted.js";

interface LocalExports {
  neighbourFactors(
    points: number,
    whitened: number,
    count: number,
    size: number,
    neighbours: number,
    scale: number,
    out: number,
  ): void;
  logDensities(points: number, count: number, size: number, table: number, pairs: number, out: number): void;
}

const kernel: Kernel<LocalExports> = new Kernel("local-mixture");

/** Gaussians that each have their own covariance: a row of `factors` is its lower Cholesky factor. */
export interface LocalMixtureSpec {
  centres: Rows;
  weights: Float64Array;
  factors: Rows;
}

/**
 * For each point, the factor of `scale` times the mean outer product of its gaps to its nearest `neighbours`.
 * `factor` is that of the points' overall spread. It judges nearness, and stands in where the neighbours span no volume.
 */
export function neighbourFactors(points: Rows, factor: Float64Array, neighbours: number, scale: number): Rows {
  const { values, count, width } = points;
  const whitened = whitenRows({ centre: rowOf(points, 0), factor }, points);
  const factors = mapRows(points, factor.length, () => factor);
  return kernel.call((exports, heap) => {
    const out = heap.put(factors.values);
    exports.neighbourFactors(heap.put(values), heap.put(whitened.values), count, width, neighbours, scale, out);
    return { ...factors, values: heap.take(out, factors.values.length) };
  });
}

export class LocalMixture {
  private readonly totals: Float64Array;
  private table?: Float64Array;

  constructor(private readonly spec: LocalMixtureSpec) {
    this.totals = cumulative(spec.weights);
  }

  sample(random: Random, out: Float64Array): void {
    const { centres, factors } = this.spec;
    const size = centres.width;
    const start = drawIndex(this.totals, random.uniform()) * size;
    for (let j = 0; j < size; j++) out[j] = centres.values[start + j];
    for (let j = 0; j < size; j++) {
      const noise = random.normal();
      for (let i = j; i < size; i++) out[i] += factors.values[(start + i) * size + j] * noise;
    }
  }

  logDensities({ values, count, width }: Rows): Float64Array {
    const table = (this.table ??= this.interleave());
    const pairs = Math.ceil(this.spec.centres.count / 2);
    return kernel.call((exports, heap) => {
      const out = heap.room(count);
      exports.logDensities(heap.put(values), count, width, heap.put(table), pairs, out);
      return heap.take(out, count);
    });
  }

  /** The kernel's table. An odd count is padded with a component of no weight. */
  private interleave(): Float64Array {
    const { centres, weights, factors } = this.spec;
    const { count, width: size } = centres;
    const entries = 1 + (size * (size + 3)) / 2;
    const table = new Float64Array(2 * Math.ceil(count / 2) * entries);
    if (count % 2 === 1) table[(count - 1) * entries + 1] = -Infinity;
    for (let i = 0; i < count; i++) {
      const factor = rowOf(factors, i);
      const first = (i - (i % 2)) * entries + (i % 2);
      let at = first;
      table[first] = Math.log(weights[i]) - 0.5 * size * LOG_2PI;
      for (let a = 0; a < size; a++) {
        table[(at += 2)] = centres.values[i * size + a];
        for (let b = 0; b < a; b++) table[(at += 2)] = factor[a * size + b];
        table[(at += 2)] = 1 / factor[a * size + a];
        table[first] += Math.log(table[at]);
      }
    }
    return table;
  }
}
