// What a job gives if it is stopped before its networks are ready.
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Warning } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { type Predictive, successes } from "../../samplers/predictive.js";
import { fitScales, scaled } from "../../stats/networks/network-scaling.js";
import { pickRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { independentDraws } from "./posterior-network.js";

export const UNTRAINED = "untrained";
const FEWEST_KEPT = 5;

export function withWarnings(outcome: Outcome | null, warnings: Warning[]): Outcome | null {
  return outcome && { ...outcome, warnings: [...outcome.warnings, ...warnings] };
}

/** Of n simulations from the prior, the √n whose scaled summaries are nearest the observed ones. */
export function nearestOutcome(prior: Prior, all: Predictive, observed: Float64Array): Outcome | null {
  const rows = successes(all.summaries);
  if (rows.length < 2 * FEWEST_KEPT) return null;
  const summaries = pickRows(all.summaries, rows);
  const scales = fitScales(summaries, true);
  const [points, target] = [scaled(scales, summaries), scaled(scales, rowsFrom([observed])).values];
  const kept = rows
    .map((row, i) => ({ row, gap: rowOf(points, i).reduce((total, x, j) => total + (x - target[j]) ** 2, 0) }))
    .sort((a, b) => a.gap - b.gap)
    .slice(0, Math.max(FEWEST_KEPT, Math.round(Math.sqrt(rows.length))))
    .map(({ row }) => row);
  const message = `No network had been trained, so these draws are only the nearest of ${counted(rows.length, "simulation")} from the prior, and may be far too wide. Allow more time, or set budget.simulations to what the time allows.`;
  return {
    draws: independentDraws(prior, pickRows(all.thetas, kept)),
    stopReason: "running",
    warnings: [{ code: UNTRAINED, message }],
    details: {},
  };
}
