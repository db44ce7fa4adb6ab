// A classifier tells pairs (θ, x) that were simulated together from pairs that were not. Its log odds are then
// log p(x | θ) - log p(x), for every θ and x at once.
import { z } from "zod";
import type { Draws } from "../../data/draws.js";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Observed } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { samplerDetails } from "../../samplers/details.js";
import type { Likelihood } from "../../samplers/likelihood.js";
import { type Location, flatten } from "../../samplers/locate.js";
import { checkSampler, samplePosterior, samplerOptions } from "../../samplers/posterior.js";
import { type Regression, fitRegression, residuals } from "../../stats/networks/network-density.js";
import { type ColumnScale, fitScales, scaled } from "../../stats/networks/network-scaling.js";
import { type Examples, examplesOf, predict } from "../../stats/networks/network.js";
import {
  type Rows,
  asRows,
  columnsOf,
  fromColumns,
  indicesWhere,
  joinRows,
  mapRows,
  pick,
  pickRows,
  rowsFrom,
  sliceRows,
} from "../../stats/numerics/rows.js";
import { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { mean } from "../../stats/samples/describe.js";
import { normalise, weightsFromLogs } from "../../stats/samples/weighted.js";
import { type CoordinateSpec, Coordinates, fitCoordinates } from "../../techniques/learning/coordinates.js";
import { type Batch, type Earlier, keptDetails } from "../../techniques/learning/kept-simulations.js";
import {
  type Effort,
  type Ensemble,
  lessonOf,
  trainNetworks,
  trainingCount,
} from "../../techniques/learning/lessons.js";
import { artifactOf, prepareSimulations, reusedEstimator, trainingOptions } from "../../techniques/learning/options.js";
import { type Region, inside } from "../../techniques/learning/region.js";
import { type Corpus, ROUNDS_SHARE, type Stock, gatherCorpus } from "../../techniques/learning/rounds.js";
import { type Experience, experienceOf, noveltyWarnings, trainingWarnings } from "../../techniques/learning/trust.js";
import { ratioScatterWarnings } from "./scatter.js";
import { withStock } from "./stocked.js";

const options = z.strictObject({ ...trainingOptions, ...samplerOptions("pmc", 2000) });

interface Classifier extends Ensemble {
  coordinates: CoordinateSpec;
  summaryScales: ColumnScale[];
  regression: Regression;
  region: Region | null;
}

interface Trained {
  classifier: Classifier;
  /** Some of the parameters that it was trained on, among which the sampler starts. */
  thetas: Rows;
  experience: Experience;
  warnings: Warning[];
}

interface Learned {
  trained: Trained;
  details: Outcome["details"];
  /** Whether it serves any data. */
  isReusable: boolean;
  /** So that the job keeps them when it resumes after this step. */
  made: Batch[];
  /** About these data, and so not stored with the estimator. */
  doubts: Warning[];
}

type Settings = z.output<typeof options> & { trained?: Trained; earlier?: Earlier | null };

const STARTS = 4000;
/** The most weight that all the rows left out of a weighted table can have. */
const NEGLIGIBLE = 1e-4;
const TRAINED_AT = 0.85;
/** Residuals are held within about this many sds. */
const RESIDUAL_REACH = 4;

/** The residual of a linear fit of θ on x shows at once which pairs cannot belong together, however wide the prior. */
function featuresOf(regression: Regression, points: Rows, summaries: Rows): Rows {
  const rest = residuals(regression, summaries, points);
  const tamed = rest.values.map((value) => RESIDUAL_REACH * Math.asinh(value / RESIDUAL_REACH));
  return fromColumns([points, summaries, asRows(tamed, rest.width)].flatMap(columnsOf), points.count);
}

async function learnRatio(scope: Scope, { examples, failed, region }: Corpus, effort: Effort): Promise<Classifier> {
  const random = scope.random("pairs");
  const coordinates = fitCoordinates(scope.prior, "natural", examples.thetas, random);
  const map = new Coordinates(scope.prior, coordinates);
  const summaryScales = fitScales(examples.summaries, true);
  const [points, summaries] = [map.pointsOf(examples.thetas), scaled(summaryScales, examples.summaries)];
  const regression = fitRegression(summaries, map.pointsOf(examples.thetas, random));
  // False pairs draw on the parameters that failed too, so the ratio is scaled by the chance of success.
  const tried = joinRows([points, map.pointsOf(failed)]);
  const pairs = (from: number, to: number): Examples => {
    const own = sliceRows(summaries, from, to);
    const others = pickRows(
      tried,
      Int32Array.from({ length: own.count }, () => random.integer(tried.count)),
    );
    const features = featuresOf(regression, joinRows([sliceRows(points, from, to), others]), joinRows([own, own]));
    return examplesOf(features, asRows(new Float64Array(features.count).fill(1, 0, own.count), 1));
  };
  const split = trainingCount(points.count);
  const inputs = 2 * points.width + summaries.width;
  const lesson = lessonOf({ kind: "logistic" }, inputs, pairs(0, split), pairs(split, points.count), effort);
  return { ...(await trainNetworks(scope, lesson, effort)), coordinates, summaryScales, regression, region };
}

/** Zero likelihood outside the region, where the classifier has seen nothing. */
function logRatios(prior: Prior, classifier: Classifier, observed: Float64Array): (thetas: Rows) => Float64Array {
  const map = new Coordinates(prior, classifier.coordinates);
  const { values, width } = scaled(classifier.summaryScales, rowsFrom([observed]));
  return (thetas) => {
    const features = featuresOf(
      classifier.regression,
      map.pointsOf(thetas),
      mapRows(thetas, width, () => values),
    );
    const odds = classifier.networks.map((network) => predict(network, features).values);
    const out = new Float64Array(thetas.count).fill(-Infinity);
    for (const i of inside(prior, classifier.region, thetas)) out[i] = mean(odds.map((member) => member[i]));
    return out;
  };
}

const ratioPart: (settings: { classifier: Classifier; observed: Float64Array }) => Part<Likelihood> = definePart(
  "neural-ratio",
  ({ classifier, observed }, { prior }): Likelihood => {
    const at = logRatios(prior, classifier, observed);
    return { estimate: (theta) => ({ logLikelihood: at(asRows(theta, theta.length))[0] }) };
  },
);

function startOf(scope: Scope, { classifier, thetas }: Trained, observed: Float64Array): Location {
  const { weights } = flatten(logRatios(scope.prior, classifier, observed)(thetas));
  const latents = new Space(scope.prior, "natural").toLatentRows(thetas, scope.random("start"));
  return { thetas, latents, weights, rounds: 1, settled: true };
}

/** With no prior to sample, a table's own parameters stand for it, each weighted by its ratio. */
function weighedTable(scope: Scope, classifier: Classifier, thetas: Rows, observed: Float64Array): Draws {
  const weights = weightsFromLogs(logRatios(scope.prior, classifier, observed)(thetas));
  const kept = indicesWhere(thetas.count, (i) => weights[i] > NEGLIGIBLE / thetas.count);
  return { names: scope.prior.names, rows: pickRows(thetas, kept), weights: normalise(pick(weights, kept)), chains: 0 };
}

async function run(settings: Settings, scope: Scope, observed: Observed, stock: Stock): Promise<Outcome> {
  const { simulations: wanted = 0 } = settings;
  const simulations = Math.min(wanted, scope.remaining);
  const table = settings.earlier?.table;
  const learn = async (inner: Scope): Promise<Learned> => {
    const corpus = await gatherCorpus(inner, { ...settings, simulations }, observed, stock);
    const classifier = await inner.step("ratio", (own) => learnRatio(own, corpus, settings), {
      stage: "training",
      span: [ROUNDS_SHARE, 1],
    });
    const { thetas, summaries } = corpus.examples;
    const ratios = (at: Float64Array, candidates: Rows): Float64Array =>
      logRatios(inner.prior, { ...classifier, region: null }, at)(candidates);
    const starts = sliceRows(thetas, 0, Math.min(thetas.count, STARTS));
    return {
      trained: {
        classifier,
        thetas: starts,
        experience: experienceOf(summaries),
        warnings: trainingWarnings(corpus, classifier),
      },
      details: { rounds: corpus.history, examples: thetas.count },
      isReusable: corpus.isWhole && !table,
      made: stock.made(),
      doubts: ratioScatterWarnings(inner.prior, ratios, classifier.summaryScales, corpus.examples, observed.values),
    };
  };
  const { trained, details, isReusable, made, doubts } = settings.trained
    ? { trained: settings.trained, details: {}, isReusable: false, made: [], doubts: [] }
    : await scope.step("learning", learn, { span: [0, TRAINED_AT] });
  stock.made = () => made;

  const { classifier } = trained;
  const warnings = [...noveltyWarnings(trained.experience, observed), ...trained.warnings, ...doubts];
  if (table && !table.followsPrior) {
    const draws = weighedTable(scope, classifier, stock.earlier[0].thetas, observed.values);
    return { draws, stopReason: "completed", warnings, details: { ...details, training: classifier.curves } };
  }
  const outcome = await samplePosterior(scope, {
    ...settings,
    estimator: { part: ratioPart({ classifier, observed: observed.values }), simulationsEach: 0, extras: [] },
    location: startOf(scope, trained, observed.values),
    noise: 0,
    cure: "The observed summaries may be unlike any that were simulated. Check the data, or widen the priors.",
    span: [TRAINED_AT, 1],
    finish: (sample) => ({
      draws: sample.draws,
      stopReason: simulations < wanted && sample.stopReason !== "running" ? "simulation-budget" : sample.stopReason,
      warnings: [...warnings, ...sample.warnings],
      details: { ...sample.details, ...details, training: classifier.curves },
    }),
  });
  return isReusable ? { ...outcome, artifact: artifactOf("nre", scope.problem, trained) } : outcome;
}

export const nre: Method = defineMethod({
  name: "nre",
  description:
    "Neural ratio estimation: trains one classifier to give the likelihood ratio for all parameters, and samples its posterior. It assumes no shape for the posterior, and suits few parameters, whole-numbered or tightly constrained ones among them.",
  reference:
    'Thomas, Dutta, Corander, Kaski and Gutmann, "Likelihood-free inference by ratio estimation", section 2; Hermans, Begy and Louppe, "Likelihood-free MCMC with amortized approximate ratio estimators"',
  options,
  details: () => samplerDetails().extend(keptDetails().shape).loose(),
  needs: ["simulate"],
  model: "optional",
  usesSummaries: true,
  async prepare(given, submission): Promise<Settings> {
    const settings: Settings =
      given.reuse === undefined
        ? { ...given, ...(await prepareSimulations(given, submission)) }
        : { ...given, trained: await reusedEstimator<Trained>("nre", given.reuse, given, submission) };
    const table = settings.earlier?.table;
    checkSampler(given, table ? { ...submission, prior: new Prior(table.prior) } : submission, 0);
    return settings;
  },
  run: (settings, outer) =>
    withStock(settings.earlier, outer, (scope, observed, stock) => run(settings, scope, observed, stock)),
});
