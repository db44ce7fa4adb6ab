// The examples run on the built package's own threads, so every method passes through those.
import { afterAll, expect, it } from "vitest";
import { readExamples } from "../src/jobs/examples.js";
import { LocalEngine } from "../src/jobs/local.js";
import { METHODS } from "../src/methods/registry.js";
import { builtInNames } from "../src/models/built-in.js";
import { buildReport } from "../src/web/report/page.js";
import { plan } from "./support/fit.js";
import { checkResult } from "./support/result-rules.js";
import { shifted } from "./support/seed.js";

const examples = readExamples();
const engine = new LocalEngine({ threads: 1 });
afterAll(() => engine.close());

/** A figure that each method's report must have. */
const FIGURES = {
  "abc-rejection": "Predictive check",
  "abc-smc": "Tolerance",
  "abc-mu": "Each summary's error",
  "model-choice": "Confusion",
  lfire: "Selected summaries",
  bolfi: "The surrogate's surface",
  mcmc: "The chains of",
  cut: "Missing information",
  "semi-modular": "Cut against full",
  "coarsened-ar": "The calibration curve",
  "score-calibration": "Coverage of",
  npe: "Training",
  sbc: "Ranks of",
};

it("has an example of each built-in model and of each method", async () => {
  const plans = await Promise.all(examples.map(({ job }) => plan(job)));
  const shown = plans.flatMap(({ method, problem }) => [method.name, problem.model?.definition.manifest.name]);
  expect([...builtInNames(), ...METHODS.map(({ name }) => name)].filter((name) => !shown.includes(name))).toEqual([]);
});

it.each(examples)("example $name gives a posterior fit for use, and a report of it", async ({ job }) => {
  const { result, draws } = await engine.fit({ ...job, seed: shifted(job.seed) });
  checkResult(await plan(job), result);
  // The example of abc-mu is of a model that is wrong.
  expect(result.verdict === "unreliable", JSON.stringify(result.warnings)).toBe(result.method === "abc-mu");
  const { html } = buildReport(result, draws);
  expect(html).not.toMatch(/NaN|undefined/);
  expect(html).toContain(`aria-label="${FIGURES[result.method] ?? "The posterior of"}`);
});
