// Problems that were written after the default method was settled. Nothing in it was chosen or changed for them.
import { logGamma, logSumExp, normalCdf } from "../../src/stats/numerics/special.js";
import * as law from "./laws.js";
import { type Problem, independent, listOf, priors, trajectory, unevenTimes, valueByValue } from "./problem.js";

const { uniform, logUniform, normal, halfNormal, gamma, logNormal } = priors;

/** Those of `count` that survive, and new arrivals. */
function survivors(count: number, chance: number, arrivals: number): law.Law {
  const [kept, added] = [law.binomial(count, chance), law.poisson(arrivals)];
  const ways = (k: number): number => logGamma(count + 1) - logGamma(k + 1) - logGamma(count - k + 1);
  return {
    draw: (random) => kept.draw(random) + added.draw(random),
    logDensity: (y) =>
      logSumExp(listOf(Math.min(count, y) + 1, (k) => ways(k) + kept.logDensity(k) + added.logDensity(y - k))),
  };
}

function generalisedPareto(scale: number, shape: number): law.Law {
  return {
    draw: (random) => (scale * Math.expm1(shape * random.exponential())) / shape,
    logDensity: (y) => -Math.log(scale) - (1 / shape + 1) * Math.log1p((shape * y) / scale),
  };
}

/** The number of cuts that a normal value passes. */
function rating(mean: number, cuts: number[]): law.Law {
  const edges = [-Infinity, ...cuts, Infinity];
  return {
    draw(random) {
      const latent = random.normal(mean);
      return cuts.filter((cut) => latent > cut).length;
    },
    logDensity: (y) => Math.log(normalCdf(edges[y + 1] - mean) - normalCdf(edges[y] - mean)),
  };
}

function wrappedCauchy(direction: number, length: number): law.Law {
  return {
    draw(random) {
      const angle = direction - Math.log(length) * random.studentT(1);
      return Math.atan2(Math.sin(angle), Math.cos(angle));
    },
    logDensity: (y) => Math.log((1 - length ** 2) / (1 + length ** 2 - 2 * length * Math.cos(y - direction))),
  };
}

export const UNSEEN: Problem[] = [
  {
    // Written by the forward recursion.
    name: "switching-variance",
    priors: { stay: uniform(0.5, 1), calm: logUniform(0.1, 2), ratio: uniform(1.5, 8) },
    truth: [0.93, 0.6, 3.5],
    rows: 250,
    ...valueByValue(([stay, calm, ratio]) => {
      const [quiet, wild] = [law.normal(0, calm), law.normal(0, calm * ratio)];
      let chance = 0.5;
      return (i, y) => {
        if (i > 0) {
          const was = law.logistic(
            Math.log(chance / (1 - chance)) + quiet.logDensity(y[i - 1]) - wild.logDensity(y[i - 1]),
          );
          chance = was * stay + (1 - was) * (1 - stay);
        }
        return law.mixture(chance, quiet, wild);
      };
    }),
  },
  {
    name: "occupied-beds",
    priors: { stay: uniform(0, 1), arrivals: logUniform(0.2, 10) },
    truth: [0.65, 2],
    rows: 100,
    ...valueByValue(
      ([stay, arrivals]) =>
        (i, y) =>
          survivors(i === 0 ? 5 : y[i - 1], stay, arrivals),
    ),
  },
  {
    name: "chain-binomial",
    priors: { spread: uniform(0.5, 5), imported: logUniform(1e-4, 0.05) },
    truth: [1.9, 0.004],
    rows: 12,
    ...valueByValue(([spread, imported]) => {
      let susceptible = 400;
      return (i, y) => {
        if (i > 0) susceptible -= y[i - 1];
        return law.binomial(susceptible, 1 - Math.exp(-imported - (spread * (i > 0 ? y[i - 1] : 2)) / 400));
      };
    }),
  },
  {
    name: "threshold-series",
    priors: { below: uniform(-1, 1), above: uniform(-1, 1), level: normal(0, 1), sigma: halfNormal(2) },
    truth: [0.8, -0.4, 0.3, 1],
    rows: 250,
    ...valueByValue(
      ([below, above, level, sigma]) =>
        (i, y) =>
          law.normal(i === 0 ? 0 : level + (y[i - 1] < 0 ? below : above) * y[i - 1], sigma),
    ),
  },
  {
    name: "detection-limit",
    priors: { start: logUniform(1, 100), rate: logUniform(0.02, 2), sigma: halfNormal(2) },
    truth: [12, 0.12, 0.8],
    rows: 40,
    covariates: unevenTimes,
    ...valueByValue(
      ([start, rate, sigma], { t }) =>
        (i) =>
          law.censoredNormal(start * Math.exp(-rate * t[i]), sigma, 1),
    ),
  },
  {
    name: "large-losses",
    priors: { scale: logUniform(0.1, 1000), shape: uniform(0.01, 1.5) },
    truth: [20, 0.6],
    rows: 4000,
    ...independent(([scale, shape]) => generalisedPareto(scale, shape)),
  },
  {
    name: "ratings",
    priors: { effect: normal(0, 2), first: normal(-1, 2), second: normal(0, 2), third: normal(1, 2) },
    constraints: ["second > first", "third > second"],
    truth: [0.7, -0.9, 0.1, 1.3],
    rows: 400,
    covariates: (random, rows) => ({ age: listOf(rows, () => random.normal()) }),
    ...valueByValue(
      ([effect, ...cuts], { age }) =>
        (i) =>
          rating(effect * age[i], cuts),
    ),
  },
  {
    // Each visit's law given the earlier visits to its site.
    name: "site-visits",
    priors: { occupied: uniform(0, 1), detected: uniform(0, 1) },
    truth: [0.6, 0.35],
    rows: 60,
    columns: 4,
    ...valueByValue(([occupied, detected]) => (i, y) => {
      const missed = occupied * (1 - detected) ** (i % 4);
      const isSeen = y.slice(i - (i % 4), i).includes(1);
      return law.binomial(1, detected * (isSeen ? 1 : missed / (missed + 1 - occupied)));
    }),
  },
  {
    name: "fanning-regression",
    priors: { intercept: normal(0, 100), slope: normal(0, 100), logSd: normal(0, 3), fan: normal(0, 1) },
    truth: [4, -1.5, -1, 0.4],
    rows: 150,
    covariates: (random, rows) => ({ x: listOf(rows, () => random.uniform(0, 6)) }),
    ...valueByValue(
      ([intercept, slope, logSd, fan], { x }) =>
        (i) =>
          law.normal(intercept + slope * x[i], Math.exp(logSd + fan * x[i])),
    ),
  },
  {
    name: "turning-angles",
    priors: { direction: uniform(-Math.PI, Math.PI), length: uniform(0.01, 0.99) },
    truth: [2.2, 0.6],
    rows: 80,
    ...independent(([direction, length]) => wrappedCauchy(direction, length)),
  },
  {
    name: "enzyme",
    priors: { most: logUniform(0.2, 20), half: logUniform(0.2, 50), precision: gamma(3, 0.05) },
    truth: [2, 4, 80],
    rows: 12,
    ...valueByValue(([most, half, precision]) => {
      const logs = trajectory(([u]) => [-most / (half + Math.exp(u))], [Math.log(15)], 12, 1, 6);
      return (i) => law.gamma(precision, precision * Math.exp(-logs[i][0]));
    }),
  },
  {
    // Each count's law given the earlier counts of its ward, whose gamma frailty is not a parameter.
    name: "ward-counts",
    priors: { base: normal(0, 2), effect: normal(0, 1), likeness: logUniform(0.3, 30) },
    truth: [1, 0.4, 2.5],
    rows: 100,
    covariates: (random, rows) => ({
      ward: listOf(rows, (i) => Math.floor(i / 5)),
      load: listOf(rows, () => random.normal()),
    }),
    ...valueByValue(([base, effect, likeness], { load }) => {
      let [shape, rate] = [0, 0];
      return (i, y) => {
        [shape, rate] =
          i % 5 === 0 ? [likeness, likeness] : [shape + y[i - 1], rate + Math.exp(base + effect * load[i - 1])];
        return law.negativeBinomial((Math.exp(base + effect * load[i]) * shape) / rate, shape);
      };
    }),
  },
  {
    name: "coupled-series",
    priors: {
      a: uniform(-0.9, 0.9),
      b: uniform(-0.6, 0.6),
      c: uniform(-0.6, 0.6),
      d: uniform(-0.9, 0.9),
      sigma: logUniform(0.1, 10),
    },
    truth: [0.6, 0.3, -0.25, 0.5, 1.5],
    rows: 120,
    columns: 2,
    ...valueByValue(
      ([a, b, c, d, sigma]) =>
        (i, y) =>
          law.normal(i < 2 ? 0 : i % 2 === 0 ? a * y[i - 2] + b * y[i - 1] : c * y[i - 3] + d * y[i - 2], sigma),
    ),
  },
  {
    name: "crowded-population",
    priors: { growth: uniform(0.2, 3), capacity: logUniform(20, 2000), sigma: logUniform(0.03, 1) },
    truth: [2.2, 300, 0.2],
    rows: 60,
    ...valueByValue(([growth, capacity, sigma]) => (i, y) => {
      const before = i === 0 ? 50 : y[i - 1];
      return law.logNormal(before * Math.exp(growth * (1 - before / capacity)), sigma);
    }),
  },
  {
    name: "reported-cases",
    priors: {
      contact: logNormal(-0.5, 0.6),
      recovery: logNormal(-1.5, 0.5),
      reported: uniform(0.05, 1),
      size: logUniform(2, 100),
    },
    truth: [0.75, 0.25, 0.4, 15],
    rows: 30,
    ...valueByValue(([contact, recovery, reported, size]) => {
      const states = trajectory(
        ([s, i]) => [-contact * s * i, contact * s * i - recovery * i],
        [0.998, 0.002],
        30,
        1,
        3,
      );
      return (i) => law.negativeBinomial(5000 * reported * states[i][1], size);
    }),
  },
  {
    // On whole days, a frequency and its reflection about π give the same counts.
    name: "aliased-cycle",
    priors: { frequency: uniform(0.2, 6), depth: uniform(0, 2), mean: logUniform(1, 30) },
    truth: [1.3, 0.8, 5],
    modes: [[2 * Math.PI - 1.3, 0.8, 5]],
    rows: 25,
    ...valueByValue(
      ([frequency, depth, mean]) =>
        (i) =>
          law.poisson(mean * Math.exp(depth * Math.cos(frequency * i))),
    ),
  },
];
