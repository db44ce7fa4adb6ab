import { type Placement, type Scope, gather } from "../method-runtime/scope.js";
import { type Part, type Range, type Task, defineTask, openPart } from "../method-runtime/task.js";
import { JobError } from "../platform/errors.js";
import { counted } from "../platform/phrases.js";
import { type Rows, indicesWhere, joinRows, makeRows, pickRows } from "../stats/numerics/rows.js";
import { Random } from "../stats/random/random.js";
import { deriveKey } from "../stats/random/streams.js";
import type { Proposal } from "./proposal.js";

/** Parameters and the summaries simulated at them. */
export interface Predictive {
  thetas: Rows;
  summaries: Rows;
}

/** Draws `from` up to `to` of a proposal, each from the stream of its index. */
export function drawThetas(proposal: Proposal, random: Random, { from, to }: Range, dimension: number): Rows {
  if (proposal.drawRows) return proposal.drawRows(random, from, to - from);
  const thetas = makeRows(to - from, dimension);
  const theta = new Float64Array(dimension);
  for (let i = 0; i < thetas.count; i++) {
    proposal.draw(random.seek(from + i), theta);
    for (let j = 0; j < dimension; j++) thetas.values[i * dimension + j] = theta[j];
  }
  return thetas;
}

/** The indices of the simulations that did not fail. */
export function successes({ values, count, width }: Rows): number[] {
  return indicesWhere(count, (i) => !Number.isNaN(values[i * width]));
}

export function withoutFailures(summaries: Rows): Rows {
  const kept = successes(summaries);
  return kept.length === summaries.count ? summaries : pickRows(summaries, kept);
}

const predictiveTask: Task<Part<Proposal>, Predictive> = defineTask("predictive", async (proposal, range, context) => {
  const random = new Random(deriveKey(context.key, "proposals"));
  const thetas = drawThetas(await openPart(proposal, context), random, range, context.prior.dimension);
  const summaries = await context.simulateSummaries({
    thetas,
    count: thetas.count,
    key: deriveKey(context.key, "simulations"),
    first: range.from,
  });
  const kept = successes(summaries);
  return { thetas: pickRows(thetas, kept), summaries: pickRows(summaries, kept) };
});

/** One simulation at each of `count` draws from a proposal. Those that fail are left out. */
export async function samplePredictive(
  scope: Scope,
  name: string,
  proposal: Part<Proposal>,
  count: number,
  placement: Placement = {},
): Promise<Predictive> {
  const parts = await gather(scope, name, predictiveTask, proposal, { ...placement, count, simulationsEach: 1 });
  const summaries = joinRows(parts.map((part) => part.summaries));
  if (summaries.count < 2) throw allFailed(count);
  return { thetas: joinRows(parts.map((part) => part.thetas)), summaries };
}

export function allFailed(count: number): JobError {
  return new JobError(
    "simulations-failed",
    `Almost all of the first ${counted(count, "simulation")} failed. Mend the model, or narrow the priors to where it works.`,
  );
}
