// The posterior before the cut, and the draws of it that the second module is conditioned on.
import { type Draws, weightsOf } from "../../data/draws.js";
import { runPrepared } from "../../method-runtime/compose.js";
import { observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Problem } from "../../method-runtime/problem.js";
import { type Scope, runOnce } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import { InvalidInput, JobError, type Warning } from "../../platform/errors.js";
import { effectiveSizes, innerWarnings } from "../../samplers/chain-checks.js";
import { sampleExact } from "../../samplers/exact-posterior.js";
import { openLogLikelihood } from "../../samplers/exact-target.js";
import { type Rows, columnsOf, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { Random } from "../../stats/random/random.js";
import { normalise, resample } from "../../stats/samples/weighted.js";
import { type CutSettings, isExact, withSummaries } from "./settings.js";
import { type Sides, holding, mostCentral, simulatorOnly, splitSummaries, typicalValues } from "./sides.js";

export interface FirstModule {
  outcome: Outcome;
  /** In random order, so that any number of the first are a sample too. */
  imputed: Rows;
  /** The least effective size of the sample that they were drawn from. */
  ess: number;
  warnings: Warning[];
  /** The second module's problem, at the most central of the imputations. */
  second: Problem;
  centre: Float64Array;
}

/** Whether the first module's terms change with the second's parameters. */
const leakTask: Task<Sides, boolean> = defineTask("module-leak", async ({ first, second }, _range, context) => {
  const logLikelihood = await openLogLikelihood({ modules: first.modules }, context);
  const random = new Random(context.key);
  for (let i = 0; i < 5; i++) {
    const [theta, other] = [context.prior.sample(random), context.prior.sample(random)];
    const before = await logLikelihood(theta);
    for (const j of second.columns) theta[j] = other[j];
    if (Math.abs((await logLikelihood(theta)) - before) > 1e-9 * Math.abs(before)) return true;
  }
  return false;
});

async function divideSummaries(outer: Scope, settings: CutSettings): Promise<Record<keyof Sides, number[]>> {
  const { names } = await outer.step("summaries", observe, { problem: withSummaries(outer.problem, settings) });
  try {
    return splitSummaries(names, settings.firstSummaries ?? [], "method.firstSummaries");
  } catch (error) {
    throw error instanceof InvalidInput ? new JobError("unknown-summary", error.message) : error;
  }
}

function impute(draws: Draws, count: number, random: Random): Rows {
  const weights = weightsOf(draws);
  if (weights.some((weight) => weight < 0))
    throw new JobError(
      "signed-draws",
      "The first module's draws carry signs, so they cannot be imputed. Choose another method.first.",
    );
  const chosen = resample(normalise(weights), count, random);
  return pickRows(
    draws.rows,
    random.permutation(count).map((i) => chosen[i]),
  );
}

export async function fitFirstModule(scope: Scope, settings: CutSettings): Promise<FirstModule> {
  const { sides, methods, simulations } = settings.plan;
  const isAllExact = isExact(methods.first) && isExact(methods.second ?? methods.first);
  const kept = isAllExact ? null : await divideSummaries(scope, settings);
  const problemFor = (side: keyof Sides): Problem =>
    !kept || isExact(methods[side] ?? methods.first)
      ? scope.problem
      : { ...simulatorOnly(withSummaries(scope.problem, settings)), keptSummaries: kept[side] };
  if (isExact(methods.first) && (await runOnce(scope, "leak", leakTask, sides))) {
    throw new JobError(
      "modules-overlap",
      "The log-likelihood before the cut depends on parameters that come after it. In the manifest, list each parameter under the first module that uses it.",
    );
  }

  const outcome = await scope.step(
    "first",
    async (inner): Promise<Outcome> =>
      isExact(methods.first)
        ? sampleExact(inner, methods.first.settings, { modules: sides.first.modules })
        : runPrepared(methods.first, inner),
    {
      problem: holding(problemFor("first"), sides.second, typicalValues(scope.prior, sides.second)),
      simulations: simulations.first,
      span: [0, 0.3],
      ...(methods.second && { offers: "drop" }),
    },
  );
  const imputed = impute(outcome.draws, settings.imputations, scope.random("imputed"));
  const centre = rowOf(imputed, mostCentral(columnsOf(imputed))).slice();
  return {
    outcome,
    imputed,
    ess: Math.min(...effectiveSizes(outcome.draws)),
    warnings: innerWarnings(outcome, "Before the cut"),
    second: holding(problemFor("second"), sides.first, centre),
    centre,
  };
}

/** The effective size of `count` draws from a sample that is itself worth `ess`. */
export function resampledEss(count: number, ess: number): number {
  return 1 / Math.hypot(1 / count, 1 / ess);
}

/** Rows of all the free parameters. Each row of `first` goes with an equal run of rows of `second`. */
export function joinSides({ first: before, second: after }: Sides, first: Rows, second: Rows): Rows {
  const width = first.width + second.width;
  const values = new Float64Array(second.count * width);
  for (let i = 0; i < second.count; i++) {
    const source = Math.floor((i * first.count) / second.count);
    before.columns.forEach((column, j) => (values[i * width + column] = first.values[source * first.width + j]));
    after.columns.forEach((column, j) => (values[i * width + column] = second.values[i * second.width + j]));
  }
  return { values, count: second.count, width };
}
