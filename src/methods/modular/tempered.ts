// Plummer's tempered cut: between one draw of the first module and the next, the second's chain takes m steps along a
// path that joins them. It is exact only as m grows, so m doubles until the answer stops changing and no longer lags.
import type { PreparedMethod } from "../../method-runtime/method.js";
import type { Outcome, StopReason } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type ChainTask, defineChainTask, definePart } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { counted, listed } from "../../platform/phrases.js";
import { effectiveSizes } from "../../samplers/chain-checks.js";
import { type Trace, latentsOf } from "../../samplers/chain-sampling.js";
import type { Estimate, Likelihood } from "../../samplers/likelihood.js";
import { type ChainState, metropolisSteps } from "../../samplers/metropolis-steps.js";
import { walkFactor } from "../../samplers/metropolis-warmup.js";
import { startFrom } from "../../samplers/metropolis.js";
import { type Rows, columnsOf, joinRows, rowOf, rowsFrom, sliceRows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { mean, sd } from "../../stats/samples/describe.js";
import { equalWeights } from "../../stats/samples/weighted.js";
import { type FirstModule, joinSides, resampledEss } from "./first-module.js";
import { lagOf } from "./lag.js";
import { measureMixing } from "./pilot.js";
import type { CutSettings } from "./settings.js";

interface Route {
  modules: number[];
  /** Of the first module's parameters in the model's full vector. */
  positions: number[];
  steps: number;
  /** Whether every point between two draws is a valid one. If not, the path is between their log-likelihoods. */
  isLinear: boolean;
}

/** Enough for R-hat, as in the other samplers. */
const CHAINS = 4;
/** Draws at the start of each chain that are not kept. */
const BURN_IN = 10;
/** Two very short paths can agree because neither moves the chain. */
const FEWEST_TO_CONVERGE = 16;
/** A change of mean or sd, as a share of the sd, that counts as none. */
const SETTLED = 0.03;
/** A lag, in conditional sds, that counts as none. It moves a correlation between the modules by about 0.03 at most. */
const SLIGHT_LAG = 0.06;

const pathLikelihood = definePart<Route & { stops: Rows }, Likelihood>(
  "cut-path",
  async ({ modules, positions, steps, isLinear, stops }, context) => {
    const { model } = await context.simulator();
    const selections = modules.map((module) => ({ module }));
    const between = async (theta: Float64Array, leg: number, share: number): Promise<number> => {
      const full = context.prior.expand(theta);
      const [from, to] = [rowOf(stops, leg), rowOf(stops, leg + 1)];
      for (let j = 0; j < positions.length; j++) full[positions[j]] = (1 - share) * from[j] + share * to[j];
      let total = 0;
      for (const selection of selections) total += await model.logLikelihood(full, selection);
      return total;
    };
    const estimate = async (theta: Float64Array, { index }: { index: number }): Promise<Estimate> => {
      const [leg, share] = [Math.floor(index / steps), ((index % steps) + 1) / steps];
      const value =
        isLinear || share === 1
          ? await between(theta, leg, share)
          : (1 - share) * (await between(theta, leg, 0)) + share * (await between(theta, leg, 1));
      return { logLikelihood: value < Infinity ? value : -Infinity };
    };
    return { estimate, refresh: (theta, _current, evaluation) => estimate(theta, evaluation) };
  },
);

interface Walker extends ChainState {
  chain: number;
}

const temperedSteps: ChainTask<Route & { stops: Rows[]; factor: Float64Array }, Walker, Trace> = defineChainTask(
  "tempered-cut",
  async ({ stops, factor, ...route }, range, context, walker) => {
    const estimator = {
      part: pathLikelihood({ ...route, stops: stops[walker.chain] }),
      simulationsEach: 0,
      extras: [],
    };
    const input = { estimator, factor, move: null, targetAcceptance: null, thin: route.steps };
    const { state, output } = await metropolisSteps.run(input, range, context, walker);
    return { state: { ...state, chain: walker.chain }, output };
  },
);

interface Rung {
  steps: number;
  lag: number;
  parameters: { name: string; mean: number; sd: number }[];
}

/** The parameters that the last doubling moved by more than their Monte Carlo error. Both rungs share their imputations. */
function unsettled(ladder: readonly Rung[], conditionalSds: number[], count: number): string[] {
  const [after, before = null] = ladder.slice(-2).reverse() as [Rung, Rung?];
  const moved = ({ mean: centre, sd: spread }: Rung["parameters"][number], j: number): boolean =>
    before === null ||
    Math.max(Math.abs(centre - before.parameters[j].mean), Math.abs(spread - before.parameters[j].sd)) >
      SETTLED * spread + 2.5 * conditionalSds[j] * Math.sqrt(2 / count);
  return after.parameters.filter(moved).map(({ name }) => name);
}

/** A lag falls as one over the steps, so the rungs where it stands out of the noise say when it will be slight. */
function stepsNeeded(ladder: readonly Rung[]): number {
  return Math.max(FEWEST_TO_CONVERGE, ...ladder.map(({ steps, lag }) => Math.ceil((steps * lag) / SLIGHT_LAG)));
}

function ladderWarnings(ladder: readonly Rung[], moving: string[]): Warning[] {
  const { steps } = ladder[ladder.length - 1];
  const needed = stepsNeeded(ladder);
  if (steps === 1) {
    const message =
      "The naive algorithm does not converge to the cut posterior: its answer depends on the sampler's tuning, however well the chains agree. Use it only for comparison, and multiple-imputation for inference.";
    return [{ code: "naive-cut", message }];
  }
  if (moving.length === 0 && steps >= needed) return [];
  const evidence =
    moving.length > 0
      ? `${listed(moving, "and", 8)} still changed at the last doubling`
      : needed > FEWEST_TO_CONVERGE
        ? `the draws lag behind their imputations, which weakens the dependence between the modules, and about ${counted(needed, "step")} would mend that`
        : "there were too few doublings to tell";
  const message = `${counted(steps, "step")} may not be enough: ${evidence}. Raise steps, or use multiple-imputation.`;
  return [{ code: "tempering-unsettled", message }];
}

export function temperCut(
  outer: Scope,
  settings: CutSettings & { steps?: number | undefined; maxSteps: number },
  method: PreparedMethod,
  first: FirstModule,
): Promise<Outcome> {
  const { sides } = settings.plan;
  const { names, positions, supports } = outer.prior;
  const length = Math.ceil(first.imputed.count / CHAINS);
  const imputed = (index: number): Float64Array => rowOf(first.imputed, index % first.imputed.count);
  const stops = Array.from({ length: CHAINS }, (_, c) =>
    rowsFrom([first.centre, ...Array.from({ length: BURN_IN + length }, (_stop, i) => imputed(c * length + i))]),
  );
  const own = joinRows(stops.map((chain) => sliceRows(chain, 1 + BURN_IN)));
  const previous = joinRows(stops.map((chain) => sliceRows(chain, BURN_IN, chain.count - 1)));
  const route = {
    modules: sides.second.modules,
    positions: sides.first.columns.map((j) => positions[j]),
    isLinear: sides.first.constraints.length === 0 && sides.first.columns.every((j) => !supports[j].discrete),
  };
  const most = settings.steps ?? settings.maxSteps;
  const doublings = Math.floor(Math.log2(most));

  const body = async (scope: Scope): Promise<Outcome> => {
    const pilot = await measureMixing(scope, method.settings, sides.second);
    const conditionalSds = columnsOf(pilot.thetas).map(sd);
    const { states, spread } = startFrom(
      scope,
      { thetas: pilot.thetas, weights: equalWeights(pilot.thetas.count) },
      CHAINS,
    );
    const outcomeOf = (thetas: Rows, ladder: Rung[], stopReason: StopReason): Outcome => {
      const rows = joinSides(sides, own, thetas);
      const draws = { names, rows, weights: null, chains: CHAINS };
      const { steps } = ladder[ladder.length - 1];
      return {
        draws: { ...draws, ess: effectiveSizes(draws).map((ess) => resampledEss(ess, first.ess)) },
        stopReason,
        warnings: [
          ...ladderWarnings(ladder, unsettled(ladder, conditionalSds, thetas.count)),
          ...first.warnings,
          ...pilot.warnings,
        ],
        details: { algorithm: steps === 1 ? "naive" : "tempered", imputations: thetas.count, steps, ladder },
      };
    };

    const last = await scope.loop<{ thetas: Rows | null; ladder: Rung[]; isSettled: boolean }>(
      "ladder",
      { thetas: null, ladder: [], isSettled: false },
      async (state, turn, rung) => {
        turn.offer(() => state.thetas && outcomeOf(state.thetas, state.ladder, "running"));
        const steps = Math.round(most / 2 ** (doublings - rung));
        const { outputs } = await turn.advance(
          "steps",
          temperedSteps,
          { ...route, steps, stops, factor: walkFactor(spread) },
          {
            states: states.map((start, chain) => ({ ...structuredClone(start), chain })),
            count: BURN_IN + length,
            simulationsEach: 0,
            stage: `tempering in ${counted(steps, "step")}`,
            span: [rung / (doublings + 1), (rung + 1) / (doublings + 1)],
          },
        );
        const kept = joinRows(outputs.map((stretches) => sliceRows(joinRows(stretches), BURN_IN)));
        const thetas = new Space(scope.prior, "unbounded").toParameterRows(latentsOf(kept, scope.prior.dimension));
        const parameters = columnsOf(thetas).map((column, j) => ({
          name: scope.prior.names[j],
          mean: mean(column),
          sd: sd(column),
        }));
        const ladder = [...state.ladder, { steps, lag: lagOf(thetas, own, previous), parameters }];
        const isSettled = steps >= stepsNeeded(ladder) && unsettled(ladder, conditionalSds, thetas.count).length === 0;
        return {
          state: { thetas, ladder, isSettled },
          done: rung === doublings || (isSettled && settings.steps === undefined),
        };
      },
      { span: [0, 1] },
    );
    const stopReason = settings.steps !== undefined ? "completed" : last.isSettled ? "converged" : "iteration-limit";
    return outcomeOf(last.thetas as Rows, last.ladder, stopReason);
  };
  return outer.step("second", body, { problem: first.second, span: [0.3, 1] });
}
