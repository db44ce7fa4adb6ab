// Each kind of noise draws what its density and its tails say.
import { expect, it } from "vitest";
import { readTable } from "../../src/data/read.js";
import { FAMILIES } from "../../src/models/noise/families.js";
import { Random } from "../../src/stats/random/random.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { mean, variance } from "../../src/stats/samples/describe.js";
import { plan, refusal } from "../support/fit.js";
import { shifted } from "../support/seed.js";

it.each([
  ["normal", 1, 0.2, 6, 1 + 1.2 ** 2],
  ["log-normal", 0.3, 0, 6 * Math.exp(0.045), 36 * Math.exp(0.09) * Math.expm1(0.09)],
  ["student-t", 2, 12, 6, 4.8],
  ["poisson", 0, 0, 6, 6],
  ["negative-binomial", 4, 0, 6, 15],
  ["negative-binomial", 0, 0.25, 6, 15],
  ["binomial", 20, 0, 6, 4.2],
])("%s noise about 6, with %d and %d", (name, a, b, centre, spread) => {
  const family = FAMILIES[name];
  const isCount = /poisson|binomial/.test(name);
  const step = isCount ? 1 : 0.01;
  const start = isCount ? 0 : name === "log-normal" ? step / 2 : -100 + step / 2;
  const ys = Array.from({ length: 200 / step }, (_, k) => start + k * step);
  const expected = (f) => ys.reduce((total, y) => total + f(y) * step * Math.exp(family.logDensity(y, 6, a, b)), 0);
  expect(expected(() => 1)).toBeCloseTo(1, 6);
  expect(expected((y) => y)).toBeCloseTo(centre, 5);
  expect(expected((y) => (y - centre) ** 2)).toBeCloseTo(spread, 4);
  expect(Math.exp(family.logTail(-1, 4, 6, a, b))).toBeCloseTo(
    expected((y) => Number(y <= 4)),
    4,
  );
  expect(Math.exp(family.logTail(1, 9, 6, a, b))).toBeCloseTo(
    expected((y) => Number(y >= 9)),
    4,
  );

  const random = new Random(keyFromSeed(shifted(1)));
  const draws = Float64Array.from({ length: 20_000 }, () => family.draw(random, 6, a, b));
  expect(Math.abs(mean(draws) - centre)).toBeLessThan(4 * Math.sqrt(spread / draws.length));
  expect(Math.abs(variance(draws) - spread)).toBeLessThan(
    4 * Math.sqrt(expected((y) => (y - centre) ** 4) / draws.length),
  );
});

const GROWTH = { model: "logistic-growth", data: { time: [0, 1, 2], count: [0, 2.5, 4] } };

it.each([
  [{}, "noise.count", /Observation 2 is 2.5/],
  [{ noise: { count: { dist: "log-normal", sdLog: 1 } } }, "noise.count", /declare a lowerLimit/],
  [{ noise: { count: { dist: "normal", sd: "sigma" } } }, "noise.count.sd", /Add a prior/],
  [
    { noise: { count: { dist: "normal", sd: "s" } }, prior: { s: { dist: "normal", mean: 0, sd: 1 } } },
    "noise.count.sd",
    /can be negative/,
  ],
  [{ noise: { count: { dist: "normal", sd: [1, 2] } } }, "noise.count.sd", /2 values for 3 rows/],
  [{ noise: { count: { dist: "normal", sd: 1, lowerLimit: "rate" } } }, "noise.count.lowerLimit", /must be known/],
  [{ prior: { sigma: { dist: "half-normal", sd: 1 } } }, "prior.sigma", /no prior or noise uses it/],
  [{ model: "normal", data: [1], noise: { y: { dist: "poisson" } } }, "noise", /its own likelihood/],
])("%j is refused", async (more, field, message) => {
  expect(await refusal({ ...GROWTH, ...more })).toEqual({ field, message: expect.stringMatching(message) });
});

it("takes cells beyond a limit of detection, once that limit is declared", async () => {
  const datasets = { d: readTable(Buffer.from("time,count\n0,BLQ\n1,<0.5\n2,0\n3,4\n4,>9\n")).sheet };
  const jobWith = (limits) => ({
    model: "logistic-growth",
    dataset: "d",
    noise: { count: { dist: "log-normal", sdLog: 1, ...limits } },
  });
  const { problem } = await plan(jobWith({ lowerLimit: 0.5, upperLimit: 9 }), { datasets });
  expect([...problem.model.observed.values]).toEqual([0.5, 0.5, 0.5, 4, 9]);
  expect((await refusal(jobWith({ lowerLimit: 0.5 }), { datasets })).message).toMatch(/set upperLimit/);
  expect((await refusal(jobWith({ lowerLimit: 1, upperLimit: 9 }), { datasets })).message).toMatch(/below 0.5, but/);
});
