// Diagnostics for chains, as defined by Vehtari, Gelman, Simpson, Carpenter and Bürkner, "Rank-normalization, folding,
// and localization: an improved R-hat for assessing convergence of MCMC". Draws are stored chain after chain.
import { joinValues } from "../numerics/rows.js";
import { normalQuantile } from "../numerics/special.js";
import { autocovarianceOf } from "./autocovariance.js";
import { maximum, mean, median, minimum, orderOf, quantile, sd, variance } from "./describe.js";

function chainsOf(draws: Float64Array, chains: number): Float64Array[] {
  const length = draws.length / chains;
  return Array.from({ length: chains }, (_, c) => draws.subarray(c * length, (c + 1) * length));
}

/** Twice as many chains of half the length. The middle draw of an odd chain is left out. */
function split(draws: Float64Array, chains: number): Float64Array {
  const half = Math.floor(draws.length / chains / 2);
  return joinValues(
    chainsOf(draws, chains).flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]),
  );
}

/** Normal scores of the ranks, ties taking their average rank. */
export function normalScores(values: Float64Array): Float64Array {
  const order = orderOf(values);
  const scores = new Float64Array(values.length);
  for (let from = 0, to = 1; from < values.length; from = to++) {
    while (to < values.length && values[order[to]] === values[order[from]]) to++;
    const score = normalQuantile(((from + to + 1) / 2 - 3 / 8) / (values.length + 1 / 4));
    for (let i = from; i < to; i++) scores[order[i]] = score;
  }
  return scores;
}

function plainRhat(draws: Float64Array, chains: number): number {
  const parts = chainsOf(draws, chains);
  const n = parts[0].length;
  return Math.sqrt(variance(parts.map(mean)) / mean(parts.map(variance)) + (n - 1) / n);
}

/** Geyer's initial monotone sequence over the chains' combined autocorrelations. */
function plainEss(draws: Float64Array, chains: number): number {
  const parts = chainsOf(draws, chains);
  const n = parts[0].length;
  if (n < 3 || minimum(draws) === maximum(draws)) return NaN;
  const autocovariances = parts.map(autocovarianceOf);
  const meanAt = (lag: number): number => mean(autocovariances.map((at) => at(lag)));
  const within = (meanAt(0) * n) / (n - 1);
  const total = meanAt(0) + variance(parts.map(mean));
  const correlation = (lag: number): number => (lag === 0 ? 1 : 1 - (within - meanAt(lag)) / total);

  let time = -1;
  let previous = Infinity;
  for (let lag = 0; ; lag += 2) {
    const even = correlation(lag);
    const pair = even + correlation(lag + 1);
    if (lag >= n - 5 || !(pair > 0)) {
      time += even > 0 || pair >= 0 ? even : 0;
      break;
    }
    previous = Math.min(previous, pair);
    time += 2 * previous;
  }
  return draws.length / Math.max(time, 1 / Math.log10(draws.length));
}

/** The effective size for estimating a mean. */
export function meanEss(draws: Float64Array, chains: number): number {
  return plainEss(split(draws, chains), 2 * chains);
}

/** Each is NaN when the draws are constant or too few. */
export interface ChainDiagnostics {
  rhat: number;
  bulkEss: number;
  tailEss: number;
  /** The Monte Carlo standard error of the mean. */
  mcse: number;
}

export function diagnoseChains(draws: Float64Array, chains: number): ChainDiagnostics {
  const centre = median(draws);
  const scores = normalScores(split(draws, chains));
  const foldedScores = normalScores(
    split(
      draws.map((value) => Math.abs(value - centre)),
      chains,
    ),
  );
  const tails = [0.05, 0.95].map((probability) => {
    const cut = quantile(draws, probability);
    return meanEss(
      draws.map((value) => Number(value <= cut)),
      chains,
    );
  });
  // With few distinct values the folded draws or a tail's indicator can be constant, and then say nothing.
  const defined = (values: number[]): number[] => values.filter((value) => !Number.isNaN(value));
  const rhats = defined([plainRhat(scores, 2 * chains), plainRhat(foldedScores, 2 * chains)]);
  return {
    rhat: rhats.length > 0 ? Math.max(...rhats) : NaN,
    bulkEss: plainEss(scores, 2 * chains),
    tailEss: defined(tails).length > 0 ? Math.min(...defined(tails)) : NaN,
    mcse: sd(draws) / Math.sqrt(meanEss(draws, chains)),
  };
}
