// An earlier job's posterior as a joint prior: a mixture whose components are Gaussian in the continuous parameters, on
// their unbounded scales, and give each parameter of few values its own chances.
import { logDeterminant, multiplyLower } from "../linear/linalg.js";
import { LOG_2PI, logSumExp } from "../numerics/special.js";
import type { Random } from "../random/random.js";
import { cumulative, drawIndex } from "../samples/weighted.js";
import type { Support } from "./distributions.js";
import { type Link, linkFor } from "./links.js";

export interface LearnedComponent {
  weight: number;
  mean: Float64Array;
  /** The Cholesky factor of the covariance. */
  factor: Float64Array;
  /** For each parameter that has `choices`, the chance of each. */
  chances: Float64Array[];
}

export interface LearnedSpec {
  /** Those without `choices` come first. */
  parameters: { name: string; support: Support; choices: number[] | null }[];
  components: LearnedComponent[];
  /** The log density that 99% of the earlier draws exceed. Below it the mixture is a guess. */
  edge: number;
}

/** A point has the latent value of each continuous parameter, and then the index of each choice. */
export function componentDensity({ weight, mean, factor, chances }: LearnedComponent): (point: Float64Array) => number {
  const size = mean.length;
  const constant = Math.log(weight) - 0.5 * size * LOG_2PI - logDeterminant(factor);
  const white = new Float64Array(size);
  return (point) => {
    let total = constant;
    for (let i = 0; i < size; i++) {
      let rest = point[i] - mean[i];
      for (let j = 0; j < i; j++) rest -= factor[i * size + j] * white[j];
      white[i] = rest / factor[i * size + i];
      total -= 0.5 * white[i] ** 2;
    }
    for (let k = 0; k < chances.length; k++) total += Math.log(chances[k][point[size + k]] ?? 0);
    return total;
  };
}

export class Learned {
  private readonly links: Link[];
  private readonly terms: ((point: Float64Array) => number)[];
  private readonly totals: Float64Array;

  /** `places` are those of its parameters in θ. */
  constructor(
    private readonly spec: Omit<LearnedSpec, "edge">,
    readonly places: number[],
  ) {
    this.links = spec.parameters.map(({ support }) => linkFor(support, "unbounded"));
    this.terms = spec.components.map(componentDensity);
    this.totals = cumulative(Float64Array.from(spec.components, ({ weight }) => weight));
  }

  pointOf(theta: Float64Array): Float64Array {
    return Float64Array.from(this.spec.parameters, ({ choices }, k) =>
      choices ? choices.indexOf(theta[this.places[k]]) : this.links[k].toLatent(theta[this.places[k]]),
    );
  }

  /** On the unbounded scales. */
  logDensityAt(point: Float64Array): number {
    return logSumExp(this.terms.map((term) => term(point)));
  }

  /** A whole number of many values has the density at the middle of its cell. */
  logDensity(theta: Float64Array): number {
    const point = this.pointOf(theta);
    return point.reduce((total, u, k) => total - this.links[k].logJacobian(u), this.logDensityAt(point));
  }

  /** A whole number may fall outside its bounds, and the draw must then be made again. */
  sample(random: Random, theta: Float64Array): void {
    const { mean, factor, chances } = this.spec.components[drawIndex(this.totals, random.uniform())];
    const noise = multiplyLower(
      factor,
      mean.map(() => random.normal()),
    );
    this.spec.parameters.forEach(({ choices }, k) => {
      theta[this.places[k]] = choices
        ? choices[drawIndex(cumulative(chances[k - mean.length]), random.uniform())]
        : this.links[k].toParameter(mean[k] + noise[k]);
    });
  }
}
