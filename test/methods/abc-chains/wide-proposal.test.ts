import { expect, it } from "vitest";
import { openPart } from "../../../src/method-runtime/task.js";
import { wideProposalNear } from "../../../src/methods/abc-chains/wide-proposal.js";
import { asRows, makeRows, rowOf } from "../../../src/stats/numerics/rows.js";
import { Prior } from "../../../src/stats/priors/prior.js";
import { Random } from "../../../src/stats/random/random.js";
import { equalWeights, weightedMeanAndSd, weightsFromLogs } from "../../../src/stats/samples/weighted.js";
import { WIDE_PRIOR_JOB } from "../../../validation/abc-chains.js";
import { plan } from "../../support/fit.js";
import { keyFromSeed } from "../../support/seed.js";

it("reaches far into a region's tails, with weights that give back the prior", async () => {
  const prior = new Prior((await plan({ ...WIDE_PRIOR_JOB, method: "aabc" })).problem.prior);
  const points = asRows(Float64Array.of(-1, 1), 1);
  const region = { thetas: points, latents: points, weights: equalWeights(2) };
  const proposal = await openPart(wideProposalNear({ prior }, region, 1, 0), { prior });
  const random = new Random(keyFromSeed(1));
  const draws = makeRows(20_000, 1);
  for (let i = 0; i < draws.count; i++) proposal.draw(random, rowOf(draws, i));

  // The narrow kernels alone put under 0.3% there.
  expect(draws.values.filter((value) => Math.abs(value) > 5).length / draws.count).toBeGreaterThan(0.01);
  const { mean, sd } = weightedMeanAndSd(draws.values, weightsFromLogs(proposal.logWeights(draws)));
  expect(Math.abs(mean)).toBeLessThan(0.08);
  expect(sd).toBeCloseTo(2, 1);
});
