// The library of summary statistics: their schema, their names, and their values on a batch of simulations.
import { z } from "zod";
import { Kernel } from "../numerics/kernel.js";
import type { Rows } from "../numerics/rows.js";

const PLAIN = [
  "identity",
  "sorted",
  "mean",
  "sd",
  "variance",
  "median",
  "mad",
  "min",
  "max",
  "skewness",
  "kurtosis",
  "zeros",
  "count",
] as const;

/** In the order of `Statistic` in assembly/kernels/summaries.ts. */
const STATISTICS = [...PLAIN, "quantiles", "moments", "autocorrelation", "autocovariance", "laggedProduct"] as const;

const lagsSchema = z.array(z.int().min(0)).min(1).max(1000);

export const summarySchema = z
  .union([
    z.enum(["model", "learned", ...PLAIN]),
    z.discriminatedUnion("name", [
      z.strictObject({ name: z.enum(["model", "learned", ...PLAIN]) }),
      z.strictObject({ name: z.literal("quantiles"), probs: z.array(z.number().min(0).max(1)).min(1).max(1000) }),
      z.strictObject({
        name: z.literal("moments"),
        orders: z.array(z.int().min(1).max(20)).min(1).max(20).describe("Means of these powers."),
      }),
      z.strictObject({ name: z.literal("autocorrelation"), lags: lagsSchema }),
      z.strictObject({
        name: z.literal("autocovariance"),
        lags: lagsSchema,
        centered: z
          .boolean()
          .optional()
          .describe("By default, about the mean with divisor n. If false, the mean lagged product."),
      }),
    ]),
  ])
  .meta({
    id: "Summary",
    description:
      'A statistic of each column of the data. "model" stands for the model\'s own, and "learned" for some that are learned from simulations.',
  });

export type SummarySpec = z.output<typeof summarySchema>;

export function summaryName(spec: SummarySpec): string {
  return typeof spec === "string" ? spec : spec.name;
}

/** The probabilities, orders or lags, each of which gives one value for each column. */
export function summarySettings(spec: SummarySpec): readonly number[] {
  if (typeof spec === "string") return [];
  if (spec.name === "quantiles") return spec.probs;
  if (spec.name === "moments") return spec.orders;
  return "lags" in spec ? spec.lags : [];
}

/** Whether the statistic has a value for each observation, and so needs data of one length. */
export function isPerObservation(spec: SummarySpec): boolean {
  return ["identity", "sorted"].includes(summaryName(spec));
}

/** One name for each value that a library statistic gives. */
export function libraryNames(spec: SummarySpec, rows: number, columns: readonly string[]): string[] {
  const name = summaryName(spec);
  const numbered = Array.from({ length: isPerObservation(spec) ? rows : 0 }, (_, i) => i + 1);
  if (name === "identity") {
    return numbered.flatMap((row) => columns.map((column) => (rows === 1 ? column : `${column}[${row}]`)));
  }
  const settings = name === "sorted" ? numbered : summarySettings(spec);
  const labels = settings.length > 0 ? settings.map((setting) => `${name}[${setting}]`) : [name];
  return columns.flatMap((column) => labels.map((label) => (columns.length > 1 ? `${label}(${column})` : label)));
}

/** Simulated data sets, `stride` values apart, each a row-major table. A failed one has length -1. */
export interface DataBatch {
  values: Float64Array;
  stride: number;
  lengths: Int32Array;
  /** The same before declared noise was added, where that was asked for. */
  centres?: Float64Array;
}

/** A library statistic and the columns of the output that it fills. */
export interface PlacedSummary {
  spec: SummarySpec;
  offset: number;
  width: number;
}

interface SummaryExports {
  markFailures(data: number, stride: number, lengths: number, count: number): void;
  summarize(
    statistic: number,
    settings: number,
    settingsCount: number,
    data: number,
    stride: number,
    lengths: number,
    count: number,
    columns: number,
    out: number,
    room: number,
    width: number,
  ): void;
}

const kernel: Kernel<SummaryExports> = new Kernel("summaries");

function statisticNumber(spec: SummarySpec): number {
  const uncentred = typeof spec !== "string" && spec.name === "autocovariance" && spec.centered === false;
  return (STATISTICS as readonly string[]).indexOf(uncentred ? "laggedProduct" : summaryName(spec));
}

/**
 * Marks as failed the data sets that are not finite, and writes the statistics of the others to `out`.
 * The rows of failures, and columns that belong to another source, are left undefined. Returns whether all that it
 * wrote is sure to be finite.
 */
export function applyLibrary(
  batch: DataBatch,
  columns: number,
  summaries: readonly PlacedSummary[],
  out: Rows,
): boolean {
  const { count, width } = out;
  const isAsItIs = summaries.length === 1 && summaryName(summaries[0].spec) === "identity" && width === batch.stride;
  kernel.call((exports, heap) => {
    const data = heap.put(batch.values);
    const lengths = heap.putInts(batch.lengths);
    const results = heap.room(count * width);
    exports.markFailures(data, batch.stride, lengths, count);
    for (const { spec, offset, width: room } of isAsItIs ? [] : summaries) {
      const settings = summarySettings(spec);
      exports.summarize(
        statisticNumber(spec),
        heap.put(settings),
        settings.length,
        data,
        batch.stride,
        lengths,
        count,
        columns,
        results + 8 * offset,
        room,
        width,
      );
    }
    batch.lengths.set(heap.ints.subarray(lengths / 4, lengths / 4 + count));
    out.values.set(heap.view(isAsItIs ? data : results, count * width));
  });
  return isAsItIs;
}
