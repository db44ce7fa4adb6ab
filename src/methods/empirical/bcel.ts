import { z } from "zod";
import { requireCapabilities } from "../../method-runtime/compose.js";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import type { Part } from "../../method-runtime/task.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { counted, formatNumber, listed, quoted } from "../../platform/phrases.js";
import { locatePosterior } from "../../samplers/locate.js";
import { centreOf, noiseOf, replicateEstimates } from "../../samplers/noise.js";
import { checkSampler, samplePosterior, samplerOptions } from "../../samplers/posterior.js";
import { columnOf, makeRows } from "../../stats/numerics/rows.js";
import { chiSquaredTail, clamp } from "../../stats/numerics/special.js";
import type { Prior } from "../../stats/priors/prior.js";
import { maximum, median } from "../../stats/samples/describe.js";
import { equationEstimator, studentPower } from "./bcel-estimator.js";
import { modelPower } from "./bcel-scatter.js";
import { bcelDetails } from "./details.js";
import { type Equations, modelEquations, momentFeatures, quantileFeatures, simulatedEquations } from "./equations.js";

const options = z.strictObject({
  equations: z
    .enum(["model", "moments", "quantiles"])
    .optional()
    .describe(
      "The model's own estimating function, or the match of the data's moments or quantiles with simulated ones. By default the model's if it has one, else quantiles.",
    ),
  orders: z
    .array(z.int().min(1).max(8))
    .min(1)
    .max(8)
    .optional()
    .describe("For moments: the powers of each column's standardised values. By default, one for each free parameter."),
  probs: z
    .array(z.number().gt(0).lt(1))
    .min(1)
    .max(50)
    .optional()
    .describe("For quantiles: their levels in each column. By default, evenly spaced and more than the parameters."),
  simulationsPerStep: z
    .int()
    .min(1)
    .max(100_000)
    .optional()
    .describe(
      "For moments and quantiles: the data sets that give the model's expectations at each point. By default 30.",
    ),
  correction: z
    .enum(["model", "student", "none"])
    .optional()
    .describe(
      "How to widen the likelihood for few rows: to the scatter of simulated equations, or as a Student t is widened. The paper does not. By default model for one equation of the model's own and under 30 rows, none for quantiles, and else student.",
    ),
  start: z
    .enum(["search", "prior"])
    .optional()
    .describe(
      "Whether the first draws come from a search for the posterior or from the prior itself. By default from the prior for sampler importance, and else from a search.",
    ),
  ...samplerOptions("amis"),
});

type Options = z.output<typeof options>;

interface Settings extends Options {
  part: Part<Equations>;
  /** The number of equations. */
  size: number;
}

const USED_BY: Partial<Record<keyof Options, string[]>> = {
  orders: ["moments"],
  probs: ["quantiles"],
  simulationsPerStep: ["moments", "quantiles"],
};
/** For each equation. With fewer, the data's scatter is a poor guide to the width. */
const ENOUGH_ROWS = 30;

function cureOf({ orders, probs, start }: Settings): string {
  const cures = [
    "Widen the priors",
    orders && "use fewer method.orders",
    probs && "use fewer method.probs",
    start === "prior" && 'set method.start to "search"',
  ];
  return `The data were never balanced around the estimating equations. ${listed(
    cures.filter((cure) => typeof cure === "string"),
    "or",
  )}.`;
}

/** A model with an equation for each parameter loses those of its constant ones. */
function ownEquations(problem: Problem, prior: Prior): Pick<Settings, "part" | "size"> {
  const { definition, parameterCount } = modelOf(problem);
  const size = definition.manifest.equations ?? parameterCount;
  const kept =
    size === parameterCount
      ? prior.positions.filter((position) => position < size)
      : Array.from({ length: size }, (_, j) => j);
  return { part: modelEquations({ kept }), size: kept.length };
}

function libraryEquations(given: Options, { problem, prior, field, simulations }: Submission): Settings {
  const binding = modelOf(problem);
  if (binding.covariates.length > 0 || binding.design.width > 0) {
    throw invalid(
      `${field}.equations`,
      "The rows of a model with covariates do not share one distribution. Give the model an estimating function, or use bsl.",
    );
  }
  const data = binding.observed ?? makeRows(0, 1);
  const each = Math.ceil(prior.dimension / data.width);
  const levels = Math.max(each + 1, Math.min(2 * each + 3, Math.floor(data.count / (15 * data.width))));
  const choice =
    given.equations === "moments"
      ? { orders: given.orders ?? Array.from({ length: Math.min(each, 8) }, (_, i) => i + 1) }
      : {
          probs:
            given.probs ?? Array.from({ length: Math.min(levels, 50) }, (_, i) => (i + 1) / (Math.min(levels, 50) + 1)),
        };
  const features = choice.orders ? momentFeatures(data, choice.orders) : quantileFeatures(data, choice.probs);
  if (features.length === 0) {
    throw invalid(
      `${field}.equations`,
      `The data have too few distinct values for ${given.equations}. Use ${choice.orders ? "abc-smc" : 'equations "moments", or lower probs'}.`,
    );
  }
  const count = given.simulationsPerStep ?? Math.floor(clamp(simulations / 3000, 5, 30));
  const part = simulatedEquations({ features, count });
  return { ...given, ...choice, simulationsPerStep: count, part, size: features.length };
}

function chooseCorrection(settings: Settings, { problem, field }: Submission): Options["correction"] {
  const { correction, equations, start, size } = settings;
  const { definition, rows } = modelOf(problem);
  const possible = equations === "model" && start === "search" && definition.manifest.capabilities.includes("simulate");
  if (correction === "model" && !possible) {
    throw invalid(
      `${field}.correction`,
      'Correction "model" needs a model that simulates, equations "model" and start "search". Use "student".',
    );
  }
  if (correction) return correction;
  // One power cannot suit several equations: a scale's scatter would disturb the width of a mean.
  if (possible && size === 1 && rows < ENOUGH_ROWS) return "model";
  return equations === "quantiles" ? "none" : "student";
}

function prepare(chosen: Options, submission: Submission): Settings {
  const { problem, prior, field } = submission;
  const { definition, observed } = modelOf(problem);
  const hasOwn = definition.manifest.capabilities.includes("estimatingFunction");
  const usual = hasOwn && !chosen.probs && !chosen.simulationsPerStep ? "model" : "quantiles";
  const equations = chosen.equations ?? (chosen.orders ? "moments" : usual);
  for (const [option, users] of Object.entries(USED_BY)) {
    if (chosen[option as keyof Options] !== undefined && !users.includes(equations))
      throw invalid(`${field}.${option}`, `Equations ${quoted(equations)} do not use it. Remove it.`);
  }
  const needs = equations === "model" ? "estimatingFunction" : "simulate";
  requireCapabilities(submission, [needs], `${field}.equations`, `Method bcel with equations ${quoted(equations)}`);
  const given: Options = {
    ...chosen,
    equations,
    start: chosen.start ?? (chosen.sampler === "importance" ? "prior" : "search"),
  };
  const settings =
    equations === "model" ? { ...given, ...ownEquations(problem, prior) } : libraryEquations(given, submission);
  const rows = observed?.count ?? 0;
  if (rows < 2 * settings.size + 1) {
    throw invalid(
      "data",
      `An empirical likelihood of ${counted(settings.size, "equation")} needs at least ${2 * settings.size + 1} independent rows, and there are ${rows}. Give more, use fewer equations, or use abcel or bsl.`,
    );
  }
  checkSampler(settings, submission, settings.simulationsPerStep ?? 0);
  submission.reserve("equations", { values: 4 * rows * settings.size });
  return { ...settings, correction: chooseCorrection(settings, submission) };
}

/** What can be said before sampling. */
function designWarnings(settings: Settings, { prior, problem }: Scope, serial: number): Warning[] {
  const { size, simulationsPerStep, equations } = settings;
  const { rows, definition } = modelOf(problem);
  const warnings: Warning[] = [];
  const simulates = definition.manifest.capabilities.includes("simulate");
  if (size < prior.dimension) {
    const message = `${counted(size, "equation")} cannot determine ${counted(prior.dimension, "parameter")}, so in some directions this posterior is the prior. Use more equations.`;
    warnings.push({ code: "too-few-equations", message });
  }
  if (rows < (equations === "quantiles" ? 10 : ENOUGH_ROWS) * size) {
    const message = `With ${counted(rows, "row")} for ${counted(size, "equation")}, an empirical likelihood takes its shape from the data and is zero beyond their range, so it can be off centre and too narrow, above all for a scale or with skewed data. ${simulates ? "With so few data, use bsl or abc-smc." : "Give more data."}`;
    warnings.push({ code: "few-rows", message });
  }
  if (Math.abs(serial) > Math.max(0.1, 3.5 / Math.sqrt(rows))) {
    const message = `The equations of neighbouring rows have a correlation of ${formatNumber(serial, 2)}, but an empirical likelihood takes the rows as independent. Unless they are merely sorted, the posterior's width is wrong: ${simulates ? "use abcel or bsl" : "thin the rows, or write equations whose rows are independent"}.`;
    warnings.push({ code: "dependent-rows", message });
  }
  if (simulationsPerStep !== undefined && definition.manifest.output?.maxRows !== undefined) {
    const message =
      "The model's number of rows varies, and these equations ignore it, so a parameter that governs it stays near its prior. Use abcel or bsl.";
    warnings.push({ code: "count-ignored", message });
  }
  if (simulationsPerStep !== undefined && simulationsPerStep < 10) {
    const message = `Expectations from ${counted(simulationsPerStep, "simulation")} are noisy, which widens the posterior. Raise the budget or simulationsPerStep.`;
    warnings.push({ code: "few-simulations", message });
  }
  return warnings;
}

/** Twice the best log ratio is chi-squared if the equations hold (Qin and Lawless, "Empirical likelihood and general estimating equations"). */
function misfit(logLikelihoods: Float64Array, equations: number): { statistic: number; warnings: Warning[] } {
  const statistic = Math.max(0, -2 * maximum(logLikelihoods));
  const message = `No draw comes close to satisfying the estimating equations (the best has a chi-squared of ${formatNumber(statistic)} on ${equations}). The model or the prior conflicts with the data, or the sampler missed the posterior, so do not trust it.`;
  return {
    statistic,
    warnings: chiSquaredTail(statistic, equations) < 0.001 ? [{ code: "equations-unmet", message }] : [],
  };
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { part: equations, size, simulationsPerStep: each = 0 } = settings;
  const usual = settings.correction === "none" ? 1 : studentPower(modelOf(scope.problem).rows, size);
  const guide = { equations, statistic: "euclidean", power: usual, diagnose: false } as const;
  const location =
    settings.start === "prior"
      ? null
      : await locatePosterior(scope, {
          estimator: () => equationEstimator(guide, each),
          simulationsEach: each,
          simulations: 0.25 * scope.remaining,
          cure: "The equations were not finite, or the simulations failed or lay wholly to one side of the data. Move the priors nearer to the data.",
          span: [0, 0.2],
        });
  const theta = location ? centreOf(scope, location) : scope.prior.sample(scope.random("probe"));
  const probes = await replicateEstimates(scope, equationEstimator({ ...guide, diagnose: true }, each), theta, 5);
  const doubts = designWarnings(settings, scope, median(columnOf(probes, 1)));
  const measured = settings.correction === "model" ? await modelPower(scope, equations, theta) : null;
  const correction = settings.correction === "model" && measured === null ? "student" : settings.correction;
  const power = measured ?? usual;

  return samplePosterior(scope, {
    ...settings,
    estimator: equationEstimator({ ...guide, statistic: "empirical", power }, each),
    location,
    noise: location ? noiseOf(columnOf(probes, 0)) : Number(each > 0),
    cure: cureOf(settings),
    span: [location ? 0.2 : 0, 1],
    finish({ draws, logLikelihoods, stopReason, warnings, details }) {
      const fit = misfit(logLikelihoods, size);
      return {
        draws,
        stopReason,
        warnings: [...warnings, ...fit.warnings, ...doubts],
        details: { ...details, equations: size, correction, power, bestChiSquared: fit.statistic },
      };
    },
  });
}

export const bcel: Method = defineMethod({
  name: "bcel",
  description:
    "Bayesian computation with empirical likelihood: weights parameters by how little the observed rows must be reweighted to satisfy estimating equations. It suits many independent rows, and with the model's own equations it runs few simulations or none.",
  reference: 'Mengersen, Pudlo and Robert, "Bayesian computation via empirical likelihood"',
  options,
  details: bcelDetails,
  needs: [],
  usesSummaries: false,
  prepare,
  run,
});
