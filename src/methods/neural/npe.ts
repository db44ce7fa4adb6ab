import { z } from "zod";
import type { Draws } from "../../data/draws.js";
import { detailsOf, number, text } from "../../method-runtime/details.js";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import { type Observed, observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError, type Warning } from "../../platform/errors.js";
import { indicesWhere, pickRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import { withWarnings } from "../../techniques/learning/interim.js";
import { type Earlier, keptDetails } from "../../techniques/learning/kept-simulations.js";
import {
  type Contest,
  contest,
  learnLikelihood,
  sampleLikelihood,
} from "../../techniques/learning/likelihood-network.js";
import { exactMatches, matchesAreBetter } from "../../techniques/learning/matches.js";
import { artifactOf, prepareSimulations, reusedEstimator, trainingOptions } from "../../techniques/learning/options.js";
import {
  type PosteriorNetwork,
  beliefAt,
  drawBelief,
  independentDraws,
  learnPosterior,
} from "../../techniques/learning/posterior-network.js";
import { type Corpus, ROUNDS_SHARE, type Stock, gatherCorpus } from "../../techniques/learning/rounds.js";
import {
  AT_EDGE,
  type Experience,
  disagreementWarnings,
  edgeWarnings,
  experienceOf,
  noveltyWarnings,
  trainingWarnings,
} from "../../techniques/learning/trust.js";
import { isInRanges } from "../../techniques/tables/simulation-table.js";
import { posteriorScatterWarnings } from "./scatter.js";
import { withStock } from "./stocked.js";

const options = z.strictObject({
  ...trainingOptions,
  components: z
    .int()
    .min(1)
    .max(64)
    .optional()
    .describe(
      "Gaussians in each network's mixture. By default up to 20, and fewer with many parameters or few simulations.",
    ),
  learnLikelihood: z
    .boolean()
    .default(false)
    .describe(
      "Also learn the likelihood, and draw from its posterior unless it predicts held-out parameters worse. This doubles the training.",
    ),
  draws: z.int().min(10).max(1_000_000).default(4000).describe("Independent draws to return."),
});

/** What serves any observed data. */
interface Trained {
  network: PosteriorNetwork;
  experience: Experience;
  warnings: Warning[];
}

type Settings = z.output<typeof options> & { trained?: Trained; earlier?: Earlier | null };

function apply(scope: Scope, { network, experience, warnings }: Trained, observed: Observed, count: number): Outcome {
  const { prior } = scope;
  const random = scope.random("posterior draws");
  return {
    draws: independentDraws(prior, drawBelief(prior, beliefAt(network, observed.values), count, random)),
    stopReason: "completed",
    warnings: [
      ...noveltyWarnings(experience, observed),
      ...edgeWarnings(experience, observed),
      ...disagreementWarnings(prior, network, observed.values, random),
      ...warnings,
    ],
    details: { learned: "posterior", training: network.density.curves },
  };
}

interface Challenge extends Contest {
  /** Null if the likelihood lost, or its posterior could not be sampled well. */
  winner: { draws: Draws; curves: unknown } | null;
}

async function challenge(
  scope: Scope,
  settings: Settings,
  corpus: Corpus,
  network: PosteriorNetwork,
  observed: Float64Array,
): Promise<Challenge | null> {
  const { prior } = scope;
  const likelihood = await learnLikelihood(scope, corpus, settings);
  if (!likelihood) return null;
  const score = contest(prior, corpus.examples, network, likelihood);
  // A tie goes to the likelihood, which does not depend on where the parameters were drawn.
  if (!(score.gain > -score.error)) return { ...score, winner: null };
  const at = { observed, belief: beliefAt(network, observed), region: corpus.region };
  const { thetas, ess } = await sampleLikelihood(scope, likelihood, at, settings.draws);
  if (ess < settings.draws / 4) return { ...score, winner: null };
  const draws = { ...independentDraws(prior, thetas), ess: prior.names.map(() => 1 / (1 / thetas.count + 1 / ess)) };
  return { ...score, winner: { draws, curves: likelihood.density.curves } };
}

/** This many exact matches would expose a mean that is out by a quarter of an sd. */
const TELLING_MATCHES = 100;

function checkedByMatches(scope: Scope, outcome: Outcome, { examples }: Corpus, observed: Observed): Outcome {
  const matches = exactMatches(examples, observed.values);
  if (matches.count === 0) return outcome;
  const { rows } = outcome.draws;
  const details = { ...outcome.details, matches: matches.count };
  const without = (...codes: string[]): Warning[] => outcome.warnings.filter(({ code }) => !codes.includes(code));
  if (!matchesAreBetter(matches, rows))
    return { ...outcome, details, warnings: matches.count < TELLING_MATCHES ? outcome.warnings : without(AT_EDGE) };
  return {
    ...outcome,
    draws: independentDraws(scope.prior, sliceRows(matches, 0, Math.min(matches.count, rows.count))),
    warnings: without(AT_EDGE, "networks-disagree", "scatter-unused", "few-simulations", "still-narrowing"),
    details: { ...details, learned: "matches" },
  };
}

/** A table's parameters had bounds that the job did not state, and the networks know nothing beyond them. */
function withinTable(outcome: Outcome, table: NonNullable<Earlier["table"]>): Outcome {
  const { rows } = outcome.draws;
  const inside = indicesWhere(rows.count, (i) => isInRanges(table, rowOf(rows, i)));
  // Where most fall outside, the draws stay as they are, under the warning that the data are unlike the table.
  return 2 * inside.length < rows.count
    ? outcome
    : { ...outcome, draws: { ...outcome.draws, rows: pickRows(rows, inside) } };
}

async function train(settings: Settings, scope: Scope, observed: Observed, stock: Stock): Promise<Outcome> {
  const table = settings.earlier?.table;
  const { simulations: wanted = table ? 0 : Infinity } = settings;
  const simulations = Math.min(wanted, scope.remaining);
  const corpus = await gatherCorpus(scope, { ...settings, simulations }, observed, stock);
  const experience = experienceOf(corpus.examples.summaries);
  const trainedAt = settings.learnLikelihood ? (1 + ROUNDS_SHARE) / 2 : 1;
  const network = await scope.step(
    "posterior",
    (inner) =>
      learnPosterior(
        inner,
        corpus.examples,
        settings,
        corpus.region ? null : observed.values,
        corpus.region ? observed.values : undefined,
      ),
    {
      stage: "training",
      span: [ROUNDS_SHARE, trainedAt],
      offers: (partial) => withWarnings(partial, noveltyWarnings(experience, observed)),
    },
  );
  const trained = {
    network,
    experience,
    warnings: trainingWarnings(corpus, network.density),
  };
  const direct = apply(scope, trained, observed, settings.draws);
  const outcome: Outcome = {
    ...direct,
    warnings: [...direct.warnings, ...posteriorScatterWarnings(scope.prior, network, corpus.examples, observed.values)],
    stopReason: simulations < wanted ? "simulation-budget" : "completed",
    details: { ...direct.details, rounds: corpus.history, examples: corpus.examples.thetas.count },
    ...(corpus.isWhole && !table && { artifact: artifactOf("npe", scope.problem, trained) }),
  };
  const checked = (learned: Outcome): Outcome =>
    checkedByMatches(scope, table ? withinTable(learned, table) : learned, corpus, observed);
  // A learned likelihood is of no use without the prior's density.
  if (!settings.learnLikelihood || table?.followsPrior === false) return checked(outcome);

  scope.offer(() => checked(outcome));
  const attempt = (inner: Scope): Promise<Challenge | null> =>
    challenge(inner, settings, corpus, network, observed.values).catch((error: unknown) => {
      if (error instanceof JobError) return null;
      throw error;
    });
  const result = await scope.step("likelihood", attempt, { stage: "learning the likelihood", span: [trainedAt, 1] });
  if (!result) return checked(outcome);
  const { winner, ...likelihoodGain } = result;
  if (!winner) return checked({ ...outcome, details: { ...outcome.details, likelihoodGain } });
  const isClearlyBetter = likelihoodGain.gain > 2 * likelihoodGain.error;
  return checked({
    ...outcome,
    draws: winner.draws,
    warnings: outcome.warnings.filter(
      ({ code }) => code !== "networks-disagree" && !(isClearlyBetter && code === "scatter-unused"),
    ),
    details: { ...outcome.details, learned: "likelihood", training: winner.curves, likelihoodGain },
  });
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  if (settings.trained) return apply(scope, settings.trained, await observe(scope), settings.draws);
  return withStock(settings.earlier, scope, (inner, observed, stock) => train(settings, inner, observed, stock));
}

export const npe: Method = defineMethod({
  name: "npe",
  description:
    "Neural posterior estimation: trains mixture density networks on simulations to give the posterior directly. It needs no distance or tolerance, and makes good use of few simulations and many summaries.",
  reference:
    'Papamakarios and Murray, "Fast ε-free inference of simulation models with Bayesian conditional density estimation"; Deistler, Gonçalves and Macke, "Truncated proposals for scalable and hassle-free simulation-based inference"',
  options,
  details: () =>
    detailsOf({
      learned: text("What the draws come from."),
      ...keptDetails().shape,
      examples: number("The simulations that the networks learned from."),
    }).loose(),
  needs: ["simulate"],
  model: "optional",
  usesSummaries: true,
  async prepare(given, submission): Promise<Settings> {
    submission.reserve("draws", { draws: given.draws });
    if (given.reuse === undefined) return { ...given, ...(await prepareSimulations(given, submission)) };
    return { ...given, trained: await reusedEstimator<Trained>("npe", given.reuse, given, submission) };
  },
  run,
});
