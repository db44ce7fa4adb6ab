// Turns a job's choice of distance into one that tasks can measure with.
import { refuseMissing } from "../../method-runtime/compose.js";
import type { Submission } from "../../method-runtime/method.js";
import { type Observed, observe } from "../../method-runtime/observe.js";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import type { Part } from "../../method-runtime/task.js";
import { maskedRows } from "../../models/mask.js";
import { hasVariableLength, strideOf } from "../../models/model.js";
import { invalid } from "../../platform/errors.js";
import { formatCount, quoted } from "../../platform/phrases.js";
import { samplePredictive } from "../../samplers/predictive.js";
import { type Proposal, fromPrior } from "../../samplers/proposal.js";
import { type Rows, asRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { referTo } from "../../stats/samples/sample-distances.js";
import { joinSamples } from "../acceptance/particles.js";
import {
  type Distance,
  type DistanceKind,
  type Metric,
  type SampleDistance,
  describeMetric,
  isOnSamples,
  metricDistance,
  optionsOf,
  simulationsEach,
} from "./distance.js";
import { learnMetric, misfit, pilotSize } from "./learn-metric.js";
import { sampleDistance, withoutMasked } from "./sample-distance.js";

export interface FittedDistance {
  part: Part<Distance>;
  /** The simulations that each measurement of a request runs. */
  simulationsEach: number;
  /** What the measured summaries stand beside. Empty for a distance on whole samples. */
  observed: Observed;
  /** Absent for a distance on whole samples. */
  metric?: Metric;
  /** For the result's details. */
  details: Record<string, unknown>;
}

export interface DistanceFitting {
  /** Where the pilot's parameters come from. By default, the prior. */
  proposal?: Part<Proposal>;
  /** The allowance for the pilot. */
  simulations?: number;
}

const NO_SUMMARIES: Observed = { names: [], values: new Float64Array(0) };

export function fitDistance(outer: Scope, kind: DistanceKind, fitting: DistanceFitting = {}): Promise<FittedDistance> {
  return outer.step("distance", async (scope): Promise<FittedDistance> => {
    const options = optionsOf(kind);
    if (isOnSamples(options)) {
      const binding = modelOf(scope.problem);
      const { values, width } = binding.observed as Rows;
      const reference = referTo(options, asRows(withoutMasked(binding, values), width), scope.random("directions"));
      const replicates = simulationsEach(options);
      const { bandwidth } = reference;
      return {
        part: sampleDistance({ reference, replicates }),
        simulationsEach: replicates,
        observed: NO_SUMMARIES,
        details: { distance: { name: options.name, replicates, ...(bandwidth === null ? {} : { bandwidth }) } },
      };
    }
    const observed = await observe(scope);
    const count = Math.floor(clamp(fitting.simulations ?? scope.remaining / 20, 10, pilotSize(options)));
    const pilot =
      pilotSize(options) > 0
        ? await samplePredictive(scope, "pilot", fitting.proposal ?? fromPrior, count)
        : joinSamples([]);
    const metric = learnMetric(options, observed, pilot);
    return {
      part: metricDistance(metric),
      simulationsEach: 1,
      observed,
      metric,
      details: { summaries: describeMetric(observed, metric) },
    };
  });
}

/** An exact matching takes time of the order of the cube of this. */
const MOST_MATCHED = 1000;
/** 160 MB of doubles on each thread. */
const MOST_POOLED = 2e7;

function checkSampleDistance(options: SampleDistance, { problem }: Submission, field: string): void {
  const binding = problem.model;
  const name = quoted(options.name);
  if (!binding?.observed) {
    const given = binding ? "only observedSummaries" : "no model to simulate them";
    throw invalid(
      field,
      `The distance ${name} compares whole samples, and this job has ${given}. Give ${binding ? "data" : "a model and data"}, or use a distance on summaries such as "scaled".`,
    );
  }
  const { empty, hasPartial } = maskedRows(binding);
  if (hasPartial) refuseMissing({ problem }, `The distance ${name} compares whole rows`);
  const [count, width] = [binding.observed.count - empty.size, binding.observed.width];
  if (count < 2 && !hasVariableLength(binding))
    throw invalid(
      field,
      `The distance ${name} treats each row of the data as one draw, and there is only one row. Use a distance on summaries such as "scaled".`,
    );
  if (strideOf(binding) * simulationsEach(options) > MOST_POOLED)
    throw invalid(
      field,
      `A simulated sample would hold over ${formatCount(MOST_POOLED)} values. Use fewer replicates.`,
    );
  if (options.name === "sliced-wasserstein" && width > 1 && count * (options.directions ?? 32) > MOST_POOLED)
    throw invalid(field, `The projections would hold over ${formatCount(MOST_POOLED)} values. Use fewer directions.`);
  if (width === 1) return;
  const cure = 'Use "sliced-wasserstein", "energy" or "mmd".';
  if (options.name === "hellinger" || options.name === "cramer-von-mises")
    throw invalid(field, `The distance ${name} is for one column, and the data have ${width}. ${cure}`);
  const isMatchable = count <= MOST_MATCHED && simulationsEach(options) === 1 && !hasVariableLength(binding);
  if (options.name === "wasserstein" && !isMatchable)
    throw invalid(
      field,
      `On several columns ${name} matches rows one to one, so it needs samples of one size, up to ${formatCount(MOST_MATCHED)} rows, and no replicates. ${cure}`,
    );
}

function knownCount({ model, summaries, observedSummaries }: Problem): number | null {
  return observedSummaries?.length ?? (model && summaryCount(model, summaries));
}

/** How many summaries each measurement has, as far as can be told without running the model. */
export function summariesMeasured(kind: DistanceKind, problem: Problem): number {
  return isOnSamples(optionsOf(kind)) ? 0 : (knownCount(problem) ?? 1);
}

/** Refuses a distance that does not fit the job. `option` is where it stands among the method's options. */
export function checkDistance(kind: DistanceKind, submission: Submission, option: string = "distance"): void {
  const options = optionsOf(kind);
  const field = `${submission.field}.${option}`;
  if (isOnSamples(options)) {
    checkSampleDistance(options, submission, field);
    return;
  }
  const reason = misfit(options, knownCount(submission.problem));
  if (reason) throw invalid(field, reason);
}
