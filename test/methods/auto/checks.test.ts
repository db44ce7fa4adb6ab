// The checks are tried on likelihoods that are wrong in known ways, and the test for a curve plus noise on simulators that are not.
import { beforeAll, describe, expect, it } from "vitest";
import { priorSource } from "../../../src/samplers/annealing/source.js";
import { Space } from "../../../src/stats/priors/space.js";
import { findNoise } from "../../../src/techniques/found-noise/fit.js";
import { checkFit } from "../../../src/techniques/sequential/checks.js";
import { faultsOf } from "../../../src/techniques/sequential/faults.js";
import { runRounds } from "../../../src/techniques/sequential/rounds.js";
import { subjectOf } from "../../../src/techniques/sequential/subject.js";
import { plan } from "../../support/fit.js";
import { moduleModels } from "../../support/modules.js";
import { scopeOn } from "../../support/scope.js";

const modelOf = moduleModels();
const DATA = [0.2, 1.1, 0.7, -0.3, 0.9, 0.4];

async function scopeOf(simulate, manifest) {
  const { model, options } = await modelOf({ simulate }, manifest);
  return scopeOn((await plan({ model, data: DATA }, options)).problem, options.modelsFolder);
}

const sixOf = (value) => `({ mu }, random) => [0, 1, 2, 3, 4, 5].map((i) => ${value})`;

describe("the checks on fresh simulations", () => {
  const BLIND = sixOf("i < 3 ? mu + random.normal() : random.normal()");
  let [subject, answer] = [];

  beforeAll(async () => {
    const scope = await scopeOf(BLIND);
    subject = await subjectOf(scope);
    const start = priorSource(new Space(scope.prior, "natural"), scope.random("prior"));
    const resources = { simulations: 4000, isThorough: false, learnPosterior: false };
    ({ answer } = await runRounds(scope, subject, resources, { start, batches: [], outcomeOf: () => null }));
  });

  async function faultsUnder(simulate) {
    const posterior = { mixture: answer.next.mixture, margins: answer.margins };
    const checking = { source: answer.next, count: 1200, posterior, isStored: true };
    const { checks } = await checkFit(await scopeOf(simulate), subject, answer.fit, checking);
    const opinions = { discord: [{ mean: 0, logSd: 0 }], beyond: 0 };
    return faultsOf(
      ["mu"],
      { changes: [{ mean: 0, logSd: 0 }], novelty: 1, examples: 5000, opinions, isOutside: false, checks },
      "",
    );
  }

  it("pass the simulator that was learned", async () => expect(await faultsUnder(BLIND)).toEqual([]));

  it.each([
    ["i < 3 ? mu - 0.3 + random.normal() : random.normal()", "biased-near-data", "displaced downwards"],
    ["i < 3 ? mu + 1.5 * random.normal() : random.normal()", "biased-near-data", "too narrow"],
    ["i < 3 ? mu + 0.6 * random.normal() : random.normal()", "biased-near-data", "too wide"],
    ["i < 5 ? (i < 3 ? mu : 0) + random.normal() : mu - 0.4 + 0.6 * random.normal()", "information-missed", "mu"],
    ["(i < 3 ? mu : 0) + random.normal() + (mu > 0.9 ? 9 : 0)", "stray-draws", "nothing like"],
  ])("fault %s", async (value, code, words) => {
    expect(await faultsUnder(sixOf(value))).toContainEqual({ code, message: expect.stringContaining(words) });
  });
});

it.each([
  [{ mean: 0.4, logSd: 0 }, 0, 0, "not-settled"],
  [{ mean: 0, logSd: -0.3 }, 0, 0, "still-narrowing"],
  [{ mean: 0, logSd: 0 }, 0.3, 0, "networks-disagree"],
  [{ mean: 0, logSd: 0 }, 0, 0.1, "edge-of-simulations"],
])("takes a change of %j, a discord of %d and %d beyond the edge as %s", (change, discord, beyond, code) => {
  const opinions = { discord: [{ mean: discord, logSd: 0 }], beyond };
  const evidence = { changes: [change], novelty: 1, examples: 5000, opinions, isOutside: false, checks: null };
  expect(faultsOf(["mu"], evidence, "").map((fault) => fault.code)).toEqual([code]);
});

it.each([
  ["Gaussian noise", true, sixOf("Math.sin(mu * i) + random.normal()")],
  ["heavy tails", false, sixOf("mu + random.studentT(8)")],
  ["skewed noise", false, sixOf("mu + random.gamma(20)")],
  ["counts", false, sixOf("random.poisson(Math.exp(mu))")],
  [
    "an effect that the rows share",
    false,
    "({ mu }, random) => { const shared = random.normal(0, 0.5); return [0, 1, 2, 3, 4, 5].map(() => mu + shared + random.normal()); }",
  ],
  [
    "noise that feeds back",
    false,
    "({ mu }, random) => { let x = 0; return [0, 1, 2, 3, 4, 5].map(() => (x = Math.tanh(mu) * x + random.normal())); }",
  ],
])("takes %s for a curve plus noise: %s", async (_name, expected, simulate) => {
  const scope = await scopeOf(simulate);
  expect((await findNoise(scope, await subjectOf(scope))) !== null).toBe(expected);
});
