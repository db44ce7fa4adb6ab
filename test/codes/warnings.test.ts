// A cheap trigger for each warning that no test of its own method raises.
import { expect, it } from "vitest";
import { buildResult } from "../../src/engine/result.js";
import { Interrupted, Run } from "../../src/engine/run.js";
import { applySigns } from "../../src/methods/synthetic/evaluation/signs.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { trainingWarnings } from "../../src/techniques/learning/trust.js";
import { fit, plan, taskRunner, warningCodes } from "../support/fit.js";
import { moduleModels } from "../support/modules.js";
import { checkResult } from "../support/result-rules.js";
import {
  BRIEF_REJECTION,
  NORMAL,
  SPLIT,
  TWO_COLUMNS,
  TWO_MODULES,
  conjugate,
  fitOwn,
  wave,
  withSignedDraws,
} from "./problems.js";

const own = moduleModels();
const VAGUE = { prior: { mu: { dist: "uniform", low: -1000, high: 1000 }, sigma: { dist: "constant", value: 1 } } };
const BOTH = { summaries: ["mean", "sd"] };
const failing = (share) =>
  own({ simulate: `(theta, random, job) => random.uniform() < ${share} ? NaN : (${NORMAL})(theta, random, job)` });
const calibration = (options) => ({ name: "score-calibration", method: BRIEF_REJECTION, draws: 20, ...options });
const columns = (count, width) => rowsFrom(Array.from({ length: count }, () => new Float64Array(width)));
const table = {
  names: ["theta", "fromPrior", "s"],
  columns: [wave(20), wave(20).map((_, i) => i % 2), wave(20)].map((column) => Float64Array.from(column)),
};
const examples = { thetas: columns(2000, 1), summaries: columns(2000, 1) };

it.each([
  ["low-ess", () => fit(conjugate(BRIEF_REJECTION))],
  ["collapsed", () => fit(conjugate({ ...BRIEF_REJECTION, keep: 5 }))],
  ["prior-only", () => fit(conjugate({ name: "abc-smc", particles: 100, maxGenerations: 1 }))],
  ["may-be-too-wide", () => fit(conjugate({ name: "abc-smc", particles: 100, maxGenerations: 2, adjust: "linear" }))],
  [
    "start-ignored",
    () =>
      fit(
        conjugate(
          { name: "abc-mcmc", start: { mu: 999 }, iterations: 10 },
          { ...VAGUE, budget: { simulations: 8000 } },
        ),
      ),
  ],
  ["late-start", () => fit(conjugate({ name: "abcel", simulationsPerStep: 4, chains: 48, warmup: 0, iterations: 60 }))],
  [
    "noisy-likelihood",
    () =>
      fit(
        conjugate(
          { name: "bsl", simulationsPerStep: 5, sampler: "importance", draws: 50 },
          { ...BOTH, data: wave(8).map((x) => 9 * x) },
        ),
      ),
  ],
  [
    "not-located",
    () => fit(conjugate({ name: "bsl", sampler: "importance" }, { ...VAGUE, budget: { simulations: 600 } })),
  ],
  ["few-neighbours", () => fit(conjugate({ name: "absl", references: 200, neighbours: 8, iterations: 20 }, BOTH))],
  [
    "sparse-references",
    () =>
      fit(
        conjugate({
          name: "absl",
          references: 50,
          neighbours: 20,
          sampler: "grid",
          gridPoints: 40,
          gridRanges: { mu: [20, 30] },
        }),
      ),
  ],
  [
    "uncertain-surrogate",
    () => fit(conjugate({ name: "bolfi", initialPoints: 6, acquisitions: 0, draws: 100 }, VAGUE)),
  ],
  [
    "count-ignored",
    () =>
      fitOwn(own({ simulate: NORMAL }, { output: { maxRows: 20 } }), {
        name: "bcel",
        equations: "moments",
        simulationsPerStep: 2,
        draws: 50,
      }),
  ],
  [
    "divergences",
    () =>
      fitOwn(
        own({ logLikelihood: "({ mu }) => (mu < 0.3 ? 0 : -Infinity)", gradient: "() => [0]" }),
        { name: "mcmc", iterations: 50, warmup: 20 },
        { data: [0] },
      ),
  ],
  // No step is short enough to cross these cliffs without error, so the warm-up shrinks it to nothing.
  [
    "long-paths",
    () =>
      fitOwn(
        own({ logLikelihood: "({ mu }) => -3 * (Math.floor(4 * Math.abs(mu)) % 2)", gradient: "() => [0]" }),
        { name: "mcmc", chains: 1, iterations: 8, warmup: 20, targetAcceptance: 0.999 },
        { data: [0] },
      ),
  ],
  [
    "several-modes",
    () =>
      fitOwn(
        own({ logLikelihood: "({ mu }) => -((mu * mu - 1) ** 2)" }),
        { name: "consensus", chains: 8, iterations: 20, warmup: 0 },
        { data: wave(20) },
      ),
  ],
  [
    "signed-draws",
    () =>
      withSignedDraws(() =>
        fitOwn(
          own(...TWO_MODULES),
          { ...SPLIT, first: { name: "mcmc", iterations: 20, warmup: 0 }, second: BRIEF_REJECTION },
          TWO_COLUMNS,
        ),
      ),
  ],
  [
    "fit-unchecked",
    () =>
      fitOwn(own({ simulate: "((calls) => ({ mu }) => (++calls > 200 ? [mu, mu] : mu))(0)" }), BRIEF_REJECTION, {
        data: [0],
      }),
  ],
  ["few-datasets", () => fit(conjugate(calibration({ datasets: 10 })))],
  // The surrogate misses an error that all rows share, and the penalty forbids widening it.
  [
    "coverage-off",
    () =>
      fitOwn(
        own({ simulate: `({ mu }, random, job) => (${NORMAL})({ mu: random.normal(mu, 5) }, random, job)` }),
        calibration({
          surrogate: "normal",
          method: { name: "mcmc", targetEss: 50 },
          datasets: 20,
          penalty: 1e6,
          clipping: 1,
        }),
        { prior: { mu: VAGUE.prior.mu } },
      ),
  ],
  ["datasets-lost", () => fitOwn(failing(0.4), calibration({ datasets: 50 }), { summaries: ["mean"] })],
  ["few-replicates", () => fit(conjugate({ name: "sbc", replicates: 10, method: { ...BRIEF_REJECTION, keep: 10 } }))],
  [
    "fits-failed",
    () =>
      fit(
        conjugate({
          name: "sbc",
          replicates: 60,
          method: { name: "abc-rejection", simulations: 100, tolerance: 0.01, distance: "euclidean" },
        }),
      ),
  ],
  [
    "order-at-limit",
    () =>
      fit({ data: wave(50).map((x, i) => x + i), method: { name: "coarsened-ar", maxOrder: 1, alpha: 100 }, seed: 1 }),
  ],
  [
    "components-exhausted",
    () =>
      fit({
        data: wave(100).map((x, i) => x + 20 * (i % 2)),
        method: { name: "coarsened-mixture", components: 2, alpha: 100, chains: 1, iterations: 20, warmup: 200 },
        seed: 1,
      }),
  ],
  // A few long steps leave each network somewhere else.
  [
    "networks-disagree",
    () =>
      fit({
        model: "normal",
        data: [1, 2, 3],
        method: { name: "npe", simulations: 200, rounds: 1, networks: 24, epochs: 10, learningRate: 0.2, draws: 100 },
        seed: 1,
      }),
  ],
])("a job warns of %s", async (code, trigger) => {
  expect(warningCodes((await trigger()).result)).toContain(code);
});

it.each([
  ["observations-assumed", () => plan(conjugate("abc-smc", { data: undefined, observedSummaries: [1] }))],
  ["equations-assumed", () => plan({ model: "ma2", data: wave(20), method: "abc-robust" })],
  ["nothing-to-correct", () => plan(conjugate("score-calibration"))],
  [
    "table-not-from-prior",
    () =>
      plan(
        { observedSummaries: [0], method: { name: "abc-rejection", table: { dataset: "table" } } },
        { datasets: { table } },
      ),
  ],
  ["negative-signs", () => applySigns({ rows: columns(3, 1), weights: null }, Float64Array.of(1, 1, -1))],
  ["training-unstable", () => ({ warnings: trainingWarnings({ examples }, { unstable: true }) })],
  [
    "few-simulations",
    () => ({ warnings: trainingWarnings({ examples: { thetas: columns(100, 1), summaries: columns(100, 1) } }, {}) }),
  ],
  ["still-narrowing", () => ({ warnings: trainingWarnings({ examples, unsettled: true }, {}) })],
])("a plan or a check warns of %s", async (code, trigger) => {
  expect(warningCodes(await trigger())).toContain(code);
});

it.each([
  ["partial", conjugate({ name: "abc-rejection", simulations: 5000 })],
  ["pilot-only", conjugate("abc-mcmc")],
  ["not-calibrated", conjugate(calibration({}))],
  ["gaussian-only", conjugate("consensus", { data: wave(40) })],
  ["alpha-undecided", conjugate("coarsened", { data: wave(10) })],
  [
    "cut-only",
    {
      model: "biased-mean",
      data: { y: wave(20), suspect: wave(20).map((_, i) => i % 2) },
      method: { name: "semi-modular", imputations: 10, first: { name: "mcmc", iterations: 50 } },
      seed: 1,
    },
  ],
])("a job that is stopped early warns of %s", async (code, job) => {
  const [planned, runner] = [await plan(job), taskRunner()];
  let result;
  const dispatch = (order) => {
    const partial = run.partial();
    const latest = partial && buildResult(planned, { ...partial, stopReason: "running" }, run.tally);
    if (latest && warningCodes(latest).includes(code)) {
      result = latest;
      run.interrupt("cancelled");
    }
    return runner.dispatch(order);
  };
  const run = new Run(planned, { slots: 1, dispatch });
  await expect(run.finish()).rejects.toThrow(Interrupted);
  checkResult(planned, result);
  expect(result.verdict).toBe("unreliable");
});
