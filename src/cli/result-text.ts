import type { Bands, ParameterSummary, Result } from "../engine/result-schema.js";
import { byGravity, judge, verdictSentence } from "../engine/verdict.js";
import { formatEstimate } from "../platform/estimates.js";
import { counted, formatCount } from "../platform/phrases.js";
import type { Marginal } from "../web/marginals.js";
import { formatTable, printable } from "./table.js";

const BLOCKS = " ▁▂▃▄▅▆▇█";
const WIDTH = 16;

function histogram({ posterior }: Marginal): string {
  const columns = Math.min(WIDTH, posterior.length);
  const heights = Array.from({ length: columns }, (_, i) => {
    const bins = posterior.slice(
      Math.round((i * posterior.length) / columns),
      Math.round(((i + 1) * posterior.length) / columns),
    );
    return bins.reduce((a, b) => a + b) / bins.length;
  });
  return heights.map((height) => BLOCKS[Math.ceil((8 * height) / Math.max(...heights))]).join("");
}

const MOST_ROWS = 60;

function categoryTable({ name, probabilities }: ParameterSummary): string[] {
  const rows = Object.entries(probabilities ?? {}).map(([value, chance]) => [value, chance.toFixed(3)]);
  return probabilities ? [formatTable([[name, "probability"], ...rows], [1])] : [];
}

function bandTable(title: string, { mean, sd, quantiles }: Bands[string]): string {
  const step = Math.ceil(mean.length / MOST_ROWS);
  const rows = mean.flatMap((centre, i) => {
    if (i % step !== 0 && i < mean.length - 1) return [];
    const values = [centre, sd[i], quantiles["0.025"][i], quantiles["0.5"][i], quantiles["0.975"][i]];
    return [[String(i + 1), ...values.map((value) => (value === null ? "-" : formatEstimate(value, sd[i] ?? 0)))]];
  });
  const table = formatTable([["row", "mean", "sd", "2.5%", "median", "97.5%"], ...rows], [0, 1, 2, 3, 4, 5]);
  return `${printable(title)}${step > 1 ? ` (one row in ${step}; --json gives all)` : ""}\n${table}`;
}

function bandTables({ predictions, curves, differences, provenance }: Result): string[] {
  const kinds = {
    [`, from the ${String(provenance.job.from)}`]: predictions,
    ", without noise": curves,
    ", less its baseline": differences,
  };
  return Object.entries(kinds).flatMap(([suffix, bands = {}]) =>
    Object.entries(bands).map(([name, own]) => bandTable(name + suffix, own)),
  );
}

export function formatResult(result: Result, marginals: readonly Marginal[]): string {
  const { method, seed, stopReason, simulations } = result;
  const parameters = [...result.parameters, ...(result.derived ?? [])];
  const sparks = new Map(marginals.map((marginal) => [marginal.name, histogram(marginal)]));
  // An older service sends no verdict.
  const judged = judge(result.warnings);
  const hasChains = parameters.some(({ rhat }) => rhat !== undefined);
  const header = ["parameter", "mean", "sd", "2.5%", "median", "97.5%", "ess", ...(hasChains ? ["rhat"] : [])];
  const rows = parameters.map(({ name, mean, sd, quantiles, ess, rhat }) => [
    name,
    ...[mean, sd, quantiles["0.025"], quantiles["0.5"], quantiles["0.975"]].map((value) => formatEstimate(value, sd)),
    formatCount(ess),
    ...(hasChains ? [rhat?.toFixed(3) ?? "-"] : []),
    sparks.get(name) ?? "",
  ]);
  const cost = simulations.total > 0 ? ` after ${counted(simulations.total, "simulation")}` : "";
  return [
    `${method}: ${stopReason.replaceAll("-", " ")}${cost} (seed ${JSON.stringify(seed)})`,
    formatTable([[...header, ""], ...rows], header.map((_, j) => j).slice(1)),
    ...parameters.flatMap(categoryTable),
    ...bandTables(result),
    [
      verdictSentence(result),
      ...byGravity(judged).map(({ code, severity, message }) => printable(`- ${severity}: ${message} [${code}]`)),
    ].join("\n"),
  ].join("\n\n");
}
