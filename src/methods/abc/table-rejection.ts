// Rejection and adjustment on a table of simulations.
import type { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import { invalid } from "../../platform/errors.js";
import { successes } from "../../samplers/predictive.js";
import { pick, pickRows } from "../../stats/numerics/rows.js";
import { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import type { Region } from "../../techniques/acceptance/adjust.js";
import type { Acceptance } from "../../techniques/acceptance/conclude.js";
import { nearest } from "../../techniques/acceptance/particles.js";
import { type Metric, type SummaryDistance, distancesUnder } from "../../techniques/distances/distance.js";
import { learnMetric, misfit, splitForFitting } from "../../techniques/distances/learn-metric.js";
import {
  type SimulationTable,
  isInRanges,
  readSimulationTable,
  type simulationTableSchema,
} from "../../techniques/tables/simulation-table.js";

export async function readReferenceTable(
  given: z.output<typeof simulationTableSchema>,
  distance: SummaryDistance,
  submission: Submission,
): Promise<SimulationTable> {
  const table = await readSimulationTable(given, submission);
  const reason = misfit(distance, table.summaries.width);
  if (reason) throw invalid(`${submission.field}.distance`, reason);
  return table;
}

export function tableRegion(table: SimulationTable): Region {
  const prior = new Prior(table.prior);
  return {
    space: new Space(prior, "unbounded"),
    contains: (theta) => prior.contains(theta) && isInRanges(table, theta),
  };
}

/** `order` is a random order of the rows, so that a table sorted by a parameter sways neither the fit nor the ties. */
export function acceptFromTable(
  { thetas, summaries, observed }: Pick<SimulationTable, "thetas" | "summaries" | "observed">,
  order: Int32Array,
  { distance, keep, tolerance }: { distance: SummaryDistance; keep: number; tolerance: number },
): Acceptance & { metric: Metric; candidates: number } {
  const valid = new Set(successes(summaries));
  const { fitting, competing } = splitForFitting(
    distance,
    Array.from(order).filter((row) => valid.has(row)),
  );
  const metric = learnMetric(distance, observed, {
    thetas: pickRows(thetas, fitting),
    summaries: pickRows(summaries, fitting),
  });
  const distances = distancesUnder(metric, summaries);
  const within = competing.filter((row) => distances[row] <= tolerance);
  const rows = nearest(pick(distances, within), keep)
    .map((i) => within[i])
    .sort((a, b) => a - b);
  const kept = pickRows(thetas, rows);
  const particles = {
    thetas: kept,
    latents: kept,
    summaries: pickRows(summaries, rows),
    distances: pick(distances, rows),
    logWeights: new Float64Array(rows.length),
  };
  return { particles, weights: null, observed, metric, candidates: competing.length + summaries.count - valid.size };
}
