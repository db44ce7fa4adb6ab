// What the measures of a round mean: whether to go on, and what to say if there can be no more rounds.
import type { Warning } from "../../platform/errors.js";
import { formatNumber, formatShare, listed } from "../../platform/phrases.js";
import { indicesWhere } from "../../stats/numerics/rows.js";
import type { Checks, Measure } from "./checks.js";
import { type Opinions, type Shift, sizeOf } from "./settling.js";

export interface Evidence {
  /** Since the round before. Null after the first. */
  changes: Shift[] | null;
  /** The share of this round's simulations that the round before had not seen. */
  novelty: number;
  /** The simulations that were learned from. */
  examples: number;
  opinions: Opinions;
  /** Whether the observed data are less expected than any simulation. */
  isOutside: boolean;
  checks: Checks | null;
}

/**
 * We call a posterior right if each mean is within 0.3 sd and each sd within a factor of 1.25. With twice the
 * simulations, the change since the last round is about as large as the error that is left, so it must be well inside that.
 */
const MOST_CHANGE = 0.24;
const MOST_NOISE = 0.17;
const MOST_DISCORD = 0.2;
const MOST_BEYOND = 0.03;
const MOST_STRAY = 0.04;
const MOST_MISSED = 0.05;
/** A bias counts if it is over half of what we would call wrong, and this many standard errors. */
const LEAST_ERRORS = 3.3;
const MOST_SHIFT = 0.15;
const MOST_LOG_WIDTH = 0.12;

function exceeds({ value, error }: Measure, limit: number): boolean {
  return Math.abs(value) > Math.max(limit, LEAST_ERRORS * error);
}

/** The largest of many errors is larger by chance, and each is measured with more noise. */
function allowance(limit: number, parameters: number): number {
  return limit * Math.max(1, Math.sqrt(Math.log(2 * parameters) / Math.log(12)));
}

function described(names: string[], shifts: Shift[], places: number[]): string {
  const each = places.map((j) => {
    const { mean, logSd } = shifts[j];
    if (Math.abs(mean) === sizeOf(shifts[j]))
      return `${names[j]} may be displaced by about ${formatNumber(Math.abs(mean), 1)} sd`;
    return `${names[j]} may be too wide or too narrow by a factor of about ${formatNumber(Math.exp(Math.abs(logSd)), 2)}`;
  });
  return listed(each, "and", 6);
}

function settlingFaults(names: string[], { changes, novelty, examples, opinions }: Evidence, cure: string): Warning[] {
  const warnings: Warning[] = [];
  if (!changes)
    return [
      {
        code: "still-narrowing",
        message: `There was only one round, so the posterior of ${listed(names, "and", 6)} may be too wide or displaced. ${cure}`,
      },
    ];
  // Rounds that share most of their simulations share most of their error.
  const limit = allowance(MOST_CHANGE, names.length) * Math.min(1, Math.sqrt(2 * novelty));
  const moving = indicesWhere(names.length, (j) => !(sizeOf(changes[j]) < limit));
  const narrowing = moving.filter((j) => -1.35 * changes[j].logSd > limit);
  if (narrowing.length > 0) {
    const message = `The posterior of ${listed(
      narrowing.map((j) => names[j]),
      "and",
      6,
    )} was still narrowing in the last round, so it may be too wide. ${cure}`;
    warnings.push({ code: "still-narrowing", message });
  }
  const rest = moving.filter((j) => !narrowing.includes(j));
  if (rest.length > 0)
    warnings.push({
      code: "not-settled",
      message: `The posterior was still changing in the last round: ${described(names, changes, rest)}. ${cure}`,
    });
  // A regression on d parameters places each with an error of about √((d + 1) / n) sds, and rounds that share their
  // simulations share that error. The largest of d such errors is √(2 log 2d) times as large.
  const noise = Math.sqrt(((names.length + 1) / examples) * 2 * Math.log(2 * names.length));
  if (noise > MOST_NOISE && warnings.length === 0) {
    const message = `The simulations near the data place ${listed(names, "and", 6)} only roughly, so one of them may be displaced by about ${formatNumber(noise, 1)} sd. ${cure}`;
    warnings.push({ code: "not-settled", message });
  }
  const disputed = indicesWhere(
    names.length,
    (j) => sizeOf(opinions.discord[j]) > allowance(MOST_DISCORD, names.length),
  );
  if (disputed.length > 0) {
    const message = `Networks that do equally well on simulations disagree about these data: ${described(names, opinions.discord, disputed)}. ${cure}`;
    warnings.push({ code: "networks-disagree", message });
  }
  if (opinions.beyond > MOST_BEYOND) {
    const message = `${formatShare(opinions.beyond)} of the posterior lies at the edge of the parameters that were simulated, so it may be displaced or cut short. ${cure}`;
    warnings.push({ code: "edge-of-simulations", message });
  }
  return warnings;
}

function checkFaults(names: string[], { parameters, stray }: Checks, cure: string): Warning[] {
  const warnings: Warning[] = [];
  const biases = parameters.flatMap(({ shift, width }, j) => [
    ...(exceeds(shift, MOST_SHIFT)
      ? [
          `${names[j]} is displaced ${shift.value > 0 ? "downwards" : "upwards"} by about ${formatNumber(Math.abs(shift.value), 1)} sd`,
        ]
      : []),
    ...(exceeds(width, MOST_LOG_WIDTH) ? [`${names[j]} is too ${width.value > 0 ? "wide" : "narrow"}`] : []),
  ]);
  if (biases.length > 0)
    warnings.push({
      code: "biased-near-data",
      message: `On fresh simulations like the data, ${listed(biases, "and", 6)}. ${cure}`,
    });
  const blind = names.filter((_, j) => parameters[j]?.missed > MOST_MISSED);
  if (blind.length > 0) {
    const message = `Fresh simulations show information that the networks did not use, so the posterior of ${listed(blind, "and", 6)} is too wide, and may be displaced. ${cure}`;
    warnings.push({ code: "information-missed", message });
  }
  if (stray > MOST_STRAY) {
    const message = `About ${formatShare(stray)} of the draws give simulations that are nothing like the data, so the posterior of ${listed(names, "and", 6)} may be too wide or displaced. ${cure}`;
    warnings.push({ code: "stray-draws", message });
  }
  return warnings;
}

/** None if the posterior can be trusted. `cure` says how to get more rounds. */
export function faultsOf(names: string[], evidence: Evidence, cure: string): Warning[] {
  const message = `The data are far from all the simulations that the networks learned from, so the posterior of ${listed(names, "and", 6)} is an extrapolation and should not be trusted. Check the data and their units, widen the priors, or revise the model.`;
  return [
    ...(evidence.isOutside ? [{ code: "outside-simulations" as const, message }] : []),
    ...settlingFaults(names, evidence, cure),
    ...(evidence.checks ? checkFaults(names, evidence.checks, cure) : []),
  ];
}
