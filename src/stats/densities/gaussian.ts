import { whitenRows } from "../linear/frame.js";
import { logDeterminant } from "../linear/linalg.js";
import { Kernel } from "../numerics/kernel.js";
import { type Rows, rowOf } from "../numerics/rows.js";
import { LOG_2PI } from "../numerics/special.js";
import type { Random } from "../random/random.js";
import { cumulative, drawIndex } from "../samples/weighted.js";

interface GaussianExports {
  fittedLogDensity(table: number, rows: number, size: number, point: number): number;
  mixtureLogSums(
    points: number,
    count: number,
    size: number,
    centres: number,
    logWeights: number,
    centreCount: number,
    out: number,
  ): void;
}

const kernel: Kernel<GaussianExports> = new Kernel("gaussian");

/** The log density at `point` of the Gaussian with the sample's mean and covariance. NaN if that is singular. */
export function fittedGaussianLogDensity(sample: Rows, point: Float64Array): number {
  return kernel.call((exports, heap) =>
    exports.fittedLogDensity(heap.put(sample.values), sample.count, sample.width, heap.put(point)),
  );
}

/** Gaussians that share one covariance, given by its lower Cholesky factor. */
export interface MixtureSpec {
  centres: Rows;
  weights: Float64Array;
  factor: Float64Array;
}

export class GaussianMixture {
  private readonly totals: Float64Array;
  private whitened?: { centres: Float64Array; logWeights: Float64Array };

  constructor(private readonly spec: MixtureSpec) {
    this.totals = cumulative(spec.weights);
  }

  sample(random: Random, out: Float64Array): void {
    const { centres, factor } = this.spec;
    const size = centres.width;
    const start = drawIndex(this.totals, random.uniform()) * size;
    for (let j = 0; j < size; j++) out[j] = centres.values[start + j];
    for (let j = 0; j < size; j++) {
      const noise = random.normal();
      for (let i = j; i < size; i++) out[i] += factor[i * size + j] * noise;
    }
  }

  logDensities(points: Rows): Float64Array {
    const { centres, logWeights } = (this.whitened ??= this.whitenCentres());
    const constant = -0.5 * points.width * LOG_2PI - logDeterminant(this.spec.factor);
    const { values, count, width } = this.whiten(points);
    return kernel.call((exports, heap) => {
      const out = heap.room(count);
      exports.mixtureLogSums(
        heap.put(values),
        count,
        width,
        heap.put(centres),
        heap.put(logWeights),
        logWeights.length,
        out,
      );
      return heap.take(out, count).map((value) => value + constant);
    });
  }

  private whiten(points: Rows): Rows {
    return whitenRows({ centre: rowOf(this.spec.centres, 0), factor: this.spec.factor }, points);
  }

  /** By coordinate, and padded to an even count with a centre of no weight, as the kernel wants them. */
  private whitenCentres(): { centres: Float64Array; logWeights: Float64Array } {
    const { values, count, width } = this.whiten(this.spec.centres);
    const padded = count + (count % 2);
    const centres = new Float64Array(padded * width);
    const logWeights = new Float64Array(padded).fill(-Infinity);
    for (let i = 0; i < count; i++) {
      logWeights[i] = Math.log(this.spec.weights[i]);
      for (let j = 0; j < width; j++) centres[j * padded + i] = values[i * width + j];
    }
    return { centres, logWeights };
  }
}
