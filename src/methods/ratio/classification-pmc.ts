import { z } from "zod";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import { type Scope, gather, runOnce } from "../../method-runtime/scope.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { type Part, type Task, defineTask, openPart } from "../../method-runtime/task.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { pmcDetails } from "../../samplers/details.js";
import { sampleGenerations } from "../../samplers/generations.js";
import type { Evaluated } from "../../samplers/importance.js";
import { pmcScheme } from "../../samplers/pmc.js";
import { successes } from "../../samplers/predictive.js";
import type { Proposal } from "../../samplers/proposal.js";
import { type UsableSummaries, findUsableSummaries } from "../../samplers/usable-summaries.js";
import {
  type Rows,
  joinRows,
  joinValues,
  makeRows,
  mapRows,
  pickColumns,
  pickRows,
  rowOf,
} from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { median } from "../../stats/samples/describe.js";
import { type Classifier, logClassProbabilities } from "./class-probabilities.js";
import { coverageWarnings, unmatchedSummaries } from "./coverage.js";
import { featureCount, productsSchema } from "./features.js";

const options = z.strictObject({
  classifier: z
    .enum(["logistic", "neural"])
    .optional()
    .describe(
      "Multinomial logistic regression, or a neural network. By default the first up to five summaries, and the second beyond.",
    ),
  products: productsSchema
    .optional()
    .describe(
      'For the logistic classifier: whether the summaries\' pairwise products, or only their "squares", are inputs too. By default all products up to five summaries, and none beyond.',
    ),
  hidden: z
    .array(z.int().min(1).max(512))
    .min(1)
    .max(6)
    .optional()
    .describe("The widths of the network's hidden layers. By default two of 16, or wider with many parameters."),
  particles: z
    .int()
    .min(10)
    .max(2000)
    .optional()
    .describe(
      "The size of a generation, and so the number of classes. By default, from the number of parameters and the budget.",
    ),
  simulationsPerParticle: z
    .int()
    .min(10)
    .max(100_000)
    .optional()
    .describe("By default at least 100, and ten for each input of the logistic classifier, where the budget allows."),
  draws: z
    .int()
    .min(10)
    .max(1_000_000)
    .optional()
    .describe("The particles to pool after convergence. By default, as many as targetEss needs."),
  targetEss: z
    .int()
    .min(10)
    .max(100_000)
    .default(500)
    .describe("Without draws, generations are pooled until they are worth this many independent draws."),
});

type Settings = z.output<typeof options> & { particles: number; simulationsPerParticle: number };

const CURE = "The simulations failed at almost every point. Mend the model, or narrow the priors to where it works.";
/** Up to here all products make at most 20 inputs, which a class of 200 simulations can fit. */
const FEW_SUMMARIES = 5;
/** A budget is spread over about this many generations. */
const GENERATIONS = 12;

interface Particles {
  thetas: Rows;
  latents: Rows;
  /** log(prior / proposal). */
  logWeights: Float64Array;
  /** `each` rows for each particle. */
  summaries: Rows;
}

const particleTask: Task<{ proposal: Part<Proposal>; each: number }, Particles> = defineTask(
  "class-particles",
  async ({ proposal: given, each }, { from, to }, context) => {
    const proposal = await openPart(given, context);
    const random = new Random(deriveKey(context.key, "proposals"));
    const { dimension } = context.prior;
    const [thetas, latents] = [makeRows(to - from, dimension), makeRows(to - from, dimension)];
    for (let i = 0; i < thetas.count; i++) proposal.draw(random.seek(from + i), rowOf(thetas, i), rowOf(latents, i));
    const repeated = mapRows(makeRows(thetas.count * each, 0), dimension, (_, i) =>
      rowOf(thetas, Math.floor(i / each)),
    );
    const key = deriveKey(context.key, "simulations");
    const summaries = await context.simulateSummaries({
      thetas: repeated,
      count: repeated.count,
      key,
      first: from * each,
    });
    return { thetas, latents, logWeights: proposal.logWeights(latents), summaries };
  },
);

interface Lesson {
  simulated: Rows;
  each: number;
  usable: UsableSummaries;
  classifier: Classifier;
}

const classifyTask: Task<Lesson, { logProbabilities: Float64Array; unmatched: string[] }> = defineTask(
  "classify",
  async ({ simulated, each, usable, classifier }, _range, context) => {
    const kept = successes(simulated);
    const count = simulated.count / each;
    if (kept.length < 2) return { logProbabilities: new Float64Array(count).fill(-Infinity), unmatched: [] };
    const rows = pickRows(simulated, kept);
    const classes = {
      summaries: pickColumns(rows, usable.columns),
      labels: Float64Array.from(kept, (i) => Math.floor(i / each)),
      count,
    };
    const logProbabilities = await logClassProbabilities(
      { ...classes, observed: usable.values },
      classifier,
      context.key,
    );
    return {
      logProbabilities: logProbabilities.map((value) => (value <= 0 ? value : -Infinity)),
      unmatched: unmatchedSummaries(usable, rows),
    };
  },
);

/** A generation's extras say which of the summaries its simulations did not reach. */
async function weigh(
  scope: Scope,
  proposal: Part<Proposal>,
  count: number,
  lesson: Omit<Lesson, "simulated">,
): Promise<Evaluated> {
  const { each, usable } = lesson;
  const parts = await gather(
    scope,
    "particles",
    particleTask,
    { proposal, each },
    { count, simulationsEach: each, span: [0, 0.5] },
  );
  const simulated = joinRows(parts.map(({ summaries }) => summaries));
  const { logProbabilities, unmatched } = await runOnce(scope, "classifier", classifyTask, { ...lesson, simulated });
  const flags = usable.names.map((name) => Number(unmatched.includes(name)));
  return {
    thetas: joinRows(parts.map(({ thetas }) => thetas)),
    latents: joinRows(parts.map(({ latents }) => latents)),
    logLikelihoods: logProbabilities,
    logWeights: joinValues(parts.map(({ logWeights }) => logWeights)).map((value, i) => value + logProbabilities[i]),
    extras: mapRows(makeRows(count, 0), flags.length, () => flags),
  };
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { particles, draws, targetEss, simulationsPerParticle: each, hidden, products = false } = settings;
  const usable = await findUsableSummaries(scope);
  return sampleGenerations(scope, pmcScheme(scope.prior, null, 2), {
    weigh: (inner, proposal, count) =>
      weigh(inner, proposal, count, { each, usable, classifier: hidden ? { hidden } : { products } }),
    simulationsEach: each,
    particles,
    // Weights that are normalised within a few particles lean toward the proposal.
    fewest: Math.ceil(particles / 2),
    draws,
    targetEss,
    cure: CURE,
    finish: ({ draws: sample, extras, stopReason, warnings, details }) => ({
      draws: sample,
      stopReason,
      warnings: [
        ...warnings,
        ...generationWarnings(details.generationEss as number[], details.pooledGenerations as number),
        ...coverageWarnings(usable.names.filter((_, j) => rowOf(extras, extras.count - 1)[j] === 1)),
        ...usable.warnings,
      ],
      details,
    }),
  });
}

function generationWarnings(sizes: number[], pooled: number): Warning[] {
  const typical = median(sizes.slice(-pooled));
  const message = `A generation's weights are worth only ${counted(typical, "particle")}, and pooling such generations does not remove their bias. Raise particles or simulationsPerParticle.`;
  return typical < 10 ? [{ code: "small-generations", message }] : [];
}

function prepare(given: z.output<typeof options>, submission: Submission): Settings {
  const { problem, prior, simulations, field } = submission;
  const width = summaryCount(modelOf(problem), problem.summaries) ?? 1;
  const classifier =
    given.classifier ??
    (given.hidden || (given.products === undefined && width > FEW_SUMMARIES) ? "neural" : "logistic");
  const isNeural = classifier === "neural";
  if (given.hidden && !isNeural)
    throw invalid(
      `${field}.hidden`,
      `The logistic classifier has no hidden layers. Remove it, or set ${field}.classifier to "neural".`,
    );
  if (given.products !== undefined && isNeural)
    throw invalid(
      `${field}.products`,
      `The network takes the summaries as they are. Remove it, or set ${field}.classifier to "logistic".`,
    );
  const products = given.products ?? (!isNeural && width <= FEW_SUMMARIES);
  const inputs = featureCount(width, products);

  const perGeneration = (0.95 * simulations) / GENERATIONS;
  const usualEach = isNeural ? 100 : clamp(10 * inputs, 100, 400);
  const share = given.particles ? perGeneration / given.particles : Math.sqrt(perGeneration);
  const simulationsPerParticle = given.simulationsPerParticle ?? Math.floor(clamp(share, 10, usualEach));
  const particles =
    given.particles ??
    Math.floor(clamp(perGeneration / simulationsPerParticle, 10, Math.min(120 + 30 * prior.dimension, 600)));
  const least = 2 * particles * simulationsPerParticle + 2 * width + 50;
  if (0.97 * simulations < least)
    throw invalid(
      "budget.simulations",
      `Two generations of ${counted(particles, "particle")} at ${counted(simulationsPerParticle, "simulation")} each need at least ${Math.ceil(least / 0.97)}. Raise it, or lower ${field}.particles or ${field}.simulationsPerParticle.`,
    );
  submission.reserve("draws", { draws: given.draws ?? 20 * given.targetEss });
  submission.reserve("simulationsPerParticle", {
    values: particles * simulationsPerParticle * (6 * width + 3 * inputs),
  });
  submission.reserve("particles", { values: particles * (3 * width ** 2 + (isNeural ? 0 : inputs ** 2)) });
  const layer = Math.max(16, 4 * prior.dimension);
  return {
    ...given,
    classifier,
    particles,
    simulationsPerParticle,
    ...(isNeural ? { hidden: given.hidden ?? [layer, layer] } : { products }),
  };
}

export const classificationPmc: Method = defineMethod({
  name: "classification-pmc",
  description:
    "Population Monte Carlo whose weights come from one classifier that tells the particles' simulations apart. It needs no distance or tolerance, and fewer simulations than lfire.",
  reference:
    'Rogers-Smith, Pesonen and Kaski, "Approximate Bayesian computation via population Monte Carlo and classification"',
  options,
  details: pmcDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare,
  run,
});
