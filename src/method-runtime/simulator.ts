import { type Model, type ModelBinding, type SimulatedBatch, hasVariableLength, strideOf } from "../models/model.js";
import { type Noise, noiseOf } from "../models/noise/noise.js";
import { JobError, invalid } from "../platform/errors.js";
import { counted, quoted } from "../platform/phrases.js";
import { learnedSummaries } from "../stats/features/summariser.js";
import { type Rows, makeRows, pickColumns, rowOf, sliceRows } from "../stats/numerics/rows.js";
import type { Prior } from "../stats/priors/prior.js";
import { Random } from "../stats/random/random.js";
import { type StreamKey, deriveKey } from "../stats/random/streams.js";
import type { Mask } from "../stats/samples/masked-summaries.js";
import { type DataBatch, applyLibrary } from "../stats/samples/summaries.js";
import { type Problem, modelOf, priorOf } from "./problem.js";
import { type SummaryLayout, isLearned, isOwn, layOut, maskOf } from "./summary-layout.js";
import { type Tally, keepSamples, wouldKeep } from "./tally.js";

/** Simulations `first` to `first + count - 1` of a key. */
export interface SimulationRequest {
  /** Free parameters: a row for each simulation, or one row for all. */
  thetas: Rows;
  count: number;
  key: StreamKey;
  first: number;
  /** Lets the summaries be written over those of the last such request. Fresh memory costs more than cheap simulations. */
  reuse?: boolean;
  /** For data: keeps the cells that the observed data lack, and gives the centres of any declared noise as well. */
  unmasked?: boolean;
  /** Gives the centres of the declared noise, which are the same for a stream with the noise as without it. */
  noiseless?: boolean;
  /** The points are a search's own, perhaps far outside the prior, so a failure is not held against the model. */
  isTrial?: boolean;
  /** Every simulation uses the stream `first`, and so the same random numbers. */
  sharesStream?: boolean;
}

export function simulationsAt(theta: Float64Array, count: number, key: StreamKey, first: number): SimulationRequest {
  return { thetas: { values: theta, count: 1, width: theta.length }, count, key, first };
}

/** Simulations `from` up to `to` of a request, counted from its start. */
export function partOf(request: SimulationRequest, from: number, to: number): SimulationRequest {
  const {
    thetas,
    count,
    key,
    first,
    unmasked = false,
    noiseless = false,
    isTrial = false,
    sharesStream = false,
  } = request;
  return {
    thetas: thetas.count === 1 || to - from === count ? thetas : sliceRows(thetas, from, to),
    count: to - from,
    key,
    first: sharesStream ? first : first + from,
    unmasked,
    noiseless,
    isTrial,
    sharesStream,
  };
}

export function singleBatch(values: Float64Array): DataBatch {
  return { values, stride: values.length, lengths: Int32Array.of(values.length) };
}

/** Fills the rows of failed simulations with NaN. With `isStrict`, one whose summaries are not all finite has failed. */
function blankFailures({ values, count, width }: Rows, lengths: Int32Array, isStrict: boolean): void {
  let probe = 0;
  if (isStrict) for (let at = 0; at < values.length; at++) probe += 0 * values[at];
  const isSuspect = probe !== 0;
  for (let i = 0; i < count; i++) {
    let isSound = lengths[i] >= 0;
    if (isSuspect) for (let j = 0; j < width; j++) isSound &&= Number.isFinite(values[i * width + j]);
    if (isSound) continue;
    values.fill(NaN, i * width, (i + 1) * width);
    lengths[i] = -1;
  }
}

/** A problem's model with its summaries. It checks shapes and counts simulations and failures, for every host alike. */
export class Simulator {
  private readonly binding: ModelBinding;
  private readonly prior: Prior;
  private readonly mask: Mask | null;
  private readonly noise: Noise | null;
  private spare: Float64Array = new Float64Array(0);
  private laidOut: SummaryLayout | undefined;

  constructor(
    private readonly problem: Problem,
    readonly model: Model,
  ) {
    this.binding = modelOf(problem);
    this.prior = priorOf(problem);
    this.mask = maskOf(this.binding);
    this.noise = noiseOf(this.binding);
  }

  async layout(): Promise<Pick<SummaryLayout, "names">> {
    const { names } = await this.wholeLayout();
    return { names: this.problem.keptSummaries?.map((j) => names[j]) ?? names };
  }

  /** A row for each simulation. A failed one is all NaN. */
  async summaries(request: SimulationRequest, tally: Tally): Promise<Rows> {
    const layout = this.laidOut ?? (await this.wholeLayout());
    const out = this.roomFor(request, layout.names.length);
    const most = request.sharesStream ? 1 : this.model.batchLimit;
    for (let from = 0; from < request.count; from += most) {
      const part = partOf(request, from, Math.min(from + most, request.count));
      const batch = await this.simulate(part);
      await this.fill(batch, layout, part.count === out.count ? out : sliceRows(out, from, from + part.count));
      this.record(part, batch, tally);
    }
    return this.kept(out);
  }

  async data(request: SimulationRequest, tally: Tally): Promise<DataBatch> {
    if (this.problem.keptSummaries) {
      throw new JobError(
        "needs-whole-data",
        "A module of a cut sees only its own summaries, but its method compares whole data sets. Choose a method and distance that use summaries.",
      );
    }
    let centres: Float64Array | undefined;
    const stride = strideOf(this.binding);
    const out = { values: new Float64Array(request.count * stride), stride, lengths: new Int32Array(request.count) };
    const most = request.sharesStream ? 1 : this.model.batchLimit;
    for (let from = 0; from < request.count; from += most) {
      const part = partOf(request, from, Math.min(from + most, request.count));
      const batch = await this.simulate(part);
      if (!this.mask) applyLibrary(batch, 1, [], makeRows(part.count, 0));
      else if (part.unmasked) this.mask.mark(batch);
      else this.mask.blank(batch);
      out.values.set(batch.values, from * stride);
      out.lengths.set(batch.lengths, from);
      if (batch.centres) (centres ??= new Float64Array(out.values.length)).set(batch.centres, from * stride);
      this.record(part, batch, tally);
    }
    return centres ? { ...out, centres } : out;
  }

  /** The summaries of data sets that already exist. Where one is not finite, its data set is marked as failed. */
  async summarize(batch: DataBatch, keepFinite: boolean = false): Promise<Rows> {
    const layout = await this.wholeLayout();
    const out = makeRows(batch.lengths.length, layout.names.length);
    await this.fill(batch, layout, out, keepFinite);
    return this.kept(out);
  }

  private async simulate(request: SimulationRequest): Promise<SimulatedBatch> {
    const { key, first, count, noiseless } = request;
    const thetas = this.fullRows(request);
    const batch = this.checked(await this.model.simulate(thetas, key, first));
    if (!this.noise) return batch;
    const random = noiseless ? null : new Random(deriveKey(key, "noise"));
    const { values, stride, lengths } = batch;
    const centres = request.unmasked ? values.slice(0, count * stride) : null;
    for (let i = 0; i < count; i++) {
      if (lengths[i] < 0) continue;
      if (centres) this.noise.apply(centres.subarray(i * stride), rowOf(thetas, i), null);
      const output = values.subarray(i * stride, (i + 1) * stride);
      const reason = this.noise.apply(output, rowOf(thetas, i), random?.seek(first + i) ?? null);
      if (reason) (batch.reasons ??= new Map()).set(i, reason);
    }
    return centres ? { ...batch, centres } : batch;
  }

  private async wholeLayout(): Promise<SummaryLayout> {
    return (this.laidOut ??= layOut(this.binding, this.problem.summaries, await this.ownWidth()));
  }

  private roomFor({ count, reuse }: SimulationRequest, width: number): Rows {
    if (!reuse) return makeRows(count, width);
    if (this.spare.length < count * width) this.spare = new Float64Array(count * width);
    return { values: this.spare.subarray(0, count * width), count, width };
  }

  private kept(summaries: Rows): Rows {
    return this.problem.keptSummaries ? pickColumns(summaries, this.problem.keptSummaries) : summaries;
  }

  private async fill(batch: DataBatch, layout: SummaryLayout, out: Rows, keepFinite: boolean = false): Promise<void> {
    const { values, count, width } = out;
    this.mask?.blank(batch);
    this.mask?.apply(batch, layout.library, out);
    const isFinite = !this.mask && applyLibrary(batch, this.binding.columns.length, layout.library, out);
    if (layout.ownOffset !== null && batch.lengths.some((length) => length >= 0)) {
      const { learned } = this.problem;
      const own = learned ? learnedSummaries(learned, batch) : await this.model.summarize(batch);
      const expected = width - layout.library.reduce((total, placed) => total + placed.width, 0);
      if (own.width !== expected) {
        throw new JobError(
          "wrong-shape",
          `The model gave ${counted(own.width, "summary", "summaries")} of a simulation, but the observed data have ${expected}. Make them agree.`,
        );
      }
      for (let i = 0; i < count; i++)
        for (let j = 0; j < own.width; j++) values[i * width + layout.ownOffset + j] = own.values[i * own.width + j];
    }
    blankFailures(out, batch.lengths, !isFinite && !keepFinite);
  }

  private async ownWidth(): Promise<number> {
    const { summaries, observedSummaries, learned } = this.problem;
    const { observed, definition } = this.binding;
    if (learned) return learned.observed.length;
    if (summaries.some(isLearned))
      throw invalid(
        "summaries",
        'Summaries are "learned" for the job\'s own model and data, and this method needs them for others. Name some instead.',
      );
    if (!summaries.some(isOwn) || definition.manifest.summaryNames) return 0;
    if (observed) return (await this.model.summarize(singleBatch(observed.values))).width;
    return (observedSummaries?.length ?? 0) - layOut(this.binding, summaries, 0).names.length;
  }

  private fullRows({ thetas, count }: SimulationRequest): Rows {
    const full = this.prior.expandRows(thetas);
    if (full.count === count) return full;
    const repeated = makeRows(count, full.width);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < full.width; j++) repeated.values[i * full.width + j] = full.values[j];
    return repeated;
  }

  private checked(batch: SimulatedBatch): SimulatedBatch {
    const { rows, columns, definition } = this.binding;
    const variable = hasVariableLength(this.binding);
    const { lengths, stride } = batch;
    for (let i = 0; i < lengths.length; i++) {
      const length = lengths[i];
      if (length === stride || length < 0 || (variable && length < stride && length % columns.length === 0)) continue;
      const expected = variable
        ? `whole rows of ${columns.length}, up to ${stride} in all`
        : `${stride} (${counted(rows, "row")} of ${counted(columns.length, "column")})`;
      throw new JobError(
        "wrong-shape",
        `Model ${quoted(definition.manifest.name)} returned ${counted(length, "value")}, but the data call for ${expected}. Make the model return that shape, or give data of the model's.`,
      );
    }
    return batch;
  }

  private record({ thetas, count, key, first, isTrial }: SimulationRequest, batch: SimulatedBatch, tally: Tally): void {
    tally.simulations += count;
    if (batch.isFlat) tally.isFlat = true;
    for (let i = 0; i < count && !isTrial; i++) {
      if (batch.lengths[i] >= 0) continue;
      tally.failed++;
      const rank = first + i + (key[0] >>> 0) / 2 ** 32;
      if (!wouldKeep(tally, rank)) continue;
      const theta = this.prior.expand(rowOf(thetas, thetas.count === 1 ? 0 : i));
      const parameters = Object.fromEntries(this.prior.fullNames.slice(0, 50).map((name, j) => [name, theta[j]]));
      keepSamples(tally, [
        { rank, parameters, reason: batch.reasons?.get(i) ?? "The output or a summary of it was not finite." },
      ]);
    }
  }
}
