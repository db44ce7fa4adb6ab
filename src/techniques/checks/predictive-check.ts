// Where each observed summary falls among those simulated from the posterior.
import { type Draws, weightsOf } from "../../data/draws.js";
import { type Trajectories, joinTrajectories } from "../../data/overlay.js";
import { observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import { hasVariableLength } from "../../models/model.js";
import { JobError, type Warning } from "../../platform/errors.js";
import { counted, formatNumber, listed } from "../../platform/phrases.js";
import { withoutFailures } from "../../samplers/predictive.js";
import { upperTailChance } from "../../stats/densities/tail-chance.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf, joinRows, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { quantileOfSorted } from "../../stats/samples/describe.js";
import { withoutSigns } from "../../stats/samples/signed-weights.js";
import { isPerObservation } from "../../stats/samples/summaries.js";
import { batchesAt, cellsOf, evenPicks, shownRowsOf, storedCount } from "../prediction/trajectories.js";

/** Fewer simulations give no estimate of a tail. */
const FEWEST = 20;
/** The chance of a false alarm that all the summaries of a job share. */
const FALSE_ALARM = 0.001;
const ROBUST_METHODS: readonly string[] = ["abc-mu", "abc-robust", "coarsened"];
/** A method that uses no summaries leaves their number unchecked, and it can be that of all the data. */
const MOST_CHECKED = 10_000;
const MOST_SHOWN = 100;
const PROBABILITIES: readonly number[] = [0.025, 0.25, 0.5, 0.75, 0.975];

interface SummaryCheck {
  name: string;
  observed: number;
  /** The share of the simulated values below the observed one, ties counting half. */
  rank: number;
  quantiles: Record<string, number>;
  /** Two-sided. */
  tailChance: number;
  reproduced: boolean;
}

/** The simulations that the check adds to a run of this size: 1%, from 20 to 500, and none if 20 would be over a tenth. */
export function checkSize(simulations: number): number {
  return simulations < 10 * FEWEST ? 0 : Math.floor(clamp(simulations / 100, FEWEST, 500));
}

interface Replicates {
  summaries: Rows;
  /** The shown rows of the first few. */
  cells: Trajectories;
}

const replicateTask: Task<Rows, Replicates[]> = defineTask("predictive-check", async (thetas, range, context) => {
  const binding = modelOf(context.problem);
  const parts: Replicates[] = [];
  let room = storedCount(binding) - range.from;
  for await (const batch of batchesAt(thetas, range, context)) {
    const first = { ...batch, lengths: batch.lengths.subarray(0, Math.max(room, 0)) };
    const cells = cellsOf(first, binding.columns.length, shownRowsOf(binding));
    parts.push({ cells, summaries: await (await context.simulator()).summarize(batch) });
    room -= batch.lengths.length;
  }
  return parts;
});

function checkSummary(name: string, observed: number, simulated: Float64Array, summaries: number): SummaryCheck {
  const ascending = sorted(simulated);
  const below = ascending.reduce((total, value) => total + (Math.sign(observed - value) + 1) / 2, 0);
  const lower = upperTailChance(
    simulated.map((value) => -value),
    -observed,
  );
  const tailChance = Math.min(1, 2 * lower, 2 * upperTailChance(simulated, observed));
  return {
    name,
    observed,
    rank: below / simulated.length,
    quantiles: Object.fromEntries(PROBABILITIES.map((p) => [p, quantileOfSorted(ascending, p)])),
    tailChance,
    reproduced: !(tailChance < FALSE_ALARM / summaries),
  };
}

function misfitWarnings(checks: SummaryCheck[], method: string, { observedSummaries }: Problem): Warning[] {
  const missed = checks.filter(({ reproduced }) => !reproduced).sort((a, b) => a.tailChance - b.tailChance);
  if (missed.length === 0) return [];
  const [{ name, observed, quantiles }] = missed;
  const names = listed(
    missed.map((check) => check.name),
    "and",
    8,
  );
  // The other robust methods need the data themselves.
  const usable = observedSummaries ? ["abc-mu"] : ROBUST_METHODS;
  const advice = ROBUST_METHODS.some((robust) => method.startsWith(robust))
    ? `Method ${method} is meant to withstand some of that; check that this is the misfit you expected.`
    : `Revise them, or use a robust method: ${listed([...usable, "a robust form of bsl"], "or")}.`;
  const message = `The fitted model does not reproduce ${counted(missed.length, "observed summary", "observed summaries")}: ${names}. The data give ${formatNumber(observed)} for ${name}, where simulations from the posterior give ${formatNumber(quantiles[0.025])} to ${formatNumber(quantiles[0.975])}. The model or its priors may be wrong for these data, and the posterior may then mislead. ${advice}`;
  return [{ code: "model-misfit", message }];
}

async function runCheck(
  scope: Scope,
  draws: Draws,
  count: number,
): Promise<{ simulations: number; checks: SummaryCheck[]; trajectories: Trajectories } | null> {
  const weights = withoutSigns(draws.rows, weightsOf(draws)).map((weight, i) =>
    weight > 0 && scope.prior.contains(rowOf(draws.rows, i)) ? weight : 0,
  );
  if (!weights.some((weight) => weight > 0)) return null;
  const thetas = pickRows(draws.rows, evenPicks(weights, count, scope.random("draws")));
  const { names, values } = await observe(scope);
  const parts = (await gather(scope, "simulations", replicateTask, thetas, { count, simulationsEach: 1 })).flat();
  const simulated = withoutFailures(joinRows(parts.map(({ summaries }) => summaries)));
  if (simulated.count < FEWEST / 2) return null;
  const checks = columnsOf(simulated).map((column, j) => checkSummary(names[j], values[j], column, names.length));
  return { simulations: simulated.count, checks, trajectories: joinTrajectories(parts.map(({ cells }) => cells)) };
}

/** The outcome with its check, from at most `count` simulations. A check that fails costs the job only a warning. */
export async function withPredictiveCheck(
  outer: Scope,
  method: string,
  outcome: Outcome,
  count: number,
): Promise<Outcome> {
  const { names } = outcome.draws;
  const isOwn = names.length === outer.prior.dimension && names.every((name, j) => name === outer.prior.names[j]);
  if (!isOwn || count < FEWEST) return outcome;
  const { model, summaries: specs } = outer.problem;
  if (model && (summaryCount(model, specs) ?? 0) > MOST_CHECKED) return outcome;
  // An output whose length varies cannot be compared value by value.
  if (model && hasVariableLength(model) && specs.some(isPerObservation)) return outcome;
  outer.offer(() => outcome);
  const attempt = (scope: Scope): Promise<Awaited<ReturnType<typeof runCheck>> | Warning> =>
    runCheck(scope, outcome.draws, count).catch((error: unknown) => {
      if (!(error instanceof JobError)) throw error;
      return { code: "fit-unchecked", message: `The fit to the data could not be checked. ${error.message}` };
    });
  const made = await outer.step("predictive check", attempt, { stage: "checking the fit" });
  if (!made) return outcome;
  if ("code" in made) return { ...outcome, warnings: [...outcome.warnings, made] };
  const { simulations, checks, trajectories } = made;
  const summaries =
    checks.length > MOST_SHOWN ? [...checks].sort((a, b) => a.tailChance - b.tailChance).slice(0, MOST_SHOWN) : checks;
  return {
    ...outcome,
    trajectories,
    warnings: [...outcome.warnings, ...misfitWarnings(checks, method, outer.problem)],
    details: { ...outcome.details, predictiveCheck: { simulations, summaries } },
  };
}
