// Which summaries a problem uses, what they are called, and whether they suit its data.
import { maskedCells } from "../models/mask.js";
import { type ModelBinding, hasVariableLength } from "../models/model.js";
import { invalid } from "../platform/errors.js";
import { counted, listed, quoted } from "../platform/phrases.js";
import { Mask } from "../stats/samples/masked-summaries.js";
import {
  type PlacedSummary,
  type SummarySpec,
  isPerObservation,
  libraryNames,
  summaryName,
  summarySettings,
} from "../stats/samples/summaries.js";

export interface SummaryLayout {
  names: string[];
  library: PlacedSummary[];
  /** Where the model's own summaries or the learned ones go, if they are used. */
  ownOffset: number | null;
}

export function isOwn(spec: SummarySpec): boolean {
  return summaryName(spec) === "model";
}

export function isLearned(spec: SummarySpec): boolean {
  return summaryName(spec) === "learned";
}

function hasOwn({ definition }: ModelBinding): boolean {
  return definition.manifest.capabilities.includes("summarize");
}

/** The job's summaries, with "model" left only where it means the model's summarize function. */
export function resolveSummaries(binding: ModelBinding, given: SummarySpec[] | undefined): SummarySpec[] {
  const defaults: SummarySpec[] = binding.definition.manifest.summaries ?? [hasOwn(binding) ? "model" : "identity"];
  return (given ?? ["model"]).flatMap((spec) => (isOwn(spec) && (!given || !hasOwn(binding)) ? defaults : [spec]));
}

/** Null for data with no missing cell, and where other rows are simulated, as in a prediction. */
export function maskOf(binding: ModelBinding): Mask | null {
  const cells = maskedCells(binding);
  return cells.length > 0 && binding.observed?.count === binding.rows
    ? new Mask(cells, binding.rows, binding.columns)
    : null;
}

export function layOut(binding: ModelBinding, specs: readonly SummarySpec[], ownWidth: number): SummaryLayout {
  if (specs.some(isLearned))
    return { names: Array.from({ length: ownWidth }, (_, i) => `learned[${i + 1}]`), library: [], ownOffset: 0 };
  const ownNames =
    binding.definition.manifest.summaryNames ?? Array.from({ length: ownWidth }, (_, i) => `summary[${i + 1}]`);
  const layout: SummaryLayout = { names: [], library: [], ownOffset: null };
  const mask = maskOf(binding);
  for (const spec of specs) {
    const names = isOwn(spec) ? ownNames : (mask?.names(spec) ?? libraryNames(spec, binding.rows, binding.columns));
    if (isOwn(spec)) layout.ownOffset = layout.names.length;
    else layout.library.push({ spec, offset: layout.names.length, width: names.length });
    layout.names = layout.names.concat(names);
  }
  return layout;
}

/** The number of summaries, where it can be told without running the model. */
export function summaryCount(binding: ModelBinding, specs: readonly SummarySpec[]): number | null {
  if (specs.some(isLearned) || (specs.some(isOwn) && !binding.definition.manifest.summaryNames)) return null;
  return layOut(binding, specs, 0).names.length;
}

const MOST_SUMMARIES = 10_000;

export function checkSummaries(
  binding: ModelBinding,
  specs: readonly SummarySpec[],
  observedSummaries: Float64Array | null,
): void {
  const { manifest } = binding.definition;
  if (specs.filter(isOwn).length > 1) throw invalid("summaries", 'It lists "model" twice. Remove one.');
  if (specs.some(isLearned)) {
    if (specs.length > 1)
      throw invalid("summaries", '"learned" stands for all that can be learned from the data. Remove the others.');
    if (observedSummaries)
      throw invalid(
        "observedSummaries",
        "Summaries are learned from the data themselves. Give data or dataset instead.",
      );
    if (hasVariableLength(binding))
      throw invalid(
        "summaries",
        `The output of model ${quoted(manifest.name)} varies in length, so only auto and nle can learn from it. Use one of those with no summaries, or name some.`,
      );
  }
  let libraryWidth = 0;
  specs.forEach((spec, i) => {
    const name = summaryName(spec);
    if (isPerObservation(spec) && hasVariableLength(binding)) {
      throw invalid(
        `summaries[${i}]`,
        `The output of model ${quoted(manifest.name)} varies in length, so "${name}" cannot be compared. Use summaries such as "count" and "mean".`,
      );
    }
    const lag = name.startsWith("auto") ? Math.max(...summarySettings(spec)) : -1;
    if (lag >= binding.rows)
      throw invalid(
        `summaries[${i}]`,
        `Lag ${lag} is too long for ${counted(binding.rows, "observation")}. Use lags below ${binding.rows}.`,
      );
    libraryWidth +=
      binding.columns.length * (isPerObservation(spec) ? binding.rows : Math.max(1, summarySettings(spec).length));
  });
  if (libraryWidth > MOST_SUMMARIES) {
    throw invalid(
      "summaries",
      `They come to ${counted(libraryWidth, "value")}, and the most is 10,000. Use a few statistics such as "mean", "sd" and quantiles.`,
    );
  }
  if (!observedSummaries) return;
  if (specs.some(isOwn) && manifest.summariesUseObserved) {
    throw invalid(
      "observedSummaries",
      `The summaries of model ${quoted(manifest.name)} depend on the observed data. Give data, or choose other summaries.`,
    );
  }
  const count = summaryCount(binding, specs);
  if (count !== null && count !== observedSummaries.length) {
    const names = listed(layOut(binding, specs, 0).names);
    throw invalid(
      "observedSummaries",
      `It has ${counted(observedSummaries.length, "value")}, but the summaries have ${count} (${names}). Give one for each.`,
    );
  }
}
