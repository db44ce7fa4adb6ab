// The kinds of noise. Each has a centre m on the data's own scale, and up to two settings a and b.
import { LOG_2PI, betaCdf, chiSquaredTail, gammaCdf, logGamma, normalCdf } from "../../stats/numerics/special.js";
import type { Random } from "../../stats/random/random.js";
import type { NoiseKind } from "./schema.js";

export interface Family {
  /** The fields that give a and b. One that is absent gives 0. */
  fields: string[];
  /** What the model's output must be. */
  needs: string;
  /** The centre for an output, or NaN if it can have none. */
  centre(output: number, a: number): number;
  draw(random: Random, m: number, a: number, b: number): number;
  logDensity(y: number, m: number, a: number, b: number): number;
  /** Of a value at or below the limit where `side` is -1, and at or above it where that is 1. */
  logTail(side: number, limit: number, m: number, a: number, b: number): number;
  /** A change of the centre over which the log density is nearly straight, give or take a constant factor. */
  reach(m: number, a: number, b: number): number;
}

/** An ODE's solution that should be zero can be below it by about the solver's tolerance. */
const ROUNDING = 1e-6;
/** Beyond this size a negative binomial is a Poisson to within the rounding of its log-gammas. */
const POISSON_SIZE = 1e8;

/** The far tail follows Mills's ratio, where the distribution function underflows. */
function logNormalCdf(z: number): number {
  return z > -30 ? Math.log(normalCdf(z)) : -0.5 * (z * z + LOG_2PI) - Math.log(-z) + Math.log1p(-1 / (z * z));
}

/** Most rows share their sd, and its logarithm is most of the work. */
const latest = { sd: 1, log: 0 };

function logNormalDensity(gap: number, sd: number): number {
  if (sd !== latest.sd) {
    latest.sd = sd;
    latest.log = Math.log(sd);
  }
  const z = gap / sd;
  return -0.5 * (z * z + LOG_2PI) - latest.log;
}

/** x log y, which is 0 where x is. */
function timesLog(x: number, y: number): number {
  return x === 0 ? 0 : x * Math.log(y);
}

function sdOf(m: number, sd: number, proportional: number): number {
  return proportional === 0 ? sd : Math.sqrt(sd * sd + (proportional * m) ** 2);
}

const normal: Family = {
  fields: ["sd", "proportional"],
  needs: "a finite number",
  centre: (output) => output,
  draw: (random, m, a, b) => random.normal(m, sdOf(m, a, b)),
  // Proportional noise about zero gives exactly zero, which then says nothing.
  logDensity: (y, m, a, b) => (a === 0 && m === 0 ? Math.log(Number(y === 0)) : logNormalDensity(y - m, sdOf(m, a, b))),
  logTail: (side, limit, m, a, b) => logNormalCdf((side * (m - limit)) / sdOf(m, a, b)),
  reach: sdOf,
};

const poisson: Family = {
  fields: [],
  needs: "0 or more",
  centre: (output) => (output > -ROUNDING ? Math.max(output, 0) : NaN),
  draw: (random, m) => random.poisson(m),
  logDensity: (y, m) => timesLog(y, m) - m - logGamma(y + 1),
  logTail: (side, limit, m) =>
    Math.log(side < 0 ? chiSquaredTail(2 * m, 2 * Math.floor(limit + 1)) : gammaCdf(m, Math.ceil(limit))),
  reach: (m) => m,
};

const logNormal: Family = {
  ...poisson,
  fields: ["sdLog"],
  draw: (random, m, a) => m * Math.exp(a * random.normal()),
  logDensity: (y, m, a) => logNormalDensity(Math.log(y / m), a) - Math.log(y),
  logTail: (side, limit, m, a) => logNormalCdf((side * Math.log(m / limit)) / a),
};

const studentT: Family = {
  ...normal,
  fields: ["scale", "df"],
  draw: (random, m, scale, df) => m + scale * random.studentT(df),
  logDensity: (y, m, scale, df) =>
    logGamma((df + 1) / 2) -
    logGamma(df / 2) -
    0.5 * Math.log(df * Math.PI * scale * scale) -
    ((df + 1) / 2) * Math.log1p(((y - m) / scale) ** 2 / df),
  logTail(side, limit, m, scale, df) {
    const t = (side * (m - limit)) / scale;
    const beyond = 0.5 * betaCdf(df / (df + t * t), df / 2, 0.5);
    return t < 0 ? Math.log(beyond) : Math.log1p(-beyond);
  },
  reach: (_m, scale) => scale,
};

function sizeOf(size: number, overdispersion: number): number {
  return Math.min(size || 1 / overdispersion, POISSON_SIZE);
}

const negativeBinomial: Family = {
  ...poisson,
  fields: ["size", "overdispersion"],
  draw: (random, m, a, b) => random.poisson(m * random.gamma(sizeOf(a, b), sizeOf(a, b))),
  logDensity(y, m, a, b) {
    const size = sizeOf(a, b);
    const ways = logGamma(y + size) - logGamma(size) - logGamma(y + 1);
    return ways - size * Math.log1p(m / size) + timesLog(y, m / (m + size));
  },
  logTail(side, limit, m, a, b) {
    const size = sizeOf(a, b);
    return Math.log(
      side < 0
        ? betaCdf(size / (size + m), size, Math.floor(limit + 1))
        : betaCdf(m / (size + m), Math.ceil(limit), size),
    );
  },
};

const binomial: Family = {
  fields: ["trials"],
  needs: "a chance from 0 to 1",
  centre: (output, n) => (output > -ROUNDING && output < 1 + ROUNDING ? n * Math.min(Math.max(output, 0), 1) : NaN),
  draw: (random, m, n) => (n === 0 ? 0 : random.binomial(n, m / n)),
  logDensity: (y, m, n) =>
    y > n
      ? -Infinity
      : logGamma(n + 1) - logGamma(y + 1) - logGamma(n - y + 1) + timesLog(y, m / n) + timesLog(n - y, 1 - m / n),
  logTail(side, limit, m, n) {
    const k = side < 0 ? Math.floor(limit) : Math.ceil(limit);
    if (side < 0) return k >= n ? 0 : Math.log(betaCdf(1 - m / n, n - k, k + 1));
    return k > n ? -Infinity : Math.log(betaCdf(m / n, k, n - k + 1));
  },
  reach: (m, n) => Math.min(m, n - m),
};

export const FAMILIES: Record<NoiseKind["dist"], Family> = {
  normal,
  "log-normal": logNormal,
  "student-t": studentT,
  poisson,
  "negative-binomial": negativeBinomial,
  binomial,
};
