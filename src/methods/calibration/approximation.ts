// The approximate posterior that is to be corrected: which model it fits, and by which method.
import { z } from "zod";
import { prepareMethod } from "../../method-runtime/compose.js";
import { type PreparedMethod, type Submission, namedMethodSchema } from "../../method-runtime/method.js";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import { checkSummaries, resolveSummaries } from "../../method-runtime/summary-layout.js";
import { objectionToLikelihood } from "../../models/mask.js";
import { invalid } from "../../platform/errors.js";
import { counted, quoted } from "../../platform/phrases.js";
import { within } from "../../platform/validation.js";

const modelName = z.string().min(1).max(200);

export const approximationOptions = {
  surrogate: z
    .union([modelName, z.strictObject({ name: modelName, config: z.record(z.string(), z.unknown()).optional() })], {
      error: 'Give a model\'s name or id, or { "name": …, "config": { … } }.',
    })
    .optional()
    .describe(
      "A cheaper model to fit in place of the job's. It needs all of that model's parameters, and gets their priors.",
    ),
  method: z
    .union([namedMethodSchema, z.string().transform((name) => ({ name }))], {
      error: 'Give { "name": … } with any options, or the name alone.',
    })
    .optional()
    .describe(
      "The approximate method. By default mcmc where the fitted model has a log-likelihood, else a short abc-rejection.",
    ),
};

type Given = z.output<z.ZodObject<typeof approximationOptions>>;

export interface Approximation {
  /** Null where it is the job's own. */
  problem: Problem | null;
  forObserved: PreparedMethod;
  forSimulated: PreparedMethod;
  /** The allowance of each fit. */
  simulations: number;
}

async function surrogateProblem(surrogate: NonNullable<Given["surrogate"]>, submission: Submission): Promise<Problem> {
  const { problem, resources } = submission;
  const field = `${submission.field}.surrogate`;
  const { name, config } = typeof surrogate === "string" ? { name: surrogate, config: undefined } : surrogate;
  const own = modelOf(problem);
  const { learned } = problem.prior;
  const { binding, prior } = await resources.model(field, name, {
    config,
    observations: own.rows,
    prior: Object.fromEntries(problem.prior.blocks.map((block) => [block.name, block.prior])),
    constraints: problem.prior.constraints,
  });
  const odd = problem.prior.blocks.find((a) => !prior.blocks.some((b) => a.name === b.name && a.size === b.size));
  if (odd)
    throw invalid(field, `Its parameter ${odd.name} has another length than the job's model's. Use one that agrees.`);
  const isAlike = own.observed
    ? binding.observed?.values.every((value, i) => Object.is(value, own.observed?.values[i]))
    : binding.rows === own.rows;
  if (binding.columns.length !== own.columns.length || !isAlike)
    throw invalid(
      field,
      `Model ${quoted(name)} does not describe the same ${counted(own.columns.length, "column")}, in the same order, as the job's model. Use one that does.`,
    );
  return {
    ...problem,
    model: binding,
    prior: { ...prior, ...(learned && { learned }) },
    summaries: resolveSummaries(binding, problem.summaries),
  };
}

function defaultMethod(problem: Problem, simulations: number): { name: string } & Record<string, unknown> {
  const { observed, definition } = modelOf(problem);
  if (
    observed &&
    definition.manifest.capabilities.includes("logLikelihood") &&
    !objectionToLikelihood(modelOf(problem))
  )
    return { name: "mcmc" };
  return { name: "abc-rejection", simulations: Math.min(simulations, definition.code.host === "wasm" ? 20_000 : 2000) };
}

/** Enough for the simplest method to keep a few draws. */
const FEWEST_SIMULATIONS = 100;

/** `simulated` is the number of data sets. Each costs one simulation of the true model, and all fits share the rest. */
export async function prepareApproximation(
  given: Given,
  simulated: number,
  submission: Submission,
): Promise<Approximation> {
  const own = given.surrogate === undefined;
  const problem =
    given.surrogate === undefined ? submission.problem : await surrogateProblem(given.surrogate, submission);
  const field = `${submission.field}.method`;
  const simulations = Math.floor((submission.simulations - simulated) / (simulated + 1));
  const spec = given.method ?? defaultMethod(problem, simulations);
  const method = submission.methods.find(spec.name, field);
  if (method.model === "none" || method.name === "score-calibration")
    throw invalid(
      `${field}.name`,
      `Method ${method.name} cannot be calibrated. Name one that fits the model directly.`,
    );
  const least = simulated + (method.needs.includes("simulate") ? FEWEST_SIMULATIONS * (simulated + 1) : 0);
  if (submission.simulations < least)
    throw invalid(
      "budget.simulations",
      `${counted(simulated, "data set")} fitted by ${method.name} need at least ${least}. Raise it, or lower ${submission.field}.datasets.`,
    );
  if (!own && method.usesSummaries) {
    await within(`${submission.field}.surrogate`, () => {
      checkSummaries(modelOf(problem), problem.summaries, problem.observedSummaries);
    });
  }
  if (own && method.name === "mcmc") {
    const message = `mcmc on the job's own model is exact, so a correction can only add noise. Name a surrogate or an approximate method, or run mcmc alone.`;
    submission.warn({ code: "nothing-to-correct", message });
  }

  const setting = { ...submission, problem, simulations, field };
  const forObserved = await prepareMethod(spec, setting);
  // The length of an exact sampler's run does not change what it estimates, and a calibration set needs few draws.
  const brief = { ...spec, chains: 1, iterations: undefined, targetEss: 150 };
  const forSimulated = method.name === "mcmc" ? await prepareMethod(brief, setting) : forObserved;
  return { problem: own ? null : problem, forObserved, forSimulated, simulations };
}
