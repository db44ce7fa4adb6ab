// Where abc-smc sets its next tolerance, and when it stops.
import type { StopReason } from "../../method-runtime/outcome.js";
import type { Warning } from "../../platform/errors.js";
import { formatShare, listed } from "../../platform/phrases.js";
import { orderStatistic } from "../../stats/numerics/numeric.js";
import { maximum, minimum, sum } from "../../stats/samples/describe.js";
import { weightsFromLogs } from "../../stats/samples/weighted.js";
import { curvedEffect } from "../../techniques/acceptance/curved-effect.js";
import { NOTABLE, toleranceEffect } from "../../techniques/acceptance/tolerance-effect.js";
import { simulationsEach } from "../../techniques/distances/distance.js";
import { pilotSize } from "../../techniques/distances/learn-metric.js";
import { type GenerationRecord, type Population, type SmcSettings, distanceOf } from "./smc-settings.js";

/** The posterior has converged once the tolerance explains less than this share of its variance. */
export const NEGLIGIBLE = 0.015;
/** Above this rate the test is not trusted: a tolerance still wider than the prior's reach also explains nothing. */
export const TRUSTED_RATE = 0.1;
/** Nor does a run stop on the strength of an adjustment above this rate, since a lower tolerance is still cheap. */
const ADJUSTED_RATE = 0.02;

/** Generations are counted from this job's first. What remains is in simulations. */
export class Schedule {
  private readonly fixed: number[] | undefined;
  private readonly each: number;

  constructor(private readonly settings: SmcSettings) {
    const { tolerances, earlier } = settings;
    const distance = distanceOf(settings.distance);
    // A distance that is fitted needs one generation from the prior before a schedule can start.
    const isReady = earlier !== null || pilotSize(distance) === 0;
    this.fixed = tolerances && (isReady ? tolerances : [Infinity, ...tolerances]);
    this.each = simulationsEach(distance);
  }

  fraction(index: number): number {
    if (this.fixed) return (index / this.fixed.length) ** 2;
    const progress = (index * Math.log(this.settings.quantile)) / Math.log(0.4);
    return progress ** 2 / (progress ** 2 + 40);
  }

  /** `distances` are those of the last generation under the coming metric, one for each copy of a particle. */
  tolerance(
    distances: Float64Array | null,
    last: GenerationRecord | undefined,
    index: number,
    remaining: number,
  ): number {
    const { particles, quantile, sampler, tolerance = 0 } = this.settings;
    const scheduled = this.fixed?.[index];
    if (scheduled !== undefined || !distances || !last) return scheduled ?? Infinity;
    // Acceptance falls about as the share kept, so near the end of the budget a smaller step is the one that can finish.
    const affordable = (1.1 * particles * this.each) / (last.acceptanceRate * remaining);
    const share = affordable < 0.9 ? Math.max(quantile, affordable) : quantile;
    const [least, largest] = [minimum(distances), maximum(distances)];
    const cut = orderStatistic(distances, Math.floor(share * (distances.length - 1)));
    // Where many distances tie, the quantile may exclude nothing. The next value down does, or else anything less,
    // but a sampler that moves its particles must keep some.
    const lower = cut < largest ? cut : maximum(distances.map((value) => (value < largest ? value : 0)));
    const beyondTies = sampler === "pmc" ? largest * (1 - 1e-9) : largest;
    return Math.max(least < largest ? lower : beyondTies, tolerance);
  }

  /** Why to stop after generation `index`, or "running". `isMended` says whether an adjustment would do. */
  judge(
    { particles, history, metric }: Population,
    index: number,
    remaining: number,
    isMended: () => boolean,
  ): StopReason {
    const { tolerance, minAcceptanceRate, maxGenerations, sampler } = this.settings;
    const last = history[history.length - 1];
    if (this.fixed ? index + 1 === this.fixed.length : last.tolerance <= (tolerance ?? -1)) return "tolerance-reached";
    if (!this.fixed && maximum(particles.distances) === 0) return "converged";
    // Without summaries to regress on, the test sees too little to be believed.
    if (metric && !this.fixed && tolerance === undefined && history.length > 2 && last.acceptanceRate <= TRUSTED_RATE) {
      const effect = toleranceEffect(particles, weightsFromLogs(particles.logWeights));
      const isFlat = effect.total < NEGLIGIBLE && effect.noise < 2 * NEGLIGIBLE && effect.widening < 0.02;
      const curved = isFlat ? curvedEffect(particles) : null;
      if (curved && curved.total < NEGLIGIBLE + 2 * curved.noise) return "converged";
      const isLast = last.acceptanceRate * remaining < this.settings.particles * this.each;
      if ((last.acceptanceRate <= ADJUSTED_RATE || isLast) && isMended()) return "converged";
    }
    const isStuck = sampler !== "pmc" && last.tolerance === history.at(-4)?.tolerance;
    if (isStuck || last.acceptanceRate < minAcceptanceRate) return "acceptance-rate";
    if (remaining < this.settings.particles * this.each) return "simulation-budget";
    return index + 1 >= maxGenerations ? "iteration-limit" : "running";
  }
}

/** Stops that come before the tolerance is as low as was asked, or as matters. */
export const CUT_SHORT: readonly StopReason[] = ["simulation-budget", "acceptance-rate", "iteration-limit", "running"];

/**
 * Warns of a run that was cut short, unless its particles show that the tolerance has little effect. To find no effect is
 * not enough: few particles hide one, and so does a tolerance that is still very wide.
 */
export function unprovenWarnings({ particles, metric, history }: Population, cure: string): Warning[] {
  if (metric && history[history.length - 1].acceptanceRate <= TRUSTED_RATE) {
    const { total, noise } = toleranceEffect(particles, weightsFromLogs(particles.logWeights));
    if (total + 2 * noise < NOTABLE) return [];
  }
  const message = `The run stopped before its tolerance was shown to be small enough, so this posterior may be far too wide, and centred in the wrong place. ${cure} Trust it once several times the simulations no longer narrow it. The method "auto" needs far fewer.`;
  return [{ code: "may-be-too-wide", message }];
}

/** Warns if the last three quarters of the simulations still narrowed the posterior by over a fifth, or moved it by half an sd. */
export function stillChanging(
  history: readonly GenerationRecord[],
  names: readonly string[],
  cure: string,
): { warning: Warning; isTooWide: boolean } | null {
  let left = sum(history.map(({ simulations }) => simulations)) / 4;
  const earlier = history.filter(({ simulations }, i) => (left -= simulations) >= 0 || i === 0).at(-1);
  const last = history.at(-1);
  if (!earlier || !last) return null;
  const noise = Math.sqrt(0.5 / earlier.ess + 0.5 / last.ess);
  const falls = last.sds.map((sd, j) => (sd > 0 ? 1 - sd / earlier.sds[j] : 0));
  const narrowing = names.filter((_, j) => falls[j] > 0.2 + 2 * noise);
  const moving = names.filter((_, j) => Math.abs(last.means[j] - earlier.means[j]) > (0.5 + 3 * noise) * last.sds[j]);
  if (narrowing.length + moving.length === 0) return null;
  const message =
    narrowing.length > 0
      ? `The last generations still cut the sd of ${listed(narrowing, "and", 8)} by up to ${formatShare(maximum(falls))}, so this posterior is probably too wide. ${cure}`
      : `The last generations still moved the mean of ${listed(moving, "and", 8)} by over half an sd, so this posterior has not settled. ${cure}`;
  return { warning: { code: "tolerance-too-large", message }, isTooWide: narrowing.length > 0 };
}
