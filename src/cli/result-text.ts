import type { Result } from "../engine/result-schema.js";
import { VERDICT_SENTENCES, byGravity, judge } from "../engine/verdict.js";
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

export function formatResult(result: Result, marginals: readonly Marginal[]): string {
  const { method, seed, stopReason, parameters, simulations } = result;
  // An older service sends no verdict.
  const judged = judge(result.warnings);
  const hasChains = parameters.some(({ rhat }) => rhat !== undefined);
  const header = ["parameter", "mean", "sd", "2.5%", "median", "97.5%", "ess", ...(hasChains ? ["rhat"] : [])];
  const rows = parameters.map(({ name, mean, sd, quantiles, ess, rhat }, j) => [
    name,
    ...[mean, sd, quantiles["0.025"], quantiles["0.5"], quantiles["0.975"]].map((value) => formatEstimate(value, sd)),
    formatCount(ess),
    ...(hasChains ? [rhat?.toFixed(3) ?? "-"] : []),
    j < marginals.length ? histogram(marginals[j]) : "",
  ]);
  const cost = simulations.total > 0 ? ` after ${counted(simulations.total, "simulation")}` : "";
  return [
    `${method}: ${stopReason.replaceAll("-", " ")}${cost} (seed ${JSON.stringify(seed)})`,
    formatTable([[...header, ""], ...rows], header.map((_, j) => j).slice(1)),
    [
      VERDICT_SENTENCES[judged.verdict],
      ...byGravity(judged).map(({ code, severity, message }) => printable(`- ${severity}: ${message} [${code}]`)),
    ].join("\n"),
  ].join("\n\n");
}
