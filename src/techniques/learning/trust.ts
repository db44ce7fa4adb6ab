// Reasons not to trust what a network says about the observed data.
import type { Observed } from "../../method-runtime/observe.js";
import type { Warning } from "../../platform/errors.js";
import { counted, listed } from "../../platform/phrases.js";
import { upperTailChance } from "../../stats/densities/tail-chance.js";
import { fitRegression, residuals } from "../../stats/networks/network-density.js";
import { fitScales, scaled } from "../../stats/networks/network-scaling.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnOf, columnsOf, joinRows, makeRows, rowsFrom, sliceRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import type { Random } from "../../stats/random/random.js";
import { maximum, minimum, quantileOfSorted } from "../../stats/samples/describe.js";
import type { Ensemble } from "./lessons.js";
import { type PosteriorNetwork, beliefAt, drawBelief } from "./posterior-network.js";
import type { Corpus } from "./rounds.js";

/** What a network was trained on, in little room: some of the summaries, and the ranges of all. */
export interface Experience {
  sample: Rows;
  lowest: number[];
  highest: number[];
}

const FALSE_ALARM = 0.002;
const MOST_VALUES = 60_000;
const MOST_PROBES = 300;
const MOST_WHITENED = 100;

export function experienceOf(summaries: Rows): Experience {
  const count = Math.min(summaries.count, 3000, Math.max(100, Math.floor(MOST_VALUES / summaries.width)));
  const ranges = Array.from({ length: summaries.width }, (_, j) => columnOf(summaries, j)).map((column) => [
    minimum(column),
    maximum(column),
  ]);
  const { values, width } = sliceRows(summaries, 0, count);
  return {
    sample: { values: values.slice(), count, width },
    lowest: ranges.map(([low]) => low),
    highest: ranges.map(([, high]) => high),
  };
}

function strayColumns({ sample, lowest, highest }: Experience, { names, values }: Observed): string[] {
  return names.filter((_, j) => {
    const rounding = 1e-9 * Math.max(Math.abs(lowest[j]), Math.abs(highest[j]));
    if (values[j] >= lowest[j] - rounding && values[j] <= highest[j] + rounding) return false;
    if (highest[j] - lowest[j] <= rounding) return true;
    const sign = values[j] > highest[j] ? 1 : -1;
    const chance = upperTailChance(
      columnOf(sample, j).map((value) => sign * value),
      sign * values[j],
    );
    return chance < FALSE_ALARM / (2 * names.length);
  });
}

/** Whether the observed summaries are much farther from the simulations than those are from each other. */
function isIsolated({ sample }: Experience, observed: Float64Array): boolean {
  let points = scaled(fitScales(sample, true), joinRows([rowsFrom([observed]), sample]));
  if (points.width <= Math.min(MOST_WHITENED, sample.count / 10)) {
    const regression = fitRegression(makeRows(sample.count, 0), sliceRows(points, 1));
    points = residuals(regression, makeRows(points.count, 0), points);
  }
  const { values, count, width } = points;
  const probes = Math.min(MOST_PROBES, Math.floor(count / 2));
  const distances = Float64Array.from({ length: probes }, (_, i) => {
    let least = Infinity;
    for (let other = probes; other < count; other++) {
      let total = 0;
      for (let j = 0; j < width && total < least; j++)
        total += (values[i * width + j] - values[other * width + j]) ** 2;
      least = Math.min(least, total);
    }
    return Math.sqrt(least);
  });
  // In few dimensions neighbours are so close that a point in any thin part would stand out.
  return distances[0] > 2 && upperTailChance(distances.subarray(1), distances[0]) < FALSE_ALARM;
}

export function noveltyWarnings(experience: Experience, observed: Observed): Warning[] {
  const strays = strayColumns(experience, observed);
  if (strays.length === 0 && !isIsolated(experience, observed.values)) return [];
  const subject =
    strays.length > 0
      ? `The observed value of ${listed(strays, "and", 8)} is`
      : "Taken together, the observed summaries are";
  const message = `${subject} far from all the simulations that the networks learned from, so these draws are an extrapolation and should not be trusted. Check the data and their units, widen the priors, or revise the model.`;
  return [{ code: "outside-simulations", message }];
}

export const AT_EDGE = "edge-of-simulations";

/** With simulations on one side only, a network leans towards them. A summary that is inside its range steadies it. */
export function edgeWarnings({ lowest, highest }: Experience, { names, values }: Observed): Warning[] {
  const varying = names.filter((_, j) => lowest[j] < highest[j]);
  if (varying.length === 0 || values.some((value, j) => value > lowest[j] && value < highest[j])) return [];
  if (values.some((value, j) => value < lowest[j] || value > highest[j])) return [];
  const message = `The observed value of ${listed(varying, "and", 8)} is at the very end of what was simulated, where networks tend to give a posterior that is too wide and pulled inwards. Train on these data with more simulations, or use abc-smc.`;
  return [{ code: AT_EDGE, message }];
}

const COMPARED_DRAWS = 1000;
/** As a share of the 90% interval. For a Gaussian, a shift of 0.8 sds. */
const MOST_GAP = 0.25;

/** Networks that differ only in their start should agree wherever the simulations have settled the matter. */
export function disagreementWarnings(
  prior: Prior,
  network: PosteriorNetwork,
  observed: Float64Array,
  random: Random,
): Warning[] {
  const { density } = network;
  const members = density.networks.map((member) => {
    const belief = beliefAt({ ...network, density: { ...density, networks: [member] } }, observed);
    return columnsOf(drawBelief(prior, belief, COMPARED_DRAWS, random)).map(sorted);
  });
  const disputed = prior.names.filter((_, j) => {
    const [lows, highs] = [0.05, 0.95].map((p) => members.map((columns) => quantileOfSorted(columns[j], p)));
    const gap = Math.max(...[lows, highs].map((ends) => maximum(ends) - minimum(ends)));
    return gap - Number(prior.supports[j].discrete) > MOST_GAP * (maximum(highs) - minimum(lows));
  });
  const message = `Networks trained on the same simulations disagree about ${listed(disputed, "and", 8)}, so this posterior is rough. Use more simulations or more rounds, or fewer summaries.`;
  return disputed.length > 0 ? [{ code: "networks-disagree", message }] : [];
}

/** With fewer, even one parameter can be out by most of an sd, or have far too heavy a tail. */
const FEWEST_TRUSTED = 1000;

export function trainingWarnings({ examples, unsettled }: Corpus, { unstable }: Ensemble): Warning[] {
  const { count, width } = examples.thetas;
  const warnings: Warning[] = [];
  if (unstable) {
    const message =
      "The training of some networks diverged, and they were left out. Lower method.learningRate, or use summaries with lighter tails.";
    warnings.push({ code: "training-unstable", message });
  }
  if (count < Math.max(FEWEST_TRUSTED, 100 * width + 10 * examples.summaries.width)) {
    const message = `The networks learned from only ${counted(count, "simulation")}, so this posterior is rough, and may be too narrow as well as too wide. Use more simulations.`;
    warnings.push({ code: "few-simulations", message });
  } else if (unsettled) {
    const message =
      "The posterior was still narrowing fast when the last round began, so it may be wider than the summaries allow. Use more simulations or rounds, or narrow the priors.";
    warnings.push({ code: "still-narrowing", message });
  }
  return warnings;
}
