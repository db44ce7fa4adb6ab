// Multiple imputation: the second module is fitted afresh for each draw of the first, and the draws are pooled.
import { weightsOf } from "../../data/draws.js";
import { runPrepared } from "../../method-runtime/compose.js";
import type { PreparedMethod } from "../../method-runtime/method.js";
import type { Outcome, StopReason } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Task, defineTask } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { counted, formatCount } from "../../platform/phrases.js";
import { effectiveSizes } from "../../samplers/chain-checks.js";
import { type ExactSettings, sampleExact } from "../../samplers/exact-posterior.js";
import { findStartNear } from "../../samplers/exact-start.js";
import { type Rows, columnOf, columnsOf, joinRows, pickRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { variance } from "../../stats/samples/describe.js";
import { resample } from "../../stats/samples/weighted.js";
import { combine } from "./combining.js";
import { type FirstModule, joinSides, resampledEss } from "./first-module.js";
import { type Pilot, measureMixing } from "./pilot.js";
import { type CutSettings, isExact } from "./settings.js";
import { type Sides, holding } from "./sides.js";

interface Input {
  sides: Sides;
  method: PreparedMethod;
  /** Null for a method that simulates. */
  pilot: Omit<Pilot, "thetas"> | null;
  imputed: Rows;
  keep: number;
  simulations: number;
}

interface Imputation {
  thetas: Rows;
  /** For each parameter, from all of the run's draws. */
  moments: { mean: number; variance: number; size: number }[];
  warnings: Warning[];
  ranOut: boolean;
}

/** The variance between fewer imputations means little. */
const FEWEST_POOLED = 5;

/** One chain from the conditional's own mode, as long as the pilot says that the kept draws need. */
async function sampleConditional(
  scope: Scope,
  { sides, method, keep }: Input,
  pilot: NonNullable<Input["pilot"]>,
): Promise<Outcome> {
  const given: Partial<ExactSettings> = method.settings;
  const target = { modules: sides.second.modules };
  const start = pilot.start ? await findStartNear(scope, target, 1, { ...pilot.start, warnings: [] }) : undefined;
  const iterations = given.iterations ?? Math.ceil(clamp(Math.max(keep, 10) / pilot.efficiency, 20, 200 * keep));
  const isQuick = start?.isPeak && start.hasGradient && given.sampler === "nuts";
  const warmup = given.warmup ?? Math.max(isQuick ? 30 : 200, Math.ceil(10 / Math.max(pilot.efficiency, 0.005)));
  return sampleExact(scope, { ...given, chains: 1, iterations, warmup }, target, start);
}

const imputeTask: Task<Input, Imputation[]> = defineTask("impute", async (input, { from, to }, context) => {
  const { pilot } = input;
  const imputations: Imputation[] = [];
  for (let i = from; i < to; i++) {
    const scope = context.scope(
      String(i),
      input.simulations,
      holding(context.problem, input.sides.first, rowOf(input.imputed, i)),
    );
    const { draws, warnings, stopReason } = await scope.step("fit", (inner) =>
      pilot ? sampleConditional(inner, input, pilot) : runPrepared(input.method, inner),
    );
    const weights = weightsOf(draws);
    const sizes = pilot ? draws.names.map(() => pilot.efficiency * draws.rows.count) : effectiveSizes(draws);
    const moments = columnsOf(draws.rows).map((column, j) => {
      const mean = column.reduce((total, value, k) => total + weights[k] * value, 0);
      return {
        mean,
        variance: column.reduce((total, value, k) => total + weights[k] * (value - mean) ** 2, 0),
        size: sizes[j],
      };
    });
    if (weights.some((weight) => weight < 0)) warnings.push(SIGNED);
    const thetas = pickRows(
      draws.rows,
      resample(
        weights.map((weight) => Math.max(weight, 0)),
        input.keep,
        scope.random("keep"),
      ),
    );
    imputations.push({ thetas, moments, warnings, ranOut: stopReason === "simulation-budget" });
  }
  return imputations;
});

const SIGNED: Warning = {
  code: "signed-draws",
  message:
    "Draws of negative sign were left out of the pool, which biases it. Use details.combined, or another method.second.",
};

/** Each kind of warning that more than a twentieth of the imputations gave, in the words of the first. */
function commonWarnings(imputations: readonly Imputation[]): Warning[] {
  const kinds = new Map<string, { first: Warning; count: number }>();
  for (const warning of imputations.flatMap(({ warnings }) => warnings)) {
    const { first = warning, count = 0 } = kinds.get(warning.code) ?? {};
    kinds.set(warning.code, { first, count: count + 1 });
  }
  return [...kinds.values()]
    .filter(({ count }) => count > imputations.length / 20)
    .map(({ first, count }) => ({
      ...first,
      message: `In ${formatCount(count)} of ${counted(imputations.length, "imputation")}: ${first.message}`,
    }));
}

function pool(
  names: string[],
  sides: Sides,
  first: FirstModule,
  imputations: readonly Imputation[],
  stopReason: StopReason,
): Outcome {
  const count = imputations.length;
  const rows = joinSides(sides, sliceRows(first.imputed, 0, count), joinRows(imputations.map(({ thetas }) => thetas)));
  const keep = rows.count / count;
  // Draws of one imputation are alike, so the error of the pooled mean is that of the mean of their means.
  const ess = names.map((_, j) => {
    const column = columnOf(rows, j);
    const means = imputations.map(
      (_imputation, i) => column.subarray(i * keep, (i + 1) * keep).reduce((a, b) => a + b) / keep,
    );
    return resampledEss(count, first.ess) * clamp(variance(column) / variance(means) || 1, 1, keep);
  });
  const combined = sides.second.columns.map((column, j) => {
    const all = (field: keyof Imputation["moments"][number]): Float64Array =>
      Float64Array.from(imputations, ({ moments }) => moments[j][field]);
    return { name: names[column], ...combine({ means: all("mean"), variances: all("variance"), sizes: all("size") }) };
  });
  return {
    draws: { names, rows, weights: null, chains: 0, ess },
    stopReason,
    warnings: [...first.warnings, ...commonWarnings(imputations)],
    details: { algorithm: "multiple-imputation", imputations: count, drawsPerImputation: keep, combined },
  };
}

export function imputeAndPool(
  outer: Scope,
  settings: CutSettings,
  method: PreparedMethod,
  firstModule: FirstModule,
): Promise<Outcome> {
  const { sides, simulations } = settings.plan;
  const { names } = outer.prior;
  return outer.step(
    "second",
    async (scope) => {
      const pilot = isExact(method) ? await measureMixing(scope, method.settings, sides.second) : null;
      const first = { ...firstModule, warnings: [...firstModule.warnings, ...(pilot?.warnings ?? [])] };
      const input = {
        sides,
        method,
        pilot: pilot && { start: pilot.start, efficiency: pilot.efficiency, warnings: [] },
        imputed: first.imputed,
        keep: settings.drawsPerImputation,
        simulations: simulations.each,
      };
      const imputations = await scope.scan("imputations", imputeTask, input, {
        count: settings.imputations,
        simulationsEach: simulations.each,
        stage: "imputing",
        span: [0, 1],
        initial: [] as Imputation[],
        fold: (sofar, reply) => sofar.concat(reply),
        partial: (sofar) => (sofar.length < FEWEST_POOLED ? null : pool(names, sides, first, sofar, "running")),
      });
      const ranOut =
        first.outcome.stopReason === "simulation-budget" ||
        imputations.filter((each) => each.ranOut).length > imputations.length / 20;
      return pool(names, sides, first, imputations, ranOut ? "simulation-budget" : "completed");
    },
    { problem: firstModule.second, span: [0.3, 1] },
  );
}
