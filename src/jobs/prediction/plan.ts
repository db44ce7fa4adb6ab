// Plans a prediction, which then runs as a job does.
import { randomInt } from "node:crypto";
import type { Draws } from "../../data/draws.js";
import { BASELINE_SUFFIX, CURVE_SUFFIX, cellNames } from "../../data/overlay.js";
import { checkDerived } from "../../engine/derived.js";
import { observedPart } from "../../engine/result-draws.js";
import type { Problem } from "../../method-runtime/problem.js";
import { type ModelBinding, strideOf } from "../../models/model.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { counted, formatCount, quoted } from "../../platform/phrases.js";
import { parseInput } from "../../platform/validation.js";
import { clamp } from "../../stats/numerics/special.js";
import { Prior } from "../../stats/priors/prior.js";
import { elementNames } from "../../stats/priors/schema.js";
import { Random } from "../../stats/random/random.js";
import { keyFromSeed } from "../../stats/random/streams.js";
import { assigned } from "../../techniques/prediction/assignments.js";
import { PREDICT, type PredictionSettings } from "../../techniques/prediction/predict.js";
import { evenDraws } from "../../techniques/prediction/trajectories.js";
import type { Limits } from "../limits.js";
import type { PlannedJob, PlanningOptions } from "../planner.js";
import { MOST_ROWS, type PredictionRequest, wholePredictionSchema } from "./request.js";
import { withConfig, withRows } from "./scenario.js";
import { STAND_IN, withAssignments } from "./set-parameters.js";
import { type Subject, findSubject } from "./subject.js";

/** Of all the trajectories together, unless `draws` asks for more: 16 MB. */
const USUAL_VALUES = 2e6;
/** Copies of the trajectories that a coordinator may hold at once, checkpoints included. */
const COPIES = 4;

const STARTS_AFRESH: Warning = {
  code: "starts-afresh",
  message:
    "Each simulation starts from the model's own beginning, not from the last observation. If chance carries over from row to row, as in a stochastic epidemic, this is the range of new runs with the fitted parameters, and is wider than a forecast of the run that was observed.",
};

function countFor(request: PredictionRequest, binding: ModelBinding, passes: number, limits: Limits): number {
  const cells = strideOf(binding);
  if (cells > MOST_ROWS)
    throw invalid(
      "rows",
      `A simulation has ${counted(cells, "value")}, and a prediction at most ${formatCount(MOST_ROWS)}. Ask for fewer rows.`,
    );
  const affordable = Math.floor((request.budget.simulations ?? Infinity) / passes);
  const usual = clamp(Math.floor(USUAL_VALUES / cells), 100, binding.definition.code.host === "wasm" ? 4000 : 1000);
  const count = Math.min(request.draws ?? usual, affordable);
  if (count < 10) throw invalid("budget.simulations", `A prediction needs at least ${10 * passes}. Raise it.`);
  const megabytes = (8 * COPIES * count * ((passes + (binding.noise ? 1 : 0)) * cells + binding.parameterCount)) / 1e6;
  if (megabytes <= limits.maxMemoryMb && count <= limits.maxDraws) return count;
  throw invalid(
    "draws",
    `${counted(count, "simulation")} of ${counted(cells, "value")} are more than the service's limits allow. Ask for fewer draws or rows.`,
  );
}

/** Why the subject cannot be simulated, or null. */
function obstacle({ model, draws }: Subject, usesPrior: boolean): string | null {
  if (!model) return "The job had no model.";
  const { manifest } = model.binding.definition;
  if (!manifest.capabilities.includes("simulate")) return `Model ${quoted(manifest.name)} cannot simulate.`;
  const lacking = usesPrior ? undefined : new Prior(model.prior).names.find((name) => !draws?.names.includes(name));
  return lacking === undefined ? null : `The job's method gave no draws of ${lacking}.`;
}

function resampled({ draws, result }: Subject, count: number, seed: number | string): Draws | null {
  if (!draws || !result) return null;
  const rows = evenDraws(draws, count, new Random(keyFromSeed(`draws ${JSON.stringify(seed)}`)));
  const ess = result.parameters.map((parameter) => Math.min(parameter.ess, count));
  return { names: draws.names, rows, weights: null, chains: 0, ess };
}

export async function planPrediction(input: unknown, options: PlanningOptions): Promise<PlannedJob> {
  const request = parseInput(wholePredictionSchema, input);
  const subject = await findSubject(request, options);
  const { model, warnings } = subject;
  const from = request.from ?? (subject.draws ? "posterior" : "prior");
  if (from === "prior" && !model)
    throw invalid("from", "The job had no model, and so no prior to draw from. Remove it.");
  const reason = obstacle(subject, from === "prior");
  const derived = { ...subject.derived, ...request.derived };
  const simulate = request.simulate ?? (reason === null || !request.derived);
  if (simulate && reason) throw invalid("job", `${reason} Only derived values can be asked of it.`);
  const needless = (["rows", "covariates", "config", "baseline"] as const).find((field) => request[field]);
  if (!simulate && needless) throw invalid(needless, `${reason ?? "Nothing is to be simulated."} Remove this.`);
  if (request.baseline && !request.set && !request.config)
    throw invalid("baseline", "There is no scenario to compare with it. Give set or config.");

  const seed = request.seed ?? subject.job.seed ?? randomInt(2 ** 31);
  const names = subject.draws?.names ?? [];
  const standIns = names.map((name) => ({ name, size: null, prior: STAND_IN }));
  const fittedPrior = model?.prior ?? { blocks: standIns, constraints: [] };
  const { set, prior } = withAssignments(fittedPrior, model?.binding, request.set);
  const placed = model && withRows(model.binding, model.covariates, request, subject.job.dateOrder);
  const unchanged: Problem = {
    model: placed?.binding ?? null,
    prior: fittedPrior,
    summaries: [],
    observedSummaries: null,
    table: null,
  };
  const binding = placed && withConfig(placed.binding, request.config);
  const passes = request.baseline ? 2 : 1;
  const count = simulate && binding ? countFor(request, binding, passes, options.limits) : (request.draws ?? 4000);
  const draws = from === "prior" ? null : simulate ? resampled(subject, count, seed) : subject.draws;
  // A fault in what is set shows now for a posterior, and for a prior as far as a few draws can tell.
  const probe = draws ?? priorProbe(new Prior(fittedPrior));
  assigned(probe, fittedPrior, set, binding?.definition.manifest);
  const suffixes = !simulate
    ? []
    : ["", ...(binding?.noise ? [CURVE_SUFFIX] : []), ...(request.baseline ? [BASELINE_SUFFIX] : [])];
  const cells = binding ? suffixes.flatMap((suffix) => cellNames(binding.columns, strideOf(binding), suffix)) : [];
  checkDerived(derived, [...new Set([...probe.names, ...fittedPrior.blocks.flatMap(elementNames), ...cells])]);
  const isAhead = binding && model && (binding.rows > model.binding.rows || request.covariates);
  if (from === "posterior" && isAhead) warnings.push(STARTS_AFRESH);

  const settings: PredictionSettings = {
    from,
    draws,
    count,
    simulate,
    seed,
    set,
    prior: fittedPrior,
    baseline: request.baseline ? unchanged : null,
    observed: model && observedPart(model.binding.observed, model.covariates),
    covariates: placed?.covariates ?? [],
  };
  const { labels, priority, ...asked } = request;
  return {
    plan: {
      problem: { ...unchanged, model: binding, prior },
      method: { name: PREDICT, settings, spec: { name: PREDICT } },
      seed,
      budget: request.budget,
      derived,
      warnings,
      job: { ...asked, from, simulate, seed, ...(simulate && { draws: count }) },
    },
    labels,
    priority,
    requires: simulate && binding && binding.definition.code.host !== "wasm" ? [binding.definition.id] : [],
  };
}

function priorProbe(prior: Prior): Draws {
  const rows = prior.reported(prior.sampleRows(new Random(keyFromSeed("prior probe")), 0, 10));
  return { names: prior.names, rows, weights: null, chains: 0 };
}
