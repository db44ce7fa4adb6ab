// The calibration diagnostic (section 2.5): how often central intervals hold the parameters that made the data.
import type { Warning } from "../../platform/errors.js";
import { formatShare, listed } from "../../platform/phrases.js";
import { multiplyLower } from "../../stats/linear/linalg.js";
import { columnsOf, mapRows } from "../../stats/numerics/rows.js";
import { effectiveSize } from "../../stats/samples/weighted.js";
import type { Correction } from "./energy.js";
import type { Replicate } from "./replicates.js";

const LEVELS: readonly number[] = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];

export interface Coverage {
  levels: readonly number[];
  parameters: { name: string; before: number[]; after: number[] }[];
}

/** For each parameter, the least level at which the central interval holds the truth. */
function levelsNeeded({ truth, mean, deviations }: Replicate, correction: Correction | null): number[] {
  const moved = correction
    ? mapRows(deviations, mean.length, (row) => multiplyLower(correction.scale, row))
    : deviations;
  return columnsOf(moved).map((column, j) => {
    const error = truth[j] - mean[j] - (correction?.shift[j] ?? 0);
    const below = column.reduce((total, value) => total + Number(value < error), 0);
    return Math.abs((2 * below) / column.length - 1);
  });
}

/** `moved` are the `fitted` sets as the correction takes them, after any slope. */
export function measureCoverage(
  fitted: Replicate[],
  moved: Replicate[],
  weights: Float64Array,
  correction: Correction,
  names: string[],
): Coverage {
  const before = fitted.map((set) => levelsNeeded(set, null));
  const after = moved.map((set) => levelsNeeded(set, correction));
  const shares = (needed: number[][], j: number): number[] =>
    LEVELS.map((level) => needed.reduce((total, row, m) => total + (row[j] < level ? weights[m] : 0), 0));
  return {
    levels: LEVELS,
    parameters: names.map((name, j) => ({ name, before: shares(before, j), after: shares(after, j) })),
  };
}

/** A miss counts when it is beyond both the paper's band of 0.1 and three standard errors. */
export function coverageWarnings({ levels, parameters }: Coverage, weights: Float64Array): Warning[] {
  const size = effectiveSize(weights);
  const misses = parameters.flatMap(({ name, after }) => {
    const k = levels.findLastIndex(
      (level, i) => Math.abs(after[i] - level) > Math.max(0.1, 3 * Math.sqrt((level * (1 - level)) / size)),
    );
    return k < 0 ? [] : [`${name} (${formatShare(after[k])} for ${formatShare(levels[k])} intervals)`];
  });
  if (misses.length === 0) return [];
  const message = `Even after the correction, coverage is off for ${listed(misses, "and", 6)}, so those intervals should not be trusted. One shift and scale cannot mend this approximation: use a better one, or lower inflation or penalty.`;
  return [{ code: "coverage-off", message }];
}
