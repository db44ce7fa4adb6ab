import { z } from "zod";
import { type Draws, weightsOf } from "../../../data/draws.js";
import { requireCapabilities } from "../../../method-runtime/compose.js";
import { type Method, type Submission, defineMethod } from "../../../method-runtime/method.js";
import type { Outcome } from "../../../method-runtime/outcome.js";
import { modelOf } from "../../../method-runtime/problem.js";
import type { Scope } from "../../../method-runtime/scope.js";
import type { ModelBinding } from "../../../models/model.js";
import { type Warning, invalid } from "../../../platform/errors.js";
import { listed, quoted, suggest } from "../../../platform/phrases.js";
import { walkFactor } from "../../../samplers/metropolis-warmup.js";
import { checkChainBudget } from "../../../samplers/metropolis.js";
import { spreadFactor } from "../../../samplers/proposal.js";
import { MarginalDensity } from "../../../stats/densities/marginal-density.js";
import { type Rows, columnOf } from "../../../stats/numerics/rows.js";
import type { Prior } from "../../../stats/priors/prior.js";
import { Space } from "../../../stats/priors/space.js";
import { meanEss } from "../../../stats/samples/convergence.js";
import { adjustOptions } from "../../../techniques/acceptance/adjust.js";
import { robustDetails } from "../details.js";
import { kernelChainOptions, planChains, runKernelChains, surveyForChains } from "../kernel-chains.js";
import { checkPilotBudget } from "../pilot.js";
import { toleranceOptions } from "../tolerance.js";
import { studentWalk } from "../walks.js";
import type { Solved } from "./equations.js";
import { solveHuber } from "./huber.js";
import { solveOwn, tooFewEquations } from "./own-equations.js";
import { type Layout, layoutOf, solveReml } from "./reml.js";
import { rescale, roughCount } from "./rescaling.js";

const cut = z.number().min(0.5).max(1000);

const options = z.strictObject({
  equations: z
    .enum(["huber", "reml", "model"])
    .optional()
    .describe(
      '"huber" is for the location and scale of each column, "reml" for a regression with a random intercept, and "model" is the model\'s own estimating function. By default "reml" if the model has the covariate that group names, "huber" if it has no covariates and at most two free parameters a column, and otherwise "model".',
    ),
  group: z.string().default("group").describe('For "reml", the covariate that says which rows share an intercept.'),
  locationCut: cut.default(1.345).describe("Where Huber's ψ is cut in the equations for location. Lower resists more."),
  scaleCut: cut.default(2.07).describe("The same for scale."),
  ...toleranceOptions,
  ...adjustOptions,
  adjust: adjustOptions.adjust
    .unwrap()
    .default("linear")
    .describe("Corrects the draws for the tolerance by a regression on the rescaled equations."),
  hypotheses: z
    .record(z.string(), z.number())
    .optional()
    .describe("Values whose FBST evidence is reported. By default zero, for each parameter that can take it."),
  ...kernelChainOptions,
});

type Given = z.output<typeof options>;
type Kind = NonNullable<Given["equations"]>;
type Settings = Given & { equations: Kind; acceptanceRate: number; hypotheses: Record<string, number> };

/** Their covariance is simulated and factored at every point of the search. */
const MOST_EQUATIONS = 100;

function groupsOf({ definition, covariates }: ModelBinding, name: string): Float64Array | undefined {
  return covariates[definition.manifest.covariates?.indexOf(name) ?? -1];
}

function usualKind(binding: ModelBinding, { group }: Given, parameters: number): Kind {
  if (groupsOf(binding, group)) return "reml";
  const isPlain = binding.covariates.length + binding.design.width === 0;
  return isPlain && parameters <= 2 * binding.columns.length ? "huber" : "model";
}

function mixedLayout(binding: ModelBinding, group: string, field: string): Layout {
  const { manifest } = binding.definition;
  const labels = groupsOf(binding, group);
  if (!labels)
    throw invalid(
      `${field}.group`,
      `Model ${quoted(manifest.name)} has no covariate ${quoted(group)} to group the rows by. ${suggest(group, manifest.covariates ?? [])}`,
    );
  if (binding.columns.length > 1 || manifest.output?.maxRows !== undefined)
    throw invalid(`${field}.equations`, '"reml" is for one simulated column of fixed length. Use "model".');
  const layout = layoutOf(labels, binding.design);
  const { sizes, predictors } = layout;
  if (sizes.length < 2 || sizes.length === labels.length || predictors.length + 2 > labels.length)
    throw invalid(
      "data",
      "The two variances cannot be told apart. Give at least two groups, some with several rows, and more rows than parameters.",
    );
  return layout;
}

/** Refuses equations that do not fit the job, and counts them. */
function countEquations(kind: Kind, { group }: Given, submission: Submission): number {
  const { problem, prior, field } = submission;
  const binding = modelOf(problem);
  if (binding.rows < 3)
    throw invalid("data", "A robust estimate needs at least three rows. Give more, or use abc-smc.");
  if (kind === "reml") return mixedLayout(binding, group, field).predictors.length + 2;
  if (kind === "huber") return 2 * binding.columns.length;
  const user = "Beyond location and scale or a linear mixed model, abc-robust";
  requireCapabilities(submission, ["estimatingFunction"], `${field}.equations`, user);
  return binding.definition.manifest.equations ?? prior.dimension;
}

function hypothesesOf(
  { hypotheses }: Given,
  { prior: { names, supports }, field }: Submission,
): Record<string, number> {
  for (const name of Object.keys(hypotheses ?? {})) {
    if (!names.includes(name))
      throw invalid(`${field}.hypotheses.${name}`, `There is no such free parameter. ${suggest(name, names)}`);
  }
  const signed = names.filter((_, j) => supports[j].low < 0 && supports[j].high > 0);
  return hypotheses ?? Object.fromEntries(signed.map((name) => [name, 0]));
}

function evidenceFor(hypotheses: Record<string, number>, draws: Draws, { names, supports }: Prior): unknown[] {
  return Object.entries(hypotheses).map(([name, value]) => {
    const j = names.indexOf(name);
    const values = columnOf(draws.rows, j);
    const density = new MarginalDensity(values, weightsOf(draws), meanEss(values, draws.chains) || 1, supports[j]);
    return { name, value, evidence: density.evidence(value) };
  });
}

function solveEquations(scope: Scope, settings: Settings): Solved | Promise<Solved> {
  const binding = modelOf(scope.problem);
  const observed = binding.observed as Rows;
  const cuts = { locationCut: settings.locationCut, scaleCut: settings.scaleCut };
  if (settings.equations === "model") return solveOwn(scope);
  if (settings.equations === "huber") return solveHuber(observed, binding.columns, cuts);
  return solveReml(mixedLayout(binding, settings.group, "method"), observed.values, cuts);
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { prior } = scope;
  const solved = await scope.step("estimate", (inner) => solveEquations(inner, settings), {
    stage: "solving the equations",
  });
  const { gauge, region } = await scope.step("rescaling", (inner) => rescale(inner, solved), { span: [0, 0.12] });
  const space = new Space(prior, "unbounded");
  const sandwich = spreadFactor(space, space.toLatentRows(region.thetas, scope.random("cells")), region.weights, 1);
  return runKernelChains(scope, {
    ...settings,
    gauge,
    survey: await surveyForChains(scope, region, gauge, settings.acceptanceRate),
    kernel: "gaussian",
    replicates: 1,
    move: () => studentWalk(walkFactor(sandwich).map((value) => 0.85 * value)),
    cure: "Lower method.epsilon or method.acceptanceRate, and raise the budget.",
    finish: (outcome) => ({
      ...outcome,
      details: {
        ...outcome.details,
        equations: settings.equations,
        estimate: solved.estimate,
        evidence: evidenceFor(settings.hypotheses, outcome.draws, prior),
      },
    }),
  });
}

function assumed({ prior }: Submission): Warning {
  const message = `Huber's equations see only the location and scale of the data, which may say little about ${listed(prior.names, "or", 8)}. Set method.equations to "huber" if that is meant, or use abc-smc.`;
  return { code: "equations-assumed", message };
}

export const abcRobust: Method = defineMethod({
  name: "abc-robust",
  description:
    "ABC chains whose summary is a rescaled M-estimating function, so that a few outliers barely move the posterior. It suits location and scale, linear mixed models, and any model with its own estimating function.",
  reference: 'Ruli, Sartori and Ventura, "Robust approximate Bayesian inference"',
  options,
  details: robustDetails,
  needs: ["simulate"],
  usesSummaries: false,
  prepare(given, submission): Settings {
    const { problem, prior, field, simulations } = submission;
    const binding = modelOf(problem);
    const equations = given.equations ?? usualKind(binding, given, prior.dimension);
    const count = countEquations(equations, given, submission);
    const shortage = tooFewEquations(count, prior.dimension);
    if (shortage) throw invalid(`${field}.equations`, shortage);
    if (count > MOST_EQUATIONS)
      throw invalid(`${field}.equations`, `There are ${count}, and the most is 100. Use fewer columns or covariates.`);
    if (given.epsilon === 0)
      throw invalid(
        `${field}.epsilon`,
        "The kernel is Gaussian, so its sd must be above zero. Raise it, or leave it out.",
      );
    const hasIndependentRows = binding.definition.manifest.capabilities.includes("estimatingFunction");
    if (!given.equations && equations === "huber" && !hasIndependentRows) submission.warn(assumed(submission));
    checkPilotBudget(submission, 80 * roughCount(count));
    checkChainBudget(given, 2 * (given.thin ?? 1), simulations);
    const usual = planChains(given, submission, { dimensions: prior.dimension, each: 1, replicates: 1 });
    return {
      ...given,
      equations,
      acceptanceRate: given.acceptanceRate ?? usual,
      hypotheses: hypothesesOf(given, submission),
    };
  },
  run,
});
