// Tests of a likelihood that need no normalising constant. The parameters that made a data set are hidden among others,
// and the likelihood must say which they are. The others lie on a line through them, along which one parameter moves, or
// are those of other data sets. The chances that an exact likelihood gives are the true ones, in any dimension.
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import { type Source, logPriors, sourceLogDensities } from "../../samplers/annealing/source.js";
import type { Component, FullMixture } from "../../stats/densities/full-mixture.js";
import { responsibilities } from "../../stats/densities/mixture-fit.js";
import { dot, invertLower } from "../../stats/linear/linalg.js";
import { type Rows, indicesWhere, pickRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import { logSumExp } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { Random } from "../../stats/random/random.js";
import { maximum } from "../../stats/samples/describe.js";
import { cumulative, drawIndex } from "../../stats/samples/weighted.js";
import { type Panel, place } from "./panel.js";
import { type Seen, openRival } from "./rivals.js";

export interface Lineup {
  /** The data set, and the parameter that the line moves. -1 for a lineup of other data sets' parameters. */
  owner: number;
  parameter: number;
  /** The true parameters come first. Each member has its distance from them in that parameter's latent. */
  offsets: number[];
  /** Its log chance before the data set is seen. */
  base: number[];
  /** For each rival, each member's log-likelihood. */
  logs: number[][];
}

export interface Trial {
  panel: Panel;
  latents: Rows;
  seen: Seen;
  /** Gives the lines their directions and lengths. */
  guide: FullMixture;
  /** Where the parameters came from, if not from the panel's corpus. Lines then cross its whole width. */
  source: Source | null;
  /** For each data set. */
  lines: number;
}

/** In a component's sds. Short lines tell apart likelihoods that are far narrower than the guide. */
const SPACINGS: readonly number[] = [0.15, 0.4, 0.7];
const LINE_POINTS = 5;
const CROSSING_POINTS = 8;
const CROSSING_SPACING = 0.7;
const OTHERS = 6;
/** Data sets in one unit of work. */
const BLOCK = 20;

interface Member {
  latent: Float64Array;
  offset: number;
}

interface Draft {
  owner: number;
  parameter: number;
  component: number;
  members: Member[];
}

/** For each parameter j, the move that takes it one sd and the others by their regression on it. */
function directionsOf({ root }: Component): Float64Array[] {
  const factor = invertLower(root);
  const rows = Array.from({ length: factor.count }, (_, j) => rowOf(factor, j));
  return rows.map((own) => Float64Array.from(rows, (other) => dot(own, other) / Math.sqrt(dot(own, own))));
}

function draftsOf(
  { latents, guide, source, lines }: Trial,
  owner: number,
  directions: Float64Array[][],
  random: Random,
): Draft[] {
  const truth = rowOf(latents, owner);
  const { shares } = responsibilities(guide, pickRows(latents, [owner]));
  const totals = cumulative(Float64Array.from(shares, ([share]) => share));
  const drafts = Array.from({ length: lines }, (_, line): Draft => {
    const parameter = (owner * lines + line) % truth.length;
    const component = drawIndex(totals, random.uniform());
    const direction = directions[component][parameter];
    const [count, spacing] = source
      ? [CROSSING_POINTS, CROSSING_SPACING]
      : [LINE_POINTS, SPACINGS[random.integer(SPACINGS.length)]];
    const z = (truth[parameter] - guide[component].mean[parameter]) / direction[parameter];
    const slot = source ? Math.floor(z / spacing + count / 2) : random.integer(count);
    const steps =
      slot < 0 || slot >= count ? [] : Array.from({ length: count }, (_zero, k) => ((slot + k) % count) - slot);
    const members = steps.map((step) => ({
      latent: truth.map((value, j) => value + step * spacing * direction[j]),
      offset: step * spacing * direction[parameter],
    }));
    return { owner, parameter, component, members };
  });
  if (source) return drafts;
  const others = Array.from({ length: OTHERS }, (_, k) => (k === 0 ? owner : random.integer(latents.count)));
  const members = others.map((other) => ({ latent: rowOf(latents, other), offset: 0 }));
  return [...drafts, { owner, parameter: -1, component: 0, members }];
}

const lineupTask: Task<Trial, Lineup[]> = defineTask("sequential-lineups", (trial, { from, to }, { prior, key }) => {
  const { panel, guide, source } = trial;
  const space = new Space(prior, "natural");
  const directions = guide.map(directionsOf);
  const random = new Random(key);
  return Array.from({ length: to - from }, (_, k) => from + k).flatMap((block) => {
    const owners = indicesWhere(Math.min(BLOCK, trial.latents.count - block * BLOCK), () => true).map(
      (i) => block * BLOCK + i,
    );
    const drafts = owners
      .flatMap((owner) => draftsOf(trial, owner, directions, random.seek(owner)))
      .map((draft) => ({
        ...draft,
        members: draft.members.filter(({ latent }) => space.logDensity(latent) > -Infinity),
      }))
      .filter(({ members }) => members.length > 1);
    if (drafts.length === 0) return [];
    const latents = rowsFrom(drafts.flatMap(({ members }) => members.map(({ latent }) => latent)));
    const points = { latents, thetas: space.toParameterRows(latents), logPriors: logPriors(space, latents) };
    const placed = place(prior, panel, points);
    const drawn = source ? sourceLogDensities(source, latents, points.logPriors) : placed.depth;
    const { shares } = responsibilities(guide, latents);
    const ends = owners.map((owner) =>
      drafts.reduce((total, draft) => total + (draft.owner <= owner ? draft.members.length : 0), 0),
    );
    const seen = { summaries: pickRows(trial.seen.summaries, owners), data: pickRows(trial.seen.data, owners) };
    const logs = panel.rivals.map((rival, r) =>
      panel.weights[r] === 0 ? new Float64Array(latents.count) : openRival(rival, prior, seen)(placed, ends),
    );
    let end = 0;
    return drafts.map(({ owner, parameter, component, members }): Lineup => {
      const start = end;
      end += members.length;
      return {
        owner,
        parameter,
        offsets: members.map(({ offset }) => offset),
        base: members.map((_, m) =>
          parameter < 0
            ? 0
            : drawn[start + m] + placed.logUsable[start + m] + Math.log(shares[component][start + m] + 1e-12),
        ),
        logs: logs.map((own) => boundedBelow(own.subarray(start, end))),
      };
    });
  });
});

/** Relative to the best member. The floor keeps one wild value from deciding a contest. */
function boundedBelow(logs: Float64Array): number[] {
  const peak = maximum(logs.filter(Number.isFinite));
  return Array.from(logs, (log) => (log - peak > -25 && log < Infinity ? log - peak : -25));
}

export async function lineUp(scope: Scope, name: string, trial: Trial): Promise<Lineup[]> {
  const units = { count: Math.ceil(trial.latents.count / BLOCK), simulationsEach: 0 };
  return (await gather(scope, name, lineupTask, trial, units)).flat();
}

/** The weighted sum of the rivals' logs for each member. */
export function pooledLogs({ base, logs }: Lineup, weights: readonly number[]): number[] {
  return base.map((_, m) => weights.reduce((total, weight, r) => total + weight * logs[r][m], 0));
}

/** The chance of each member. */
export function chancesOf(lineup: Lineup, weights: readonly number[]): number[] {
  const logits = pooledLogs(lineup, weights).map((log, m) => log + lineup.base[m]);
  const total = logSumExp(logits);
  return logits.map((logit) => Math.exp(logit - total));
}
