// One pass of Algorithm 1, from the approximate posterior of the observed data to its correction.
import { type Draws, weightsOf } from "../../data/draws.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { JobError, type Warning } from "../../platform/errors.js";
import { counted, formatCount } from "../../platform/phrases.js";
import { frameOf } from "../../samplers/proposal.js";
import { asRows, rowOf } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { effectiveSize, weightedMeanAndSd, weightedMoments } from "../../stats/samples/weighted.js";
import type { Approximation } from "./approximation.js";
import { correct, priorFactors, reweighted } from "./corrected-draws.js";
import { coverageWarnings, measureCoverage } from "./coverage.js";
import { type Correction, correctionTask, identity } from "./energy.js";
import { type Attempt, type Replicate, replicateTask } from "./replicates.js";
import { followSlopes } from "./slope.js";
import { reachWarnings, weightWarnings } from "./warnings.js";
import { type WeightOptions, weigh } from "./weights.js";

export interface RoundSettings extends WeightOptions {
  approximation: Approximation;
  datasets: number;
  draws: number;
  penalty: number;
  groups: number[][];
}

function joinCorrections(parts: Correction[], groups: number[][], size: number): Correction {
  const whole = { shift: new Float64Array(size), scale: identity(size) };
  groups.forEach((group, g) => {
    group.forEach((row, i) => {
      whole.shift[row] = parts[g].shift[i];
      group.forEach((column, j) => (whole.scale[row * size + column] = parts[g].scale[i * group.length + j]));
    });
  });
  return whole;
}

function usable(attempts: Attempt[], groups: number[][]): { replicates: Replicate[]; warnings: Warning[] } {
  const replicates = attempts.filter((each) => typeof each !== "string");
  const reasons = attempts.filter((each) => typeof each === "string");
  const lost = `${formatCount(reasons.length)} of ${counted(attempts.length, "calibration set")} could not be fitted. The first reason: ${reasons[0]}`;
  if (replicates.length < Math.max(5, 2 * groups[0].length)) throw new JobError("calibration-failed", lost);
  const message = `${lost} The correction rests on the others; lower inflation to lose fewer.`;
  return { replicates, warnings: reasons.length > 0.1 * attempts.length ? [{ code: "datasets-lost", message }] : [] };
}

/**
 * The calibration sets are drawn around `previous`, the last corrected posterior, or else around the approximate one.
 * The first round's may lie far from the truth, where a slope's noise would be magnified, so it fits none.
 */
export async function calibrate(
  scope: Scope,
  settings: RoundSettings,
  approximate: Draws,
  previous: Draws | null,
): Promise<Omit<Outcome, "stopReason">> {
  const { approximation, datasets, draws, penalty, groups } = settings;
  const { prior } = scope;
  const space = new Space(prior, "unbounded");
  const around = previous ?? approximate;
  const importance = frameOf(space, space.toLatentRows(around.rows), weightsOf(around), settings.inflation ** 2);
  const attempts = await gather(
    scope,
    "replicates",
    replicateTask,
    { ...approximation, importance, draws },
    {
      count: datasets,
      simulationsEach: 1 + approximation.simulations,
      stage: "fitting calibration sets",
      span: [0, 0.95],
    },
  );
  const { replicates: fitted, warnings } = usable(attempts.flat(), groups);
  const observed = weightedMoments(space.toLatentRows(approximate.rows), weightsOf(approximate)).mean;
  const replicates = previous
    ? followSlopes(fitted, weigh(fitted, importance, prior, settings), groups, observed)
    : fitted;
  const weighting = weigh(replicates, importance, prior, settings);
  const { weights, clipping } = weighting;
  const parts = await gather(
    scope,
    "correction",
    correctionTask,
    { replicates, weights, penalty, groups },
    { count: groups.length, simulationsEach: 0, stage: "fitting the correction", span: [0.95, 1] },
  );
  const correction = joinCorrections(parts.flat(), groups, prior.dimension);
  const moved = correct(approximate, correction, space);
  // The correction may widen the posterior until a prior that was flat over the sets is no longer so.
  const factors = weighting.priorMatters ? null : priorFactors(moved, prior, groups.flat());
  const isRestored = factors !== null && settings.clipping === undefined;
  const coverage = measureCoverage(fitted, replicates, weights, correction, prior.names);
  const effective = effectiveSize(weights);
  const errorSd = (j: number): number =>
    weightedMeanAndSd(
      Float64Array.from(replicates, ({ truth, mean }) => truth[j] - mean[j]),
      weights,
    ).sd;
  return {
    draws: isRestored ? reweighted(moved, factors) : moved,
    warnings: [
      ...coverageWarnings(coverage, weights),
      ...reachWarnings({ replicates, weighting, importance, correction, observed, names: prior.names }),
      ...weightWarnings(weighting, factors !== null && !isRestored && clipping > 0),
      ...warnings,
    ],
    details: {
      datasets: replicates.length,
      effectiveDatasets: effective,
      clipping,
      priorRestored: isRestored,
      correction: prior.names.map((name, j) => ({
        name,
        shift: correction.shift[j],
        shiftError: groups.flat().includes(j) ? errorSd(j) / Math.sqrt(effective) : 0,
        scale: rowOf(asRows(correction.scale, prior.dimension), j).slice(),
      })),
      coverage,
    },
  };
}
