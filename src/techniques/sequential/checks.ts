// Tests a fitted likelihood on fresh simulations from around its posterior. Under the exact likelihood, the error with
// which it places a parameter has mean zero, the size that it claims, and no relation to anything in the data.
import type { Scope } from "../../method-runtime/scope.js";
import { type Source, drawLatents, logPriors, sourceLogDensities } from "../../samplers/annealing/source.js";
import { type FullMixture, mixtureLogDensities } from "../../stats/densities/full-mixture.js";
import { compressed, scaledFeatures } from "../../stats/features/compression.js";
import { dot } from "../../stats/linear/linalg.js";
import { pairLogDensities } from "../../stats/networks/network-density.js";
import { sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, asRows, indicesWhere, joinColumns, makeRows, pickRows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { Selection } from "../../stats/regression/selection.js";
import { mean, quantile, sum } from "../../stats/samples/describe.js";
import { weightsFromLogs } from "../../stats/samples/weighted.js";
import type { Batch } from "./corpus.js";
import { inputsOf } from "./inputs.js";
import { type Lineup, chancesOf, lineUp, pooledLogs } from "./lineups.js";
import { read, simulate } from "./reading.js";
import { type Seen, viewed } from "./rivals.js";
import type { Fit } from "./round.js";
import type { Margin } from "./settling.js";
import type { Subject } from "./subject.js";

/** An estimate with its standard error. */
export interface Measure {
  value: number;
  error: number;
}

export interface ParameterCheck {
  /** How far the truth lies above the posterior's mean, on average, in its sds. */
  shift: Measure;
  /** The log of the factor by which the likelihood is too wide. */
  width: Measure;
  /** The share of the posterior's variance that some feature of the data would remove. */
  missed: number;
}

export interface Checks {
  simulations: number;
  parameters: ParameterCheck[];
  /** The share of the posterior whose simulations are nothing like what the networks expect there. */
  stray: number;
}

/** The lines through each simulation. More parameters take turns. */
const MOST_LINES = 6;
/** A density of more cells than this is slow to evaluate, and gets a third of the lines. */
const MANY_CELLS = 100;
/** A feature must pass twice the usual bar, which chance does once in several hundred tests. */
const HANDICAP = 2.2;

function missedShare(features: Rows, errors: number[]): number {
  const { count, width } = features;
  if (count < 100) return 0;
  const moments = sampleMoments(joinColumns([features, asRows(Float64Array.from(errors), 1)]));
  const selection = new Selection(moments, count);
  selection.grow(
    indicesWhere(width, () => true),
    [width],
    new Float64Array(width).fill(HANDICAP),
  );
  const found = selection.canonical(0, [width])[0]?.strength ?? 0;
  // Each chosen feature was the best of many, and so owes about twice the log of their number to luck.
  return Math.max(0, found - (selection.directions.length * 1.5 * Math.log(width + 1)) / count);
}

function checkParameter(lineups: Lineup[], weights: number[], features: Rows, { sd }: Margin): ParameterCheck {
  const terms = lineups.map((lineup) => {
    const chances = chancesOf(lineup, weights);
    const [offsets, logs] = [lineup.offsets, pooledLogs(lineup, weights)].map((values) => {
      const expected = dot(chances, values);
      return {
        error: values[0] - expected,
        variance: dot(
          chances,
          values.map((value) => (value - expected) ** 2),
        ),
      };
    });
    return { offsets, logs };
  });
  // One step of Newton's method from no change, with the sandwich's error.
  const step = (field: "offsets" | "logs", scale: number): Measure => {
    const information = sum(terms.map((term) => term[field].variance)) + 1e-300;
    const squares = sum(terms.map((term) => term[field].error ** 2));
    return {
      value: (scale * sum(terms.map((term) => term[field].error))) / information,
      error: (scale * Math.sqrt(Math.max(squares, information))) / information,
    };
  };
  const usual = mean(terms.map(({ offsets }) => offsets.variance));
  const errors = terms.map(({ offsets }) => offsets.error / Math.sqrt(offsets.variance + 0.3 * usual + 1e-300));
  return {
    shift: step("offsets", sd),
    width: step("logs", 0.5),
    missed: missedShare(
      pickRows(
        features,
        lineups.map(({ owner }) => owner),
      ),
      errors,
    ),
  };
}

/** The log density of each data set at its own parameters, under the first rival that has one. */
export function expectedness(scope: Scope, { panel }: Fit, latents: Rows, seen: Seen): Float64Array | null {
  const [rival] = panel.rivals.flatMap((one) => (one.name === "summaries" || one.name === "values" ? [one] : []));
  if (!rival) return null;
  const inputs = inputsOf(scope.prior, panel.inputs, new Space(scope.prior, "natural").toParameterRows(latents));
  return pairLogDensities(rival.density, inputs, viewed(rival.view, seen));
}

/** A data set this many nats below the least expected hundredth of the held-out ones is of a kind that was never met. */
const SURPRISE = 4;

export function leastExpected(scope: Scope, fit: Fit): number {
  const usual = expectedness(scope, fit, fit.heldOut.latents, fit.heldOut.seen);
  return usual ? quantile(usual.filter(Number.isFinite), 0.01) - SURPRISE : -Infinity;
}

export interface Checking {
  source: Source & { mixture: FullMixture };
  count: number;
  posterior: { mixture: FullMixture; margins: Margin[] };
  isStored: boolean;
}

export async function checkFit(
  scope: Scope,
  subject: Subject,
  fit: Fit,
  { source, count, posterior, isStored }: Checking,
): Promise<{ checks: Checks; batch: Batch | null }> {
  const space = new Space(scope.prior, "natural");
  const all = drawLatents(space, source, count, scope.random("parameters"));
  const thetas = space.toParameterRows(all);
  const data = isStored || fit.observed.data.width > 0 ? await simulate(scope, "simulations", subject, thetas) : null;
  const reader = { ...fit.reader, compression: null };
  const { usable, rows } = await read(scope, "features", subject, reader, data ? { data } : { thetas }, {
    from: 0,
    to: count,
  });
  const batch = isStored && data ? { source, latents: all, data } : null;
  if (usable.length === 0) return { checks: { simulations: count, parameters: [], stray: 1 }, batch };
  const latents = pickRows(all, usable);
  const seen = {
    summaries: compressed(fit.reader.compression, rows),
    data: data && fit.observed.data.width > 0 ? pickRows(data, usable) : makeRows(usable.length, 0),
  };
  const lines = Math.min(all.width, fit.observed.data.width > MANY_CELLS ? MOST_LINES / 3 : MOST_LINES);
  const lineups = await lineUp(scope, "lineups", {
    panel: fit.panel,
    latents,
    seen,
    guide: source.mixture,
    source,
    lines,
  });
  const features = scaledFeatures(fit.reader.compression.scales, rows);
  const parameters = posterior.margins.map((margin, j) =>
    checkParameter(
      lineups.filter(({ parameter }) => parameter === j),
      fit.panel.weights,
      features,
      margin,
    ),
  );
  const drawn = sourceLogDensities(source, latents, logPriors(space, latents));
  const weights = weightsFromLogs(
    mixtureLogDensities(posterior.mixture, latents).map((log, i) => Math.min(log - drawn[i], 2)),
  );
  const least = leastExpected(scope, fit);
  const strays = expectedness(scope, fit, latents, seen)?.map((log) => Number(!(log >= least)));
  return { checks: { simulations: count, parameters, stray: strays ? dot(strays, weights) : 0 }, batch };
}
