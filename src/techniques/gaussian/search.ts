// The search for a posterior by a synthetic likelihood. Where simulations scatter hugely, as under a heavy tail, any data
// lie within a few sds of them. Such a plateau can fill most of the prior and hold a search that the true mode would beat.
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import { JobError } from "../../platform/errors.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { type Location, locatePosterior } from "../../samplers/locate.js";
import { centreOf } from "../../samplers/noise.js";
import { type UsableSummaries, simulateUsable, usablePart } from "../../samplers/usable-summaries.js";
import { type Rows, columnsOf } from "../../stats/numerics/rows.js";
import { mean, sd } from "../../stats/samples/describe.js";

/** A summary this many sds from the simulations at the first search's end calls for a second. */
const SUSPECT_SDS = 2;
/** They place each mean to about a sixth of an sd. */
const TRIAL_SIMULATIONS = 40;
/** The simulations at each point of the search by closeness. */
const FEW = 4;
/** Evaluations that the second search needs at the least. */
const FEWEST_EVALUATIONS = 150;
/** How much more mass, as a log, the second search must find. Two that end in one place differ by less. */
const CLEAR_GAIN = 3;

interface Closeness {
  observed: Float64Array;
  columns: number[];
  /** Added to each mean square, so that an exact match of a whole number does not outweigh all else. */
  floors: Float64Array;
}

function meanSquareGaps(sample: Rows, observed: Float64Array): Float64Array {
  return Float64Array.from(columnsOf(sample), (column, j) => mean(column.map((value) => (value - observed[j]) ** 2)));
}

/** It needs no scales, and gives no credit for scatter. */
const closeness: (settings: Closeness) => Part<Likelihood> = definePart(
  "closeness",
  ({ observed, columns, floors }, context) => ({
    async estimate(theta, evaluation) {
      const sample = usablePart(await context.simulateSummaries(evaluation.simulations(theta, FEW)), columns);
      if (sample.count < FEW / 2) return { logLikelihood: -Infinity };
      const logs = meanSquareGaps(sample, observed).map((square, j) => Math.log(square + floors[j]));
      return { logLikelihood: -0.5 * FEW * logs.length * mean(logs) };
    },
  }),
);

export interface SearchOptions {
  summaries: UsableSummaries;
  estimator: Estimator;
  /** The allowance for the first search, which a plateau can use up. A second may add half as much. */
  simulations: number;
  cure: string;
}

/** Where the first search leaves the data off centre, a second starts from where simulations come closest to them. */
export async function locateSynthetic(outer: Scope, options: SearchOptions): Promise<Location> {
  const { summaries, estimator, simulations, cure } = options;
  const { values: observed, columns } = summaries;
  const search = { estimator: () => estimator, simulationsEach: estimator.simulationsEach, cure };
  const first = await locatePosterior(outer, { ...search, simulations, span: [0, 0.06] });
  const left = Math.min(simulations / 2, outer.remaining / 4);
  if (left < TRIAL_SIMULATIONS + FEWEST_EVALUATIONS * estimator.simulationsEach) return first;

  const again = async (scope: Scope): Promise<Location> => {
    const trial = await simulateUsable(scope, "trial", summaries, centreOf(scope, first), TRIAL_SIMULATIONS);
    if (!columnsOf(trial).some((column, j) => Math.abs(mean(column) - observed[j]) > SUSPECT_SDS * sd(column)))
      return first;
    const floors = meanSquareGaps(trial, observed).map((square) => 1e-12 * square + Number.MIN_VALUE);
    const close: Estimator = { part: closeness({ observed, columns, floors }), simulationsEach: FEW, extras: [] };
    const start = await scope.step("closest", (inner) =>
      locatePosterior(inner, { estimator: () => close, simulationsEach: FEW, simulations: left / 2, cure }),
    );
    const second = await locatePosterior(scope, { ...search, start, simulations: scope.remaining });
    return second.logMass > first.logMass + CLEAR_GAIN ? second : first;
  };
  const orFirst = (error: unknown): Location => {
    if (error instanceof JobError && error.code === "no-start") return first;
    throw error;
  };
  return outer.step("second search", (scope) => again(scope).catch(orFirst), { simulations: left });
}
