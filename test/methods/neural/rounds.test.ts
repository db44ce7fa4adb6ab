import { expect, it } from "vitest";
import { Run } from "../../../src/engine/run.js";
import { priorOf } from "../../../src/method-runtime/problem.js";
import { FAR_TAILS } from "../../../src/stats/networks/network-scaling.js";
import { asRows, columnOf } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { deriveKey } from "../../../src/stats/random/streams.js";
import { mean, sd } from "../../../src/stats/samples/describe.js";
import { sampleRegion, samplerOf } from "../../../src/techniques/learning/region.js";
import { reusable } from "../../../src/techniques/learning/rounds.js";
import { plan, taskRunner, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB } from "../../support/posterior.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (changes) => ({ ...CONJUGATE_JOB, method: { name: "npe" }, seed: 1, ...changes });
const priorFor = async (job) => priorOf((await plan(job)).problem);

/** Within `radius` of the origin, in units of the given sds. */
function ellipsoid(sds, radius) {
  const size = sds.length;
  const root = new Float64Array(size * size);
  sds.forEach((spread, j) => (root[j * size + j] = 1 / spread));
  return {
    coordinates: { kind: "natural", scales: sds.map(() => ({ unit: null, centre: 0, spread: 1, ...FAR_TAILS })) },
    mixture: [{ logWeight: 0, mean: new Float64Array(size), root }],
    threshold: sds.reduce((total, spread) => total - Math.log(spread * Math.sqrt(2 * Math.PI)), -0.5 * radius ** 2),
  };
}

it("does not reuse a round from the prior that has since been cut to too small a region", async () => {
  const prior = await priorFor(job());
  const thetas = asRows(Float64Array.of(-3, -0.5, 0.5, 3), 1);
  const drawsAt = (x) => asRows(Float64Array.of(-x, x), 1);
  const cut = reusable(prior, [{ thetas, summaries: thetas, regions: [] }], ellipsoid([1], 1), drawsAt(0.1));
  expect(Array.from(cut[0].thetas.values)).toEqual([-0.5, 0.5]);
  expect(reusable(prior, cut, ellipsoid([1], 4), drawsAt(0.9))).toHaveLength(1);
  expect(reusable(prior, cut, ellipsoid([1], 4), drawsAt(2))).toEqual([]);
});

it("samples a region that is narrow in two parameters of ten, and leaves the rest to the prior", async () => {
  const prior = await priorFor({ model: "sbibm-gaussian-linear", data: new Array(10).fill(0) });
  const key = keyFromSeed(1);
  const scope = {
    prior,
    random: (name) => new Random(deriveKey(key, name)),
    step: (_name, body) => body(scope),
    scan: async (name, task, input, { count }) => [
      await task.run(input, { from: 0, to: count }, { prior, key: deriveKey(key, name) }),
    ],
  };
  const sampler = await samplerOf(scope, ellipsoid([1e-3, 1e-3, ...new Array(8).fill(0.4)], 6));
  const thetas = await sampleRegion(scope, sampler, 2000);
  expect(new Set(columnOf(thetas, 0)).size).toBeGreaterThan(1400);
  // The narrow two are uniform on a disc, whose squared radius is 36 less about 8 × 0.1 / 0.4².
  expect(sd(columnOf(thetas, 0)) / (1e-3 * Math.sqrt(31.2 / 4))).toBeCloseTo(1, 1);
  expect(sd(columnOf(thetas, 9)) / Math.sqrt(0.1)).toBeCloseTo(0.98, 1);
});

/** The partial outcome before each batch of work. */
async function partialsOf(job) {
  const [runner, partials] = [taskRunner(), []];
  const dispatch = async (order) => {
    const completed = await runner.dispatch(order);
    partials.push(run.partial());
    return { ...completed, milliseconds: 20 * completed.tally.simulations + completed.milliseconds };
  };
  const run = new Run(await plan(job), { slots: 1, dispatch });
  await run.finish();
  runner.release();
  return partials.filter((partial) => partial !== null);
}

it("offers the nearest simulations during a slow model's first round", async () => {
  const partials = await partialsOf(job({ budget: { simulations: 199 } }));
  const last = partials.findLast((partial) => warningCodes(partial).includes("untrained"));
  expect(Math.abs(mean(last.draws.rows.values) - 11 / 8)).toBeLessThan(1);
});

it("warns in every partial outcome of data far outside the simulations", async () => {
  const partials = await partialsOf(job({ data: new Array(8).fill(500), budget: { simulations: 400 } }));
  const codes = new Set(partials.map((partial) => warningCodes(partial)[0]));
  expect(codes).toEqual(new Set(["untrained", "outside-simulations"]));
});
