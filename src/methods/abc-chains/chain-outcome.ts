// Turns the sample of ABC chains into an outcome, with the checks on its tolerance.
import { type Draws, weightsOf } from "../../data/draws.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber, listed } from "../../platform/phrases.js";
import type { ChainSample } from "../../samplers/metropolis.js";
import {
  type Rows,
  asRows,
  columnOf,
  columnsOf,
  indicesWhere,
  mapRows,
  pickColumns,
  pickRows,
} from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { quantile, sum } from "../../stats/samples/describe.js";
import {
  effectiveSize,
  equalWeights,
  normalise,
  weightedMeanAndSd,
  weightedQuantiles,
} from "../../stats/samples/weighted.js";
import type { AdjustSettings } from "../../techniques/acceptance/adjust.js";
import type { Particles } from "../../techniques/acceptance/particles.js";
import { toleranceEffect, toleranceWarnings } from "../../techniques/acceptance/tolerance-effect.js";
import { adjustChains } from "./adjust-chains.js";
import type { BurnIn } from "./burn-in.js";
import { EXTRAS, type KernelSettings } from "./kernel-likelihood.js";
import { type Gauge, type Survey, posteriorWeights } from "./survey.js";

export interface Finding extends AdjustSettings {
  settings: KernelSettings;
  survey: Survey;
  prior: Prior;
  thin: number;
  /** The simulations that the chains have run. */
  spent: number;
  burnIn: BurnIn["curve"];
  warnings: Warning[];
  /** What to do about a tolerance that distorts the posterior. */
  cure: string;
  /** Adds the method's own part. */
  finish(outcome: Outcome): Outcome;
}

/** An adjustment removes all linear dependence on the summaries, so what it missed shows against their squares. */
export function checkTolerance(
  particles: Particles,
  weights: Float64Array,
  { gauge, prior, cure, isAdjusted }: { gauge: Gauge; prior: Prior; cure: string; isAdjusted?: boolean },
): Warning[] {
  const summaries = isAdjusted
    ? mapRows(particles.summaries, gauge.recorded, (row) =>
        row.map((value, j) => (value - gauge.observed.values[j]) ** 2),
      )
    : particles.summaries;
  return toleranceWarnings(
    particles,
    toleranceEffect({ ...particles, summaries }, weights),
    prior.names,
    gauge.observed,
    cure,
  );
}

function summariesOf(extras: Rows): Rows {
  return pickColumns(
    extras,
    indicesWhere(extras.width, (j) => j >= EXTRAS.summaries),
  );
}

/** Draws several moves apart, which the check on the tolerance may treat as independent. */
function spacedParticles(
  { draws, extras }: Pick<ChainSample, "draws" | "extras">,
  prior: Prior,
  moves: number,
): Particles {
  const weights = weightsOf(draws);
  const stride = Math.ceil(draws.rows.count / Math.max(2, Math.min(moves / (2 + 2 * prior.dimension), 2000)));
  const kept = indicesWhere(draws.rows.count, (i) => i % stride === 0 && weights[i] > 0);
  const [thetas, recorded] = [pickRows(draws.rows, kept), pickRows(extras, kept)];
  return {
    thetas,
    latents: new Space(prior, "natural").toLatentRows(thetas),
    summaries: summariesOf(recorded),
    distances: columnOf(recorded, EXTRAS.distance),
    logWeights: new Float64Array(kept.length),
  };
}

/** The survey is an independent sample of the same posterior, and can reach modes that no chain visits. */
function coverageWarnings(draws: Draws, { survey: { near }, settings }: Finding): Warning[] {
  const weights = posteriorWeights(near, settings.tolerance);
  if (!weights || effectiveSize(weights) < 30) return [];
  const missed = draws.names.filter((_, j) => {
    const [low, high] = weightedQuantiles(columnOf(draws.rows, j), weightsOf(draws), [0.001, 0.999]);
    const values = columnOf(near.thetas, j);
    const outside = weights.filter((_weight, i) => values[i] < low || values[i] > high);
    return sum(outside) > 0.15 && effectiveSize(normalise(outside)) >= 4;
  });
  const message = `The pilot run found much of the posterior of ${listed(missed, "and", 8)} where no chain went, so a mode may be missing. Use abc-smc, or more chains.`;
  return missed.length > 0 ? [{ code: "mode-missed", message }] : [];
}

function weightsBelow(epsilons: Float64Array, cutoff: number): Float64Array {
  return normalise(epsilons.map((epsilon) => Number(epsilon <= cutoff)));
}

const CUTOFF_SHARES: readonly number[] = [0.02, 0.05, 0.1, 0.25, 0.5, 0.75, 1];

/** The posterior from the steps whose tolerance is below each cut-off (Sisson and Fan, section 1.3.2). */
function cutoffTable({ names, rows }: Draws, epsilons: Float64Array, chosen: number): Record<string, unknown>[] {
  const cutoffs = [...new Set([chosen, ...CUTOFF_SHARES.map((share) => quantile(epsilons, share))])];
  const columns = columnsOf(rows);
  return cutoffs
    .sort((a, b) => a - b)
    .map((epsilon) => {
      const weights = weightsBelow(epsilons, epsilon);
      return {
        epsilon,
        draws: Math.round(effectiveSize(weights)),
        parameters: columns.map((column, j) => ({ name: names[j], ...weightedMeanAndSd(column, weights) })),
      };
    });
}

function cutOff(outcome: Outcome, epsilons: Float64Array, asked: number, toleranceMean: number): Outcome {
  const { draws, warnings, details } = outcome;
  const epsilon = Math.max(asked, quantile(epsilons, CUTOFF_SHARES[0]));
  const message = `The chains' tolerance was seldom below ${formatNumber(asked)}, so the draws are cut off at ${formatNumber(epsilon)}. Lower method.toleranceMean, or raise method.epsilon.`;
  return {
    ...outcome,
    draws: { ...draws, weights: weightsBelow(epsilons, epsilon) },
    warnings: epsilon > asked ? [...warnings, { code: "tolerance-not-reached", message }] : warnings,
    details: { ...details, epsilon, toleranceMean, cutoffs: cutoffTable(draws, epsilons, epsilon) },
  };
}

export function chainOutcome(sample: ChainSample, finding: Finding): Outcome {
  const { settings, prior, thin, cure } = finding;
  const { tolerance, toleranceMean, replicates, gauge } = settings;
  const { draws, extras, stopReason } = sample;
  const { iterations, warmup } = sample.details;
  const moves = sample.details.acceptanceRate * draws.rows.count * thin;
  const unchecked = draws.chains * (iterations + warmup) * thin * replicates * gauge.simulationsEach;
  const whole: Outcome = {
    draws,
    stopReason,
    warnings: [...finding.warnings, ...sample.warnings],
    details: {
      ...tolerance,
      ...sample.details,
      thin,
      ...(stopReason === "running" ? {} : { earlyRejectionRate: 1 - finding.spent / unchecked }),
      burnIn: finding.burnIn,
    },
  };
  const cut =
    toleranceMean === null ? whole : cutOff(whole, columnOf(extras, EXTRAS.epsilon), tolerance.epsilon, toleranceMean);
  const { values: observed } = gauge.observed;
  const summaries = summariesOf(extras);
  const offsets = asRows(
    summaries.values.map((value, at) => value - observed[at % summaries.width]),
    summaries.width,
  );
  // A regression on a few distinct draws, however often each is repeated, would fit their noise.
  const adjusts = finding.adjust !== "none" && moves >= 20 * (offsets.width + 2);
  const outcome = adjusts ? adjustChains(cut, offsets, prior, finding) : cut;
  const particles = spacedParticles({ draws: outcome.draws, extras }, prior, moves);
  const { count } = particles.thetas;
  const isAdjusted = "adjustment" in outcome.details;
  const checks = count < 10 ? [] : checkTolerance(particles, equalWeights(count), { gauge, prior, cure, isAdjusted });
  const warnings = [...outcome.warnings, ...checks, ...coverageWarnings(cut.draws, finding)];
  return finding.finish({ ...outcome, warnings });
}
