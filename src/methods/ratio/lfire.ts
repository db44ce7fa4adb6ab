import { z } from "zod";
import { weightsOf } from "../../data/draws.js";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import type { Part } from "../../method-runtime/task.js";
import { JobError, invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import type { Estimator } from "../../samplers/likelihood.js";
import { type Location, locatePosterior, proposalAround } from "../../samplers/locate.js";
import { centreOf, measureNoise } from "../../samplers/noise.js";
import { type SamplerName, checkSampler, samplePosterior, samplerOptions } from "../../samplers/posterior.js";
import { samplePredictive } from "../../samplers/predictive.js";
import { type Proposal, fromPrior } from "../../samplers/proposal.js";
import type { PosteriorSample } from "../../samplers/sample.js";
import { findUsableSummaries } from "../../samplers/usable-summaries.js";
import { type Rows, columnsOf, pickRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { sum } from "../../stats/samples/describe.js";
import { resample } from "../../stats/samples/weighted.js";
import { locateByGaussian } from "../../techniques/gaussian/gaussian-estimator.js";
import { coverageWarnings, unmatchedSummaries } from "./coverage.js";
import { lfireDetails } from "./details.js";
import { type Products, featureCount, featureNames, productsSchema, withReaches } from "./features.js";
import { type RatioSettings, ratioEstimator, thinToward, withSharing } from "./ratio-estimator.js";
import { ROWS_PER_SUMMARY } from "./remoteness.js";

const SAMPLING = samplerOptions("amis", 400);

const options = z.strictObject({
  simulationsPerDraw: z
    .int()
    .min(20)
    .max(1_000_000)
    .optional()
    .describe(
      "Simulations at each parameter value where the ratio is fitted. By default 1,000, or fewer to fit the budget.",
    ),
  marginalSimulations: z
    .int()
    .min(20)
    .max(1_000_000)
    .optional()
    .describe(
      "The size of the sample that all fits share. By default, as simulationsPerDraw but at least 1,000 where the budget allows, or 3,000 if it is thinned.",
    ),
  marginal: z
    .enum(["focused", "prior"])
    .default("focused")
    .describe(
      'Where the shared sample\'s parameters come from. "prior" is the paper\'s choice; "focused" draws them near the posterior, which keeps the fit accurate when the prior is wide.',
    ),
  products: productsSchema
    .optional()
    .describe(
      'Whether the summaries\' pairwise products are features too, or only their "squares". By default all products up to 20 summaries, and squares beyond.',
    ),
  risk: z
    .enum(["deviance", "misclassification"])
    .default("deviance")
    .describe(
      "What cross-validation minimises. The paper uses misclassification, which cannot see a ratio that is too flat and so widens the posterior.",
    ),
  folds: z.int().min(2).max(20).default(10).describe("Folds of the cross-validation."),
  penalties: z
    .int()
    .min(5)
    .max(1000)
    .default(50)
    .describe("Penalties on the lasso path, which runs down to 1e-4 of the largest."),
  crossValidation: z
    .enum(["shared", "each"])
    .optional()
    .describe(
      'Whether a few fits near the posterior choose one penalty for all, which is many times faster, or each fit chooses its own, as in the paper. By default "shared", unless marginal or risk is the paper\'s, or a fit has under ten simulations for each summary.',
    ),
  ...SAMPLING,
  sampler: SAMPLING.sampler
    .unwrap()
    .optional()
    .describe(`${SAMPLING.sampler.description} By default amis with a shared penalty, and otherwise importance.`),
});

type Settings = z.output<typeof options> & {
  sampler: SamplerName;
  simulationsPerDraw: number;
  marginalSimulations: number;
};

/** Each fold holds a matrix of the features' products. */
const MOST_FEATURES = 2000;
const CURE = "The simulations failed at almost every point. Mend the model, or narrow the priors to where it works.";
/** The share of a budget that goes to locating the posterior. */
const SEARCH_SHARE = 0.25;
/** The shared sample is drawn this many times too large, and the part nearest the data is kept. */
const THINNING = 3;
/** Up to here all products make at most 230 features, few beside a fit's 2,000 rows. */
const FEW_SUMMARIES = 20;
/** The fits that choose a shared penalty. The risk is flat near its minimum, so a rough median does. */
const PENALTY_FITS = 9;

function usesProducts({ products }: Pick<Settings, "products">, summaries: number): Products {
  return products ?? (summaries <= FEW_SUMMARIES || (2 * summaries <= MOST_FEATURES && "squares"));
}

/** Thinning multiplies the shared density by a Gaussian, which only products can absorb, and does little in many dimensions. */
function isThinned(settings: Pick<Settings, "products" | "marginal">, summaries: number): boolean {
  return settings.marginal === "focused" && summaries <= 5 && usesProducts(settings, summaries) === true;
}

function tooManyFeatures(features: number): string {
  return `The summaries give ${counted(features, "feature")}, and lfire takes at most 2,000. Use fewer summaries, or set method.products to false.`;
}

/** For each feature, the posterior probability that the lasso kept it. */
function selection(features: string[], coefficients: Rows, weights: Float64Array): { name: string; share: number }[] {
  const shares = columnsOf(coefficients).map((column) =>
    column.reduce((total, value, i) => total + (value === 0 ? 0 : weights[i]), 0),
  );
  return features.map((name, j) => ({ name, share: Math.min(1, shares[j]) })).sort((a, b) => b.share - a.share);
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const budget = scope.remaining;
  const summaries = await findUsableSummaries(scope);
  const plain = {
    columns: summaries.columns,
    observed: summaries.values,
    products: usesProducts(settings, summaries.columns.length),
  };
  const features = featureNames(summaries.names, plain.products);
  if (features.length > MOST_FEATURES) throw new JobError("too-many-features", tooManyFeatures(features.length));
  const { risk, folds, penalties, marginalSimulations, simulationsPerDraw } = settings;
  const fit = { risk, folds, penalties, smallestRatio: 1e-4 };
  const shared = async (inner: Scope, near: Part<Proposal>, count: number): Promise<Rows> =>
    (await samplePredictive(inner, "marginal", settings.marginal === "prior" ? fromPrior : near, count)).summaries;

  const byRatios = (): Promise<Location> => {
    // The search needs only a rough ratio, so it uses smaller samples and a coarser path.
    const rough = Math.ceil(
      clamp(3 * features.length, Math.min(200, Math.max(20, simulationsPerDraw / 2)), simulationsPerDraw),
    );
    const roughFit = { ...fit, folds: Math.min(folds, 4), penalties: Math.min(penalties, 25) };
    return locatePosterior(scope, {
      estimator: async (inner, near): Promise<Estimator> => {
        const marginal = await shared(inner, near, 2 * rough);
        return ratioEstimator({ basis: withReaches(plain, marginal), marginal, count: rough, fit: roughFit }, features);
      },
      simulationsEach: rough,
      simulationsPerRound: 2 * rough,
      simulations: allowance,
      cure: CURE,
      span: [0, 0.1],
    });
  };
  // Far from the data a classifier only extrapolates, and can lead the search astray. A Gaussian does not, where it can be fitted.
  const allowance = SEARCH_SHARE * budget;
  const location = await (summaries.columns.length <= FEW_SUMMARIES
    ? locateByGaussian(scope, summaries, allowance)
    : byRatios());

  const simulated = await shared(scope, proposalAround(scope, location, 1.5), marginalSimulations);
  const basis = withReaches(plain, simulated);
  const marginal = isThinned(settings, summaries.columns.length)
    ? thinToward(
        basis,
        simulated,
        Math.max(simulationsPerDraw, Math.ceil(simulated.count / THINNING)),
        scope.random("thinning"),
      )
    : simulated;
  const classes = { basis, marginal, count: simulationsPerDraw, fit };
  const pilots = pickRows(location.thetas, resample(location.weights, PENALTY_FITS, scope.random("penalty points")));
  const isShared = settings.crossValidation === "shared" && scope.remaining >= 10 * PENALTY_FITS * simulationsPerDraw;
  const fitting: RatioSettings = isShared ? await withSharing(scope, classes, pilots) : classes;
  const { penalty } = fitting.fit;
  const estimator = ratioEstimator(fitting, features);
  const coverage = coverageWarnings(unmatchedSummaries(summaries, simulated));
  const finish = ({ draws, extras, stopReason, warnings, details }: PosteriorSample): Outcome => {
    const shares = selection(features, extras, weightsOf(draws));
    return {
      draws,
      stopReason,
      warnings: [...warnings, ...coverage, ...summaries.warnings],
      details: {
        ...details,
        selected: shares.filter(({ share }) => share > 0.5).map(({ name }) => name),
        meanSelected: sum(shares.map(({ share }) => share)),
        features: shares,
        searchRounds: location.rounds,
        ...(penalty !== undefined && { penalty }),
      },
    };
  };
  const noise =
    settings.sampler === "metropolis" ? await measureNoise(scope, estimator, centreOf(scope, location), 10) : 0;
  return samplePosterior(scope, { ...settings, estimator, location, noise, finish, cure: CURE, span: [0.1, 1] });
}

/** The fits that the job's own sizes ask for, if they fix that. */
function fitsWanted(given: z.output<typeof options>, dimension: number): number | undefined {
  const { sampler, chains, iterations, warmup, gridPoints, draws } = given;
  if (sampler === "grid") return gridPoints && gridPoints ** dimension;
  if (sampler !== "metropolis") return draws;
  return iterations === undefined ? 4000 : chains * (iterations + (warmup ?? iterations / 3));
}

function prepare(given: z.output<typeof options>, submission: Submission): Settings {
  const { problem, simulations, prior } = submission;
  const width = summaryCount(modelOf(problem), problem.summaries) ?? 1;
  const features = featureCount(width, usesProducts(given, width));
  if (features > MOST_FEATURES) throw invalid("summaries", tooManyFeatures(features));

  const available = (0.92 - SEARCH_SHARE) * simulations;
  const wanted = fitsWanted(given, prior.dimension);
  const simulationsPerDraw =
    given.simulationsPerDraw ?? Math.floor(clamp(wanted ? available / wanted : Math.sqrt(available), 20, 1000));
  const marginalSimulations =
    given.marginalSimulations ??
    Math.max(
      simulationsPerDraw,
      Math.floor(Math.min(isThinned(given, width) ? THINNING * 1000 : 1000, 0.05 * simulations)),
    );
  const least = 45 * simulationsPerDraw + marginalSimulations + 2 * width + 100;
  if (simulations < least)
    throw invalid(
      "budget.simulations",
      `lfire needs at least ${least} with these settings. Raise it, or lower ${submission.field}.simulationsPerDraw.`,
    );
  const rows = simulationsPerDraw + marginalSimulations;
  submission.reserve("simulationsPerDraw", { values: rows * (5 * features + 5 * given.folds) });
  submission.reserve("folds", { values: 1.5 * (given.folds + 1) * features ** 2 });

  const isAsPaper = given.marginal === "prior" || given.risk === "misclassification";
  const canShare =
    simulationsPerDraw >= ROWS_PER_SUMMARY * width && available >= 10 * PENALTY_FITS * simulationsPerDraw;
  const crossValidation = given.crossValidation ?? (canShare && !isAsPaper ? "shared" : "each");
  // AMIS has heavy tails, which would find the floor of a ratio that is not made to fall off.
  const sampler = given.sampler ?? (crossValidation === "shared" && canShare ? "amis" : "importance");
  const settings = { ...given, simulationsPerDraw, marginalSimulations, crossValidation, sampler };
  const affordable = Math.floor(available / simulationsPerDraw);
  const isWeighted = sampler === "importance" || sampler === "amis";
  if (isWeighted && affordable < 2 * given.targetEss) settings.draws ??= affordable;
  checkSampler(settings, { ...submission, simulations: Math.floor(available) }, simulationsPerDraw, features);
  return settings;
}

export const lfire: Method = defineMethod({
  name: "lfire",
  description:
    "Estimates the likelihood at each draw by telling its simulations from a shared sample with a cross-validated lasso. It selects the useful summaries from many, and does not need them to be Gaussian.",
  reference: 'Thomas, Dutta, Corander, Kaski and Gutmann, "Likelihood-free inference by ratio estimation"',
  options,
  details: lfireDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare,
  run,
});
