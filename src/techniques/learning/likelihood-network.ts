// The learned density of the summaries given the parameters (Papamakarios, Sterratt and Murray, "Sequential neural
// likelihood"), and its contest with the learned posterior. A simple likelihood can have a very complex posterior.
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Predictive } from "../../samplers/predictive.js";
import { mixtureLogDensities, normalised, widened } from "../../stats/densities/full-mixture.js";
import { independentColumns } from "../../stats/linear/redundancy.js";
import { mixturesAt, pairLogDensities } from "../../stats/networks/network-density.js";
import { type ColumnScale, fitScales, scaled } from "../../stats/networks/network-scaling.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnOf, mapRows, pickColumns, rowsFrom, sliceRows } from "../../stats/numerics/rows.js";
import { logSumExp } from "../../stats/numerics/special.js";
import type { Prior } from "../../stats/priors/prior.js";
import type { Random } from "../../stats/random/random.js";
import { mean, minimum, sd } from "../../stats/samples/describe.js";
import { type CoordinateSpec, Coordinates, fitCoordinates } from "./coordinates.js";
import { type Effort, type LearnedDensity, learnDensity, trainingCount } from "./lessons.js";
import type { Belief, PosteriorNetwork } from "./posterior-network.js";
import { type LogLikelihoods, type Region, type Resampled, sampleTarget } from "./region.js";
import type { Corpus } from "./rounds.js";

export interface LikelihoodNetwork {
  coordinates: CoordinateSpec;
  /** The summaries that are neither constant nor a linear function of others. */
  columns: number[];
  summaryScales: ColumnScale[];
  density: LearnedDensity;
}

const MOST_SUMMARIES = 30;
/** The network knows only the simulations that succeed, so it cannot scale the likelihood by their chance. */
const MOST_FAILED = 0.002;
const FEWEST_EXAMPLES = 1000;

/** The step between the values of a count, or of a multiple of one such as a proportion. Zero for any other column. */
function stepOf(column: Float64Array): number {
  if (column.every(Number.isInteger)) return 1;
  const ascending = sorted(column);
  const rounding = 1e-12 * Math.max(-ascending[0], ascending[ascending.length - 1]);
  const gaps = ascending
    .subarray(1)
    .map((value, i) => value - ascending[i])
    .filter((gap) => gap > rounding);
  if (gaps.length === 0 || gaps.length > column.length / 2) return 0;
  const step = minimum(gaps);
  return gaps.every((gap) => Math.abs(gap / step - Math.round(gap / step)) < 1e-3) ? step : 0;
}

/** Discrete summaries are spread over their cells, so that they have a density. */
function dequantised(summaries: Rows, random: Random): Rows {
  const { values, count, width } = summaries;
  for (let j = 0; j < width; j++) {
    const step = stepOf(columnOf(summaries, j));
    if (step === 0) continue;
    for (let i = 0; i < count; i++) values[i * width + j] += step * random.uniform(-0.5, 0.5);
  }
  return summaries;
}

/** Null where the simulations do not suit one. */
export async function learnLikelihood(
  scope: Scope,
  { examples, failed }: Corpus,
  effort: Effort,
): Promise<LikelihoodNetwork | null> {
  const { thetas, summaries } = examples;
  if (summaries.width > MOST_SUMMARIES || thetas.count < FEWEST_EXAMPLES || failed.count > MOST_FAILED * thetas.count)
    return null;
  const columns = independentColumns(sliceRows(summaries, 0, Math.min(summaries.count, 4000)));
  if (columns.length === 0) return null;
  const random = scope.random("jitter");
  const targets = dequantised(pickColumns(summaries, columns), random);
  const summaryScales = fitScales(targets, true);
  const coordinates = fitCoordinates(scope.prior, "natural", thetas, random);
  const inputs = new Coordinates(scope.prior, coordinates).pointsOf(thetas);
  const density = await learnDensity(scope, inputs, scaled(summaryScales, targets), effort);
  return { coordinates, columns, summaryScales, density };
}

/** How much better the likelihood network predicts held-out parameters, in nats, with its standard error. */
export interface Contest {
  gain: number;
  error: number;
}

const GROUP = 100;
const MOST_GROUPS = 20;

/**
 * Each network must pick, among a group of held-out parameters, the ones that gave a set of summaries. The log of the
 * chance that it gives to the right ones is a proper score, and needs neither density to be normalised.
 */
export function contest(
  prior: Prior,
  examples: Predictive,
  posterior: PosteriorNetwork,
  likelihood: LikelihoodNetwork,
): Contest {
  const [asTargets, asInputs] = [posterior, likelihood].map(({ coordinates }) => new Coordinates(prior, coordinates));
  const { count } = examples.thetas;
  const gains: number[] = [];
  for (let from = trainingCount(count); from + GROUP <= count && gains.length < GROUP * MOST_GROUPS; from += GROUP) {
    const [thetas, summaries] = [examples.thetas, examples.summaries].map((rows) =>
      sliceRows(rows, from, from + GROUP),
    );
    const points = asTargets.pointsOf(thetas);
    const logPriors = asTargets.logPriors(points);
    const targets = scaled(likelihood.summaryScales, pickColumns(summaries, likelihood.columns));
    const byTheta = mixturesAt(likelihood.density, asInputs.pointsOf(thetas)).map((mixture) =>
      mixtureLogDensities(mixture, targets),
    );
    mixturesAt(posterior.density, scaled(posterior.summaryScales, summaries)).forEach((mixture, i) => {
      const score = (logits: ArrayLike<number>): number => logits[i] - logSumExp(logits);
      const ratios = mixtureLogDensities(mixture, points).map((logDensity, m) => logDensity - logPriors[m]);
      gains.push(score(byTheta.map((logDensities) => logDensities[i])) - score(ratios));
    });
  }
  return { gain: mean(gains), error: sd(gains) / Math.sqrt(gains.length) };
}

const learnedLikelihood: (settings: { network: LikelihoodNetwork; observed: Float64Array }) => Part<LogLikelihoods> =
  definePart("neural-likelihood", ({ network, observed }, { prior }) => {
    const map = new Coordinates(prior, network.coordinates);
    const { values, width } = scaled(network.summaryScales, pickColumns(rowsFrom([observed]), network.columns));
    return (thetas: Rows) =>
      pairLogDensities(
        network.density,
        map.pointsOf(thetas),
        mapRows(thetas, width, () => values),
      );
  });

/** Candidates worth this many times the draws leave few of those repeated. */
const OVERSAMPLING = 5;
const MOST_CANDIDATES = 600_000;

/** The posterior under a learned likelihood. It is confined to the region, outside which the network has seen nothing. */
export function sampleLikelihood(
  scope: Scope,
  network: LikelihoodNetwork,
  { observed, belief, region }: { observed: Float64Array; belief: Belief; region: Region | null },
  draws: number,
): Promise<Resampled> {
  const wide = widened(belief.mixture, 1.6, 0.5).map((component) => ({
    ...component,
    logWeight: component.logWeight - 1,
  }));
  const guide = { coordinates: belief.coordinates, mixture: normalised([...belief.mixture, ...wide]) };
  const target = { region, likelihood: learnedLikelihood({ network, observed }), guide, priorShare: 0.05 };
  return sampleTarget(scope, "draws", target, draws, OVERSAMPLING * draws, Math.max(MOST_CANDIDATES, 10 * draws));
}
