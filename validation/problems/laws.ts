// Distributions of one value, for writing a simulator and its likelihood at once.
import { LOG_2PI, logGamma, normalCdf } from "../../src/stats/numerics/special.js";
import type { Random } from "../../src/stats/random/random.js";

export interface Law {
  draw(random: Random): number;
  logDensity(y: number): number;
}

export function normal(mean: number, sd: number): Law {
  return {
    draw: (random) => random.normal(mean, sd),
    logDensity: (y) => -0.5 * (LOG_2PI + ((y - mean) / sd) ** 2) - Math.log(sd),
  };
}

export function logNormal(median: number, sdLog: number): Law {
  const log = normal(Math.log(median), sdLog);
  return { draw: (random) => Math.exp(log.draw(random)), logDensity: (y) => log.logDensity(Math.log(y)) - Math.log(y) };
}

export function student(centre: number, scale: number, degrees: number): Law {
  return {
    draw: (random) => centre + scale * random.studentT(degrees),
    logDensity: (y) =>
      logGamma((degrees + 1) / 2) -
      logGamma(degrees / 2) -
      Math.log(scale * Math.sqrt(Math.PI * degrees)) -
      ((degrees + 1) / 2) * Math.log1p(((y - centre) / scale) ** 2 / degrees),
  };
}

export function uniform(low: number, high: number): Law {
  return {
    draw: (random) => random.uniform(low, high),
    logDensity: (y) => (y >= low && y <= high ? -Math.log(high - low) : -Infinity),
  };
}

export function gamma(shape: number, rate: number): Law {
  return {
    draw: (random) => random.gamma(shape, rate),
    logDensity: (y) => shape * Math.log(rate * y) - rate * y - Math.log(y) - logGamma(shape),
  };
}

/** Cut off at `limit`, where the rest of its mass lies. */
export function weibull(shape: number, scale: number, limit: number = Infinity): Law {
  return {
    draw: (random) => Math.min(limit, scale * random.exponential() ** (1 / shape)),
    logDensity(y) {
      const hazard = (y / scale) ** shape;
      return y < limit ? Math.log((shape * hazard) / y) - hazard : -hazard;
    },
  };
}

/** Values below `limit` are recorded as that. */
export function censoredNormal(mean: number, sd: number, limit: number): Law {
  const whole = normal(mean, sd);
  return {
    draw: (random) => Math.max(limit, whole.draw(random)),
    logDensity: (y) => (y > limit ? whole.logDensity(y) : Math.log(normalCdf((limit - mean) / sd))),
  };
}

export function poisson(mean: number): Law {
  return {
    draw: (random) => random.poisson(mean),
    logDensity: (y) => (y > 0 ? y * Math.log(mean) : 0) - mean - logGamma(y + 1),
  };
}

export function negativeBinomial(mean: number, size: number): Law {
  return {
    draw: (random) => random.poisson(mean * random.gamma(size, size)),
    logDensity: (y) =>
      logGamma(y + size) -
      logGamma(size) -
      logGamma(y + 1) -
      size * Math.log1p(mean / size) -
      y * Math.log1p(size / mean),
  };
}

/** Without the binomial coefficient, which no parameter changes. */
export function binomial(trials: number, chance: number): Law {
  return {
    draw: (random) => random.binomial(trials, chance),
    logDensity: (y) => (y > 0 ? y * Math.log(chance) : 0) + (y < trials ? (trials - y) * Math.log1p(-chance) : 0),
  };
}

export const ZERO: Law = { draw: () => 0, logDensity: (y) => (y === 0 ? 0 : -Infinity) };

export function mixture(share: number, first: Law, second: Law): Law {
  return {
    draw: (random) => (random.uniform() < share ? first : second).draw(random),
    logDensity: (y) => Math.log(share * Math.exp(first.logDensity(y)) + (1 - share) * Math.exp(second.logDensity(y))),
  };
}

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}
