import { LOG_2PI, clamp, logGamma, normalCdf, normalQuantile } from "../numerics/special.js";
import type { Random } from "../random/random.js";
import { cumulative, drawIndex, normalise } from "../samples/weighted.js";
import type { ScalarKind } from "./schema.js";

/** Where a parameter lives. */
export interface Support {
  low: number;
  high: number;
  discrete: boolean;
  /** The density can pile up at a bound or span many magnitudes, so kernels do better on a log or logit scale. */
  stretched: boolean;
  /** Discrete, and its values are no more alike for being close. */
  unordered?: boolean;
  /** In ascending order, where they are not all the whole numbers from `low` to `high`. */
  values?: Float64Array;
}

export interface Distribution extends Support {
  /** On its unbounded scale, where its fields only shift or stretch it there. */
  location?: number;
  scale?: number;
  sample(random: Random): number;
  /** Normalised. Called only inside the support. */
  logDensity(x: number): number;
  /** The derivative of `logDensity`. */
  slope(x: number): number;
}

export const REAL_LINE: Support = { low: -Infinity, high: Infinity, discrete: false, stretched: false };
const POSITIVE: Support = { ...REAL_LINE, low: 0 };
const MAGNITUDES: Support = { ...POSITIVE, stretched: true };

/** Keeps a draw that underflowed or overflowed inside an open support. */
function positiveFinite(x: number): number {
  return clamp(x, 1e-300, 1e300);
}

function normal(mean: number, sd: number): Distribution {
  const constant = -0.5 * LOG_2PI - Math.log(sd);
  return {
    low: -Infinity,
    high: Infinity,
    discrete: false,
    stretched: false,
    location: mean,
    scale: sd,
    sample: (random) => random.normal(mean, sd),
    logDensity: (x) => constant - 0.5 * ((x - mean) / sd) ** 2,
    slope: (x) => (mean - x) / sd / sd,
  };
}

/** Texts stand as 0, 1 and so on. */
export function categoryValues(values: readonly (number | string)[]): number[] {
  return values.map((value, k) => (typeof value === "string" ? k : value));
}

function categorical(values: number[], probs: number[] = values.map(() => 1)): Distribution {
  const chances = normalise(Float64Array.from(probs));
  const [totals, ascending] = [cumulative(chances), Float64Array.from(values).sort()];
  const isRun = ascending.every((value, k) => value === Math.round(ascending[0]) + k);
  return {
    low: ascending[0],
    high: ascending[values.length - 1],
    discrete: true,
    stretched: false,
    unordered: true,
    ...(!isRun && { values: ascending }),
    sample: (random) => values[drawIndex(totals, random.uniform())],
    logDensity: (x) => Math.log(chances[values.indexOf(x)]),
    slope: () => 0,
  };
}

function truncatedNormal(mean: number, sd: number, low: number, high: number): Distribution {
  // The distribution function is precise only in the lower tail, so an interval above the mean is mirrored.
  const sign = low > mean ? -1 : 1;
  const from = normalCdf((sign * (low - mean)) / sd);
  const to = normalCdf((sign * (high - mean)) / sd);
  const constant = -0.5 * LOG_2PI - Math.log(sd) - Math.log(Math.abs(to - from));
  const inverted = (random: Random): number =>
    clamp(mean + sign * sd * normalQuantile(Math.min(random.uniform(from, to), 1 - 2 ** -53)), low, high);
  const rejected = (random: Random): number => {
    for (;;) {
      const x = random.normal(mean, sd);
      if (x >= low && x <= high) return x;
    }
  };
  return {
    ...REAL_LINE,
    low,
    high,
    sample: Math.abs(to - from) > 0.25 ? rejected : inverted,
    logDensity: (x) => constant - 0.5 * ((x - mean) / sd) ** 2,
    slope: (x) => (mean - x) / sd / sd,
  };
}

function studentT(df: number, location: number, scale: number): Distribution {
  const constant = logGamma((df + 1) / 2) - logGamma(df / 2) - 0.5 * Math.log(df * Math.PI) - Math.log(scale);
  return {
    ...REAL_LINE,
    location,
    scale,
    sample: (random) => clamp(location + scale * random.studentT(df), -1e150, 1e150),
    logDensity: (x) => constant - ((df + 1) / 2) * Math.log1p(((x - location) / scale) ** 2 / df),
    slope: (x) => ((df + 1) * (location - x)) / (df * scale * scale + (x - location) ** 2),
  };
}

export function distributionOf(kind: ScalarKind): Distribution {
  switch (kind.dist) {
    case "uniform": {
      const { low, high } = kind;
      const constant = -Math.log(high - low);
      return {
        ...REAL_LINE,
        low,
        high,
        sample: (random) => random.uniform(low, high),
        logDensity: () => constant,
        slope: () => 0,
      };
    }
    case "log-uniform": {
      const { low, high } = kind;
      const [from, to] = [Math.log(low), Math.log(high)];
      return {
        ...MAGNITUDES,
        low,
        high,
        sample: (random) => clamp(Math.exp(random.uniform(from, to)), low, high),
        logDensity: (x) => -Math.log(x) - Math.log(to - from),
        slope: (x) => -1 / x,
      };
    }
    case "normal":
      return normal(kind.mean, kind.sd);
    case "truncated-normal":
      return truncatedNormal(kind.mean, kind.sd, kind.low ?? -Infinity, kind.high ?? Infinity);
    case "half-normal":
      return { ...truncatedNormal(0, kind.sd, 0, Infinity), location: Math.log(kind.sd) };
    case "log-normal": {
      const ofLog = normal(kind.meanLog, kind.sdLog);
      return {
        ...ofLog,
        ...MAGNITUDES,
        sample: (random) => positiveFinite(Math.exp(ofLog.sample(random))),
        logDensity: (x) => ofLog.logDensity(Math.log(x)) - Math.log(x),
        slope: (x) => (ofLog.slope(Math.log(x)) - 1) / x,
      };
    }
    case "exponential": {
      const { rate, shift = 0 } = kind;
      return {
        ...POSITIVE,
        low: shift,
        location: -Math.log(rate),
        sample: (random) => shift + random.exponential(rate),
        logDensity: (x) => Math.log(rate) - rate * (x - shift),
        slope: () => -rate,
      };
    }
    case "gamma": {
      const { shape, rate } = kind;
      const constant = shape * Math.log(rate) - logGamma(shape);
      return {
        ...MAGNITUDES,
        location: -Math.log(rate),
        sample: (random) => positiveFinite(random.gamma(shape, rate)),
        logDensity: (x) => constant + (shape - 1) * Math.log(x) - rate * x,
        slope: (x) => (shape - 1) / x - rate,
      };
    }
    case "inverse-gamma": {
      const { shape, scale } = kind;
      const constant = shape * Math.log(scale) - logGamma(shape);
      return {
        ...MAGNITUDES,
        location: Math.log(scale),
        sample: (random) => positiveFinite(1 / random.gamma(shape, scale)),
        logDensity: (x) => constant - (shape + 1) * Math.log(x) - scale / x,
        slope: (x) => (scale / x - shape - 1) / x,
      };
    }
    case "beta": {
      const { alpha, beta } = kind;
      const constant = logGamma(alpha + beta) - logGamma(alpha) - logGamma(beta);
      return {
        ...POSITIVE,
        high: 1,
        stretched: alpha < 1 || beta < 1,
        sample: (random) => clamp(random.beta(alpha, beta), 1e-300, 1 - 2 ** -53),
        logDensity: (x) => constant + (alpha - 1) * Math.log(x) + (beta - 1) * Math.log1p(-x),
        slope: (x) => (alpha - 1) / x - (beta - 1) / (1 - x),
      };
    }
    case "student-t":
      return studentT(kind.df, kind.location, kind.scale);
    case "half-cauchy": {
      const cauchy = studentT(1, 0, kind.scale);
      return {
        ...cauchy,
        ...MAGNITUDES,
        location: Math.log(kind.scale),
        scale: 1,
        sample: (random) => positiveFinite(Math.abs(cauchy.sample(random))),
        logDensity: (x) => Math.LN2 + cauchy.logDensity(x),
      };
    }
    case "laplace": {
      const { location, scale } = kind;
      return {
        ...REAL_LINE,
        location,
        scale,
        sample: (random) => location + scale * (random.exponential() - random.exponential()),
        logDensity: (x) => -Math.log(2 * scale) - Math.abs(x - location) / scale,
        slope: (x) => Math.sign(location - x) / scale,
      };
    }
    case "discrete-uniform": {
      const { low, high } = kind;
      return {
        low,
        high,
        discrete: true,
        stretched: false,
        sample: (random) => low + random.integer(high - low + 1),
        logDensity: () => -Math.log(high - low + 1),
        slope: () => 0,
      };
    }
    case "categorical":
      return categorical(categoryValues(kind.values), kind.probs);
    case "poisson": {
      const { rate } = kind;
      return {
        ...POSITIVE,
        discrete: true,
        sample: (random) => random.poisson(rate),
        logDensity: (k) => k * Math.log(rate) - rate - logGamma(k + 1),
        slope: () => 0,
      };
    }
  }
}
