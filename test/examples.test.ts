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

/** The examples that exist to show a warning. */
const SHOWN = {
  // The model is wrong.
  "abc-mu": ["summaries-not-matched", "posterior-allows-error"],
  // Model choice on summaries always carries it.
  "model-choice": ["insufficient-summaries"],
  // Ricker's summaries are not Gaussian together.
  bolfi: ["non-gaussian-summaries"],
  ricker: ["non-gaussian-summaries"],
  // A few hundred runs of an expensive simulator give only a rough answer.
  "cell-spreading": ["approximate-spread"],
  "day-care": ["uncertain-surrogate", "approximate-spread"],
};

/** The examples that are too small to end sound, and the only cautions that each may give. */
const TOLERATED = {
  "boom-bust": ["non-gaussian-summaries"],
  "coarsened-mixture": ["low-ess"],
  "linear-mixed": ["tolerance-too-large"],
  "lotka-volterra": ["tolerance-too-large"],
  "lotka-volterra-euler": ["failed-simulations"],
  "normal-mixture": ["may-be-too-wide", "budget-reached"],
  pedigree: ["tolerance-too-large"],
  "random-graph": ["skewed-summaries"],
  "sbibm-lotka-volterra": ["still-narrowing"],
  "score-calibration": ["extrapolated"],
  sir: ["budget-reached"],
  "stepping-stone": ["budget-reached"],
  "stochastic-volatility": ["may-be-too-wide", "budget-reached"],
};

it("has an example of each built-in model and of each method", async () => {
  const plans = await Promise.all(examples.map(({ job }) => plan(job)));
  const shown = plans.flatMap(({ method, problem }) => [method.name, problem.model?.definition.manifest.name]);
  expect([...builtInNames(), ...METHODS.map(({ name }) => name)].filter((name) => !shown.includes(name))).toEqual([]);
});

it.each(examples)("example $name ends sound or shows its warning, and has a report", async ({ name, job }) => {
  const { result, draws } = await engine.fit({ ...job, seed: shifted(job.seed) });
  checkResult(await plan(job), result);
  const doubts = result.warnings.filter(({ severity }) => severity !== "note").map(({ code }) => code);
  const others = [...new Set(doubts)].filter((code) => !TOLERATED[name]?.includes(code));
  // An example promises its warnings for its own seed.
  if (shifted(job.seed) === job.seed) expect(others, JSON.stringify(result.warnings)).toEqual(SHOWN[name] ?? []);
  expect(result.verdict === "unreliable", JSON.stringify(result.warnings)).toBe(result.method === "abc-mu");
  const { html } = buildReport(result, draws);
  expect(html).not.toMatch(/NaN|undefined/);
  expect(html).toContain(`aria-label="${FIGURES[result.method] ?? "The posterior of"}`);
});
