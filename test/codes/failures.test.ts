// A cheap trigger for each failure of a method or a model that no other test raises.
import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { buildResult } from "../../src/engine/result.js";
import { truncatedProposal } from "../../src/samplers/proposal.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { Prior } from "../../src/stats/priors/prior.js";
import { Random } from "../../src/stats/random/random.js";
import { fitCoordinates } from "../../src/techniques/learning/coordinates.js";
import { drawBelief } from "../../src/techniques/learning/posterior-network.js";
import { fit, plan } from "../support/fit.js";
import { moduleModels } from "../support/modules.js";
import { keyFromSeed } from "../support/seed.js";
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
const random = new Random(keyFromSeed(1));
const unit = (constraints = []) =>
  new Prior({ blocks: [{ name: "p", size: null, prior: { dist: "uniform", low: 0, high: 1 } }], constraints });
/** Its manifest does not say how many summaries it has, so only a run finds out. */
const uncounted = (manifest) =>
  own({ simulate: NORMAL, summarize: "(data, { config }) => data.map((x) => x + (config.shift ?? 0))" }, manifest);
const byLikelihood = (body, manifest) => own({ logLikelihood: `({ mu }) => ${body}` }, manifest);
const corrected = {
  name: "score-calibration",
  surrogate: "normal",
  datasets: 10,
  draws: 20,
  method: { name: "mcmc", targetEss: 50 },
};
const MANY = { data: wave(40) };

it.each([
  ["simulations-failed", () => fitOwn(own({ simulate: "() => NaN" }), BRIEF_REJECTION)],
  ["observed-summaries", () => fitOwn(own({ simulate: NORMAL, summarize: "() => [NaN]" }), BRIEF_REJECTION)],
  ["constant-summaries", () => fitOwn(own({ simulate: "() => 1" }), "bsl", { data: [1] })],
  ["wrong-shape", () => fitOwn(own({ simulate: "() => [1, 2]" }), BRIEF_REJECTION)],
  ["model-crashed", () => fitOwn(own({ simulate: "undefinedName" }), BRIEF_REJECTION)],
  [
    "model-unavailable",
    async () => {
      const { model, options } = await own({ simulate: NORMAL });
      return fitOwn({ model, options: { models: options.models } }, BRIEF_REJECTION);
    },
  ],
  [
    "model-changed",
    async () => {
      const made = await own({ simulate: NORMAL });
      writeFileSync(`${made.options.modelsFolder}/${made.model}/model.mjs`, "export const simulate = () => 0;");
      return fitOwn(made, BRIEF_REJECTION);
    },
  ],
  [
    "distance-misfit",
    () => fitOwn(uncounted(), { ...BRIEF_REJECTION, distance: { name: "mahalanobis", covariance: [[1]] } }),
  ],
  ["summary-count", () => fitOwn(uncounted(), { name: "abc-mu", errorScales: [1] })],
  ["too-few-simulations", () => fitOwn(uncounted(), { name: "bsl", simulationsPerStep: 5 })],
  ["too-many-features", () => fitOwn(uncounted(), { name: "lfire", products: true }, { data: wave(64) })],
  [
    "summaries-differ",
    async () => {
      const made = await uncounted({ config: { shift: { type: "number", default: 0 } } });
      return fitOwn(made, { name: "model-choice", models: [{ name: made.model, config: { shift: 1 } }] });
    },
  ],
  [
    "unknown-summary",
    () =>
      fitOwn(
        own({ ...TWO_MODULES[0], summarize: "(data) => data[0]" }, TWO_MODULES[1]),
        { name: "cut", firstSummaries: ["absent"], first: BRIEF_REJECTION },
        TWO_COLUMNS,
      ),
  ],
  [
    "needs-whole-data",
    () => fitOwn(own(...TWO_MODULES), { ...SPLIT, first: { ...BRIEF_REJECTION, distance: "energy" } }, TWO_COLUMNS),
  ],
  [
    "signed-draws",
    () => withSignedDraws(() => fitOwn(own(...TWO_MODULES), { ...SPLIT, first: BRIEF_REJECTION }, TWO_COLUMNS)),
  ],
  [
    "singular-covariance",
    () => fit(conjugate({ name: "expected-evaluation", variance: "data" }, { data: new Array(8).fill(1) })),
  ],
  ["no-robust-estimate", () => fit(conjugate("abc-robust", { data: [...new Array(20).fill(1), 2] }))],
  ["no-peak", () => fit(conjugate("subsampling", { ...MANY, constraints: ["mu < -1"] }))],
  ["rough-likelihood", () => fitOwn(byLikelihood("(mu < 0.1 ? 0 : -Infinity)"), { name: "coreset", size: 10 }, MANY)],
  // The search for a start pulls wide draws in to exactly 2, from which no chain can move.
  [
    "singular-shard",
    () =>
      fitOwn(
        byLikelihood("(mu === 2 ? 0 : -Infinity)"),
        { name: "consensus", chains: 1, iterations: 20, warmup: 0 },
        { ...MANY, prior: { mu: { dist: "normal", mean: 0, sd: 1e6 } } },
      ),
  ],
  [
    "too-many-strata",
    () =>
      fitOwn(
        byLikelihood("0", { covariates: ["x"] }),
        { name: "subsampling", controlVariates: "data" },
        { data: { y: wave(400).map((_, i) => i), x: wave(400) } },
      ),
  ],
  ["series-deterministic", () => fit({ data: [1, 0, 0, 0, 0, 0], method: { name: "coarsened-ar", center: false } })],
  [
    "fits-failed",
    () =>
      fit(conjugate({ name: "sbc", replicates: 10, method: { name: "abc-rejection", simulations: 10, tolerance: 0 } })),
  ],
  [
    "no-parameters",
    () =>
      fit(
        conjugate({
          name: "score-calibration",
          method: { name: "model-choice", models: [{ name: "normal" }], simulations: 200 },
        }),
      ),
  ],
  ["calibration-failed", () => fitOwn(own({ simulate: "() => NaN" }), corrected)],
  // The surrogate misses an offset of 20, so the correction adds that to a posterior near 1.
  [
    "correction-outside-prior",
    () =>
      fitOwn(own({ simulate: `({ mu }, ...rest) => (${NORMAL})({ mu: mu - 20 }, ...rest)` }), corrected, {
        prior: { mu: { dist: "normal", mean: 0, sd: 100 } },
        constraints: ["mu < 5"],
      }),
  ],
  ["no-valid-draws", async () => buildResult(await plan(conjugate("abc-smc")), { draws: { rows: rowsFrom([[NaN]]) } })],
  ["constraints-unmet", async () => unit(["p * p > 2"]).sample(random)],
  [
    "proposal-outside-prior",
    async () =>
      truncatedProposal(unit(["p < 0.1"]), { sample: (_, out) => out.fill(0.9) }, 0).draw(random, new Float64Array(1)),
  ],
  [
    "outside-simulations",
    async () => {
      const coordinates = fitCoordinates(unit(), "natural", rowsFrom([[0.2], [0.5], [0.7]]), random);
      return drawBelief(unit(), { coordinates, mixture: [] }, 10, random);
    },
  ],
])("fails with %s", async (code, trigger) => {
  const error = await trigger().then(
    () => new Error("It succeeded"),
    (reason) => reason,
  );
  expect(error.code, error.stack).toBe(code);
});
