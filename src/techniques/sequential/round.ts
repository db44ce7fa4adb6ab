// One round: simulate, learn summaries, train the rivals, and weigh them on held-out simulations.
import type { Scope } from "../../method-runtime/scope.js";
import { drawLatents, logPriors } from "../../samplers/annealing/source.js";
import { allFailed } from "../../samplers/predictive.js";
import { contradicts } from "../../stats/cells/scales.js";
import { fitMixture } from "../../stats/densities/mixture-fit.js";
import { type Compression, compressed, fitCompression } from "../../stats/features/compression.js";
import { type Rows, joinRows, makeRows, pickRows, rowOf, rowsFrom, sliceRows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { orderOf, quantile } from "../../stats/samples/describe.js";
import { equalWeights } from "../../stats/samples/weighted.js";
import type { Curves } from "../learning/lessons.js";
import { type Corpus, logCoverage } from "./corpus.js";
import { fitInputs, inputsOf, splitInputs } from "./inputs.js";
import { lineUp } from "./lineups.js";
import type { Panel } from "./panel.js";
import { type Material, type Reader, type Reading, read, readObserved, simulate } from "./reading.js";
import { type Examples, MOST_VALUES, trainRivals, trainUsability } from "./rival-training.js";
import type { Rival, Seen } from "./rivals.js";
import type { RoundPlan } from "./schedule.js";
import { lossOf, stack } from "./stacking.js";
import { FEWEST_EXAMPLES, type Studied, study } from "./study.js";
import type { Subject } from "./subject.js";

export interface Fit {
  reader: Reader & { compression: Compression };
  panel: Panel;
  observed: Seen;
  /** Held-out examples, for judging other data sets against. */
  heldOut: { latents: Rows; seen: Seen };
  examples: number;
  /** Whether the data differ from what every simulation gives, which no rival can see. */
  isContradicted: boolean;
  /** For each rival, how much worse than the panel it does alone on a held-out lineup, in nats. */
  deficits: number[];
  curves: Curves;
}

/** The features of this many values are gathered to choose summaries from. Further simulations give only their summaries. */
const MOST_FEATURE_VALUES = 2.5e6;
/** The share of a corpus that lies beyond its edge. */
const BEYOND_EDGE = 0.002;

/** The simulations to study: some that were made for it, and as many of the corpus's as there is room for. */
async function studied(scope: Scope, subject: Subject, corpus: Corpus, plan: RoundPlan): Promise<Studied> {
  const space = new Space(scope.prior, "natural");
  const { source, count, most } = plan.study;
  const thetas = space.toParameterRows(drawLatents(space, source, count, scope.random("parameters")));
  const data = await simulate(scope, "simulations", subject, thetas);
  const shared = corpus.data.width > 0 ? Math.max(0, Math.min(corpus.training, most - count)) : 0;
  const [earlier, stored] = [
    space.toParameterRows(sliceRows(corpus.latents, 0, shared)),
    sliceRows(corpus.data, 0, shared),
  ];
  if (count === 0) return study(scope, subject, earlier, stored, plan.study);
  if (shared === 0) return study(scope, subject, thetas, data, plan.study);
  const order = scope.random("order").permutation(count + shared);
  const mixed = (...parts: Rows[]): Rows => pickRows(joinRows(parts), order);
  return study(scope, subject, mixed(thetas, earlier), mixed(data, stored), plan.study);
}

interface Summarised extends Reading {
  compression: Compression;
}

/** The corpus's last simulations come with their data, in `tail`, whether or not the rest were stored. */
async function summarised(
  scope: Scope,
  subject: Subject,
  { extractor, fence }: Studied,
  { material, tail }: { material: Material; tail: Rows },
  inputs: Rows,
  training: number,
): Promise<Summarised> {
  const plain = { extractor, fence, compression: null };
  const observed = readObserved(plain, subject);
  const to = Math.min(training, Math.floor(MOST_FEATURE_VALUES / observed.width));
  const first = await read(scope, "features", subject, plain, material, { from: 0, to });
  if (first.usable.length < FEWEST_EXAMPLES) throw allFailed(to);
  const { coordinates, shapes } = splitInputs(pickRows(inputs, first.usable), scope.prior.dimension);
  const compression = fitCompression(first.rows, coordinates, shapes, observed);
  const reader = { ...plain, compression };
  const end = inputs.count - tail.count;
  const rest = await read(scope, "summaries", subject, reader, material, { from: to, to: end });
  const last = await read(scope, "tail", subject, reader, { data: tail }, { from: 0, to: tail.count });
  return {
    compression,
    usable: [...first.usable, ...rest.usable, ...last.usable.map((row) => end + row)],
    rows: joinRows([compressed(compression, first.rows), rest.rows, last.rows]),
  };
}

/** Of the examples from `first` on, the two thirds that are nearest the observed summaries, or all if they are few. */
function nearest(summaries: Rows, first: number, observed: Float64Array): number[] {
  const distances = Float64Array.from({ length: summaries.count - first }, (_, i) =>
    rowOf(summaries, first + i).reduce((total, value, j) => total + (value - observed[j]) ** 2, 0),
  );
  const count = distances.length > 300 ? Math.ceil((2 * distances.length) / 3) : distances.length;
  return Array.from(orderOf(distances).subarray(0, count), (i) => first + i);
}

export async function fitRound(scope: Scope, subject: Subject, corpus: Corpus, plan: RoundPlan): Promise<Fit> {
  const { prior } = scope;
  const space = new Space(prior, "natural");
  const thetas = space.toParameterRows(corpus.latents);
  const map = fitInputs(prior, thetas);
  const inputs = inputsOf(prior, map, thetas);
  const known = await scope.step("study", (inner) => studied(inner, subject, corpus, plan));
  const isStored = corpus.data.width > 0;
  const material = isStored ? { data: corpus.data } : { thetas };
  const isShort = subject.observed.length <= MOST_VALUES;
  const whole = isShort || plan.rivals.includes("cells");
  const start = whole ? Math.max(corpus.training, Math.floor(thetas.count - 1.5 * plan.judged)) : thetas.count;
  const tail = isStored
    ? sliceRows(corpus.data, start)
    : await simulate(scope, "tail", subject, sliceRows(thetas, start));
  const {
    compression,
    usable,
    rows: summaries,
  } = await scope.step("summaries", (inner) =>
    summarised(inner, subject, known, { material, tail }, inputs, corpus.training),
  );
  const reader = { extractor: known.extractor, fence: known.fence, compression };
  const examples: Examples = {
    latents: pickRows(corpus.latents, usable),
    thetas: pickRows(thetas, usable),
    inputs: pickRows(inputs, usable),
    summaries: { ...summaries, count: usable.length },
    data: isShort ? pickRows(corpus.data, usable) : makeRows(usable.length, 0),
    training: usable.filter((row) => row < corpus.training).length,
    blur: compression.blur,
  };
  if (examples.training === usable.length) throw allFailed(thetas.count);
  const observed = {
    summaries: readObserved(reader, subject),
    data: whole ? rowsFrom([subject.observed]) : makeRows(1, 0),
  };

  const names = plan.rivals.filter((name) => name !== "cells");
  const trained = (await trainRivals(scope, names, examples, plan.training)).filter((one) => one !== null);
  const rivals: Rival[] = trained.map(({ rival }) => rival);
  if (known.cells && plan.rivals.includes("cells")) rivals.push({ name: "cells", ...known.cells });
  const usability = await scope.step("usability", (inner) => trainUsability(inner, inputs, usable, corpus.training));
  const sample = sliceRows(corpus.latents, 0, Math.min(corpus.latents.count, 3000));
  const edge = quantile(logCoverage(corpus.coverage, sample, logPriors(space, sample)), BEYOND_EDGE);
  const panel: Panel = { rivals, weights: [], inputs: map, coverage: corpus.coverage, edge, usability };

  const few = sliceRows(sample, 0, Math.min(sample.count, 1000));
  const guide = corpus.coverage.focus.mixture ?? fitMixture(few, equalWeights(few.count), scope.random("guide"));
  const first = whole
    ? usable.filter((row) => row < start).length
    : Math.max(examples.training, Math.floor(usable.length - 1.5 * plan.judged));
  const near = nearest(examples.summaries, first, observed.summaries.values);
  const seen = {
    summaries: pickRows(examples.summaries, near),
    data: whole
      ? pickRows(
          tail,
          near.map((i) => usable[i] - start),
        )
      : makeRows(near.length, 0),
  };
  const trial = {
    panel,
    latents: pickRows(examples.latents, near),
    seen,
    guide,
    source: null,
    lines: subject.observed.length > 100 ? 2 : 3,
  };
  const lineups = await lineUp(scope, "lineups", trial);
  const weights = rivals.length > 0 ? stack(lineups, rivals.length, plan.mostWeight) : [];
  const loss = lossOf(lineups, weights);
  const held = (rows: Rows): Rows => sliceRows(rows, examples.training, Math.min(rows.count, examples.training + 2000));
  return {
    reader,
    panel: { ...panel, weights },
    observed,
    heldOut: {
      latents: held(examples.latents),
      seen: { summaries: held(examples.summaries), data: held(examples.data) },
    },
    examples: usable.length,
    isContradicted: contradicts(subject.layout, known.extractor.scales, subject.observed),
    deficits: rivals.map(
      (_, r) =>
        (lossOf(
          lineups,
          rivals.map((_other, k) => Number(k === r)),
        ) -
          loss) /
        Math.max(lineups.length, 1),
    ),
    curves: trained[0]?.curves ?? [],
  };
}
