import { describe, expect, it } from "vitest";
import { jointNames, jointRanks } from "../../../src/methods/checks/joint.js";
import { rankOf, reportRanks } from "../../../src/methods/checks/ranks.js";
import { rowsFrom } from "../../../src/stats/numerics/rows.js";
import { normalCdf } from "../../../src/stats/numerics/special.js";
import { Prior } from "../../../src/stats/priors/prior.js";
import { Random } from "../../../src/stats/random/random.js";
import { equalWeights } from "../../../src/stats/samples/weighted.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (method, replicates) => ({ ...CONJUGATE_JOB, method: { name: "sbc", method, replicates }, seed: 1 });
const rejection = (keep) => ({ name: "abc-rejection", simulations: 1000, keep });

describe("the tests of ranks", () => {
  const random = new Random(keyFromSeed("ranks"));
  const faults = (draw) =>
    Array.from({ length: 100 }, () => reportRanks("mu", Float64Array.from({ length: 400 }, draw), 1).fault);

  it.each([
    [null, 0, 1],
    ["too narrow", 0, 0.8],
    ["too wide", 0, 1.25],
    ["too high", 1 / 3, 1],
  ])("find the fault %s of a posterior shifted by %d with sd %d", (fault, shift, width) => {
    const found = faults(() => normalCdf((random.normal() - shift) / width));
    expect(found.filter((each) => each === fault).length).toBeGreaterThanOrEqual(95);
  });

  it("pass a few right draws of a whole number, which tie", () => {
    const draw = () => rankOf(random.poisson(1), random.sample("poisson", 9, 1), equalWeights(9), 9, random.uniform());
    expect(faults(draw).filter(Boolean).length).toBeLessThan(4);
  });
});

it.each([
  [0.6, []],
  [0, ["a with b"]],
])("tests a posterior of correlation %d jointly, where the right one has 0.6", (claimed, faults) => {
  const random = new Random(keyFromSeed("joint"));
  const prior = new Prior({
    blocks: ["a", "b"].map((name) => ({ name, size: null, prior: { dist: "normal", mean: 0, sd: 3 } })),
    constraints: [],
  });
  const pair = (rho, a = random.normal()) => Float64Array.of(a, random.normal(rho * a, Math.sqrt(1 - rho * rho)));
  const ranks = Array.from({ length: 400 }, () => {
    const rows = rowsFrom(Array.from({ length: 50 }, () => pair(claimed)));
    return jointRanks(prior, pair(0.6), { rows, weights: equalWeights(50), size: 50 }, random);
  });
  const failing = jointNames(prior.names).filter(
    (name, k) =>
      reportRanks(
        name,
        Float64Array.from(ranks, (each) => each[k]),
        4,
      ).fault,
  );
  expect(failing).toEqual(faults);
});

describe("sbc", () => {
  it("passes a close approximation, and shows what it learns", async () => {
    const { result } = await fit(job(rejection(30), 200));
    const [{ coverage, sdRatio }] = result.details.ranks;
    expect([result.details.verdict, result.warnings]).toEqual(["pass", []]);
    expect(Math.abs(coverage[1] - 0.8)).toBeLessThan(0.11);
    expect(Math.abs(sdRatio - Math.sqrt(4 / 12))).toBeLessThan(0.12);
  });

  it("fails a posterior that is too wide", async () => {
    const method = { name: "coarsened", alpha: 1, chains: 1, iterations: 100, warmup: 60 };
    const { result } = await fit({
      ...job(method, 60),
      prior: { ...CONJUGATE_JOB.prior, mu: { dist: "normal", mean: 0, sd: 10 } },
    });
    expect([result.details.verdict, result.details.ranks[0].fault]).toEqual(["fail", "too wide"]);
    expect(warningCodes(result)).toContain("miscalibrated");
  });

  it("is reproducible, and shares the budget", () =>
    expectReproducible({ ...job({ name: "abc-rejection" }, 20), budget: { simulations: 10_000 } }));

  it("names the option at fault in the method that it checks", async () => {
    expect((await refusal(job(rejection(5000), 20))).field).toBe("method.method.keep");
    expect((await refusal({ ...job({ name: "npe" }, 400), budget: { simulations: 2000 } })).message).toMatch(
      /replicates/,
    );
  });
});
