// The report's plots of the draws themselves.
import type { JSX } from "preact";
import { weightsOf } from "../../data/draws.js";
import type { StoredDraws } from "../../engine/messages.js";
import type { ParameterSummary, Result } from "../../engine/result-schema.js";
import { isPrediction } from "../../engine/verdict.js";
import { counted } from "../../platform/phrases.js";
import { columnOf, pickColumns, pickRows } from "../../stats/numerics/rows.js";
import { orderOf } from "../../stats/samples/describe.js";
import { normalise, weightedMoments } from "../../stats/samples/weighted.js";
import { binsFor, marginalsOf, summariesOf } from "../marginals.js";
import { Legend } from "../parts/summary.js";
import { type Point, curvesChart } from "../plots/chart.js";
import { marginalPlot } from "../plots/marginal.js";
import { pairPlot } from "../plots/pair.js";
import { Figures, Svg } from "./figure.js";

interface Sample {
  draws: StoredDraws;
  parameters: readonly ParameterSummary[];
}

const MOST_MARGINALS = 60;
const MOST_PAIRS = 10;
const MOST_TRACES = 4;
const TRACE_POINTS = 250;

export function MarginalSection({ draws, result }: { draws: StoredDraws; result: Result }): JSX.Element {
  const { parameters, derived = [] } = result;
  const marginals = marginalsOf(draws, summariesOf(result, MOST_MARGINALS));
  const shown = marginals.length - derived.length;
  const isCrowded = marginals.length > 9;
  const hasPrior = marginals.some(({ prior }) => prior);
  return (
    <section>
      <h2>{isPrediction(result) ? "Draws used" : hasPrior ? "Prior and posterior" : "Posterior"}</h2>
      {parameters.length > shown && (
        <p class="muted">
          The first {shown} of {counted(parameters.length, "parameter")}.
        </p>
      )}
      {hasPrior && <Legend names={["Posterior"]} dashed="Prior" />}
      <Figures
        size={isCrowded ? "small" : ""}
        figures={marginals.map((marginal) => ({
          title: marginal.name,
          drawing: marginalPlot(marginal.name, [marginal], isCrowded ? 200 : 280),
        }))}
      />
    </section>
  );
}

/** Every pair where they are few, and otherwise the most correlated, judged on a few thousand draws. */
function choosePairs({ draws, parameters }: Sample, weights: Float64Array): [number, number][] {
  const varying = parameters.flatMap(({ sd }, j) => (sd > 0 ? [j] : [])).slice(0, MOST_MARGINALS);
  const places = varying.flatMap((_, a) => varying.slice(0, a).map((_other, b) => [a, b]));
  let chosen = places;
  if (places.length > MOST_PAIRS) {
    const stride = Math.ceil(weights.length / 4000);
    const rows = Array.from({ length: Math.floor(weights.length / stride) }, (_, i) => i * stride);
    const { covariance } = weightedMoments(
      pickColumns(pickRows(draws.rows, rows), varying),
      normalise(Float64Array.from(rows, (i) => weights[i])),
    );
    const at = (a: number, b: number): number => covariance[a * varying.length + b];
    chosen = [
      ...orderOf(places.map(([a, b]) => -Math.abs(at(a, b) / Math.sqrt(at(a, a) * at(b, b))) || 0)).subarray(
        0,
        MOST_PAIRS,
      ),
    ].map((i) => places[i]);
  }
  return chosen.map(([a, b]) => [varying[b], varying[a]]);
}

export function PairSection(sample: Sample): JSX.Element | null {
  const { draws, parameters } = sample;
  const weights = weightsOf(draws);
  const pairs = choosePairs(sample, weights);
  if (pairs.length === 0) return null;
  const plotOf = (pair: [number, number]): JSX.Element => {
    const [x, y] = pair.map((j) => {
      const values = columnOf(draws.rows, j);
      return { name: draws.names[j], values, bins: binsFor(values, parameters[j]) };
    });
    return <Svg drawing={pairPlot(x, y, weights, Math.min(...pair.map((j) => parameters[j].ess)))} />;
  };
  return (
    <section>
      <h2>Pairs</h2>
      <p class="muted">
        The shades hold 50%, 80% and 95% of the posterior.
        {parameters.length > 5 && " These are the most correlated pairs."}
      </p>
      <div class={pairs.length > 3 ? "pairs" : "plots"}>{pairs.map(plotOf)}</div>
    </section>
  );
}

export function TraceSection({ draws, parameters }: Sample): JSX.Element | null {
  if (draws.chains === 0) return null;
  const { values, count, width } = draws.rows;
  const length = count / draws.chains;
  const stride = Math.ceil(length / TRACE_POINTS);
  const worst = [
    ...orderOf(parameters.map(({ ess, sd }) => (sd > 0 ? ess : Number.MAX_VALUE))).subarray(0, MOST_TRACES),
  ].sort((a, b) => a - b);
  const traceOf = (chain: number, j: number): Point[] =>
    Array.from({ length: Math.floor(length / stride) }, (_, i) => [
      i * stride + 1,
      values[(chain * length + i * stride) * width + j],
    ]);
  const figures = worst.map((j) => ({
    title: draws.names[j],
    drawing: curvesChart(`The chains of ${draws.names[j]}`, {
      x: { label: "Step" },
      y: { label: "" },
      lines: Array.from({ length: Math.min(draws.chains, 6) }, (_, chain) => traceOf(chain, j)),
    }),
  }));
  return (
    <section>
      <h2>Chains</h2>
      <p class="muted">
        Each colour is a chain. Those that have mixed overlap and show no trend.
        {parameters.length > MOST_TRACES && " These parameters have the fewest effective draws."}
      </p>
      <Figures size="large" figures={figures} />
    </section>
  );
}
