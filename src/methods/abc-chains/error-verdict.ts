// Which summaries a model cannot reproduce, judged by where the observed ones fall among those simulated along the chains.
import type { Observed } from "../../method-runtime/observe.js";
import { listed } from "../../platform/phrases.js";
import { sampleFrame } from "../../stats/linear/frame.js";
import { solveFactored } from "../../stats/linear/linalg.js";
import { independentColumns } from "../../stats/linear/redundancy.js";
import { type Rows, columnOf, columnsOf, mapRows, pickColumns } from "../../stats/numerics/rows.js";
import { median, robustSpread } from "../../stats/samples/describe.js";

export interface Verdict {
  verdict: "reproduced" | "not-reproduced" | "conflicting";
  /** Twice the share of simulations on the rarer side of the observed value. */
  tailProbability: number;
  /** The same for the part of the summary that the others do not predict. Null for one that is constant or repeated. */
  jointTailProbability: number | null;
}

/** The chance of a false alarm, over all the summaries. Posterior predictive checks raise fewer than their level. */
const LEVEL = 0.05;

/** Of zero among the gaps. Ties count on both sides. */
function tailProbability(gaps: Float64Array, slack: number): number {
  const [below, above] = [gaps.filter((gap) => gap <= slack), gaps.filter((gap) => gap >= -slack)];
  return Math.min(1, (2 * Math.min(below.length, above.length)) / gaps.length);
}

/** Σ⁻¹ e holds each summary's residual on the others, up to a factor. */
function jointTails(gaps: Rows): number[] {
  const [centre, spread] = [median, robustSpread].map((statistic) => columnsOf(gaps).map(statistic));
  const scaled = mapRows(gaps, gaps.width, (row) => row.map((gap, r) => gap / spread[r]));
  const tamed = mapRows(scaled, gaps.width, (row) => {
    const offset = row.map((value, r) => value - centre[r] / spread[r]);
    const shrink = Math.min(1, (3 * Math.sqrt(gaps.width)) / Math.hypot(...offset));
    return offset.map((value) => shrink * value);
  });
  const { factor } = sampleFrame(tamed);
  const residuals = mapRows(scaled, gaps.width, (row) => solveFactored(factor, row));
  return columnsOf(residuals).map((column) => tailProbability(column, 0));
}

export function judgeSummaries(simulated: Rows, { values }: Observed): Verdict[] {
  const gaps = mapRows(simulated, simulated.width, (row) => row.map((value, r) => value - values[r]));
  const distinct = independentColumns(simulated);
  const joint = distinct.length > 1 ? jointTails(pickColumns(gaps, distinct)) : [];
  const level = LEVEL / Math.max(distinct.length, 1);
  const tails = Array.from(values, (value, r) => tailProbability(columnOf(gaps, r), 1e-9 * Math.abs(value)));
  return tails.map((tail, r) => {
    const jointTail = distinct.includes(r) ? (joint.at(distinct.indexOf(r)) ?? null) : null;
    const conflicts = jointTail !== null && jointTail < level;
    return {
      verdict: tail < level ? "not-reproduced" : conflicts ? "conflicting" : "reproduced",
      tailProbability: tail,
      jointTailProbability: jointTail,
    };
  });
}

/** Null if the model reproduces every summary. */
export function misfitInWords(verdicts: readonly Verdict[], { names }: Observed): string | null {
  const [missed, conflicting] = ["not-reproduced", "conflicting"].map((kind) =>
    listed(
      names.filter((_, r) => verdicts[r].verdict === kind),
      "and",
      8,
    ),
  );
  const sentences = [
    missed && `The fitted model does not reproduce the observed ${missed}.`,
    conflicting && `The model can reach the observed ${conflicting}, but not while it matches the other summaries.`,
  ];
  return sentences.filter(Boolean).join(" ") || null;
}
