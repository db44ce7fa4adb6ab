import { describe, expect, it } from "vitest";
import { columnsOf } from "../../../src/stats/numerics/rows.js";
import { Prior } from "../../../src/stats/priors/prior.js";
import { priorSchema } from "../../../src/stats/priors/schema.js";
import { Space } from "../../../src/stats/priors/space.js";
import { Random } from "../../../src/stats/random/random.js";
import { keyFromSeed } from "../../../src/stats/random/streams.js";
import { mean, variance } from "../../../src/stats/samples/describe.js";
import { shifted } from "../../support/seed.js";

const random = () => new Random(keyFromSeed(shifted(1)));
const specOf = (priors, sizes = {}) => ({
  blocks: Object.entries(priors).map(([name, prior]) => ({
    name,
    size: sizes[name] ?? null,
    prior: priorSchema.parse(prior),
  })),
  constraints: [],
});
const PARENTS = { m: { dist: "normal", mean: 1, sd: 2 }, s: { dist: "gamma", shape: 9, rate: 6 } };

function expectMoments(values, centre, spread) {
  expect(Math.abs(mean(values) - centre)).toBeLessThan(4 * Math.sqrt(spread / values.length));
  const fourth = mean(values.map((value) => (value - centre) ** 4));
  expect(Math.abs(variance(values) - spread)).toBeLessThan(4 * Math.sqrt(fourth / values.length));
}

describe.each([
  { dist: "normal", mean: "m", sd: "s" },
  { dist: "log-normal", meanLog: "m", sdLog: "s" },
  { dist: "student-t", df: "s", location: "m", scale: "s" },
  { dist: "truncated-normal", mean: "m", sd: "s", low: 0 },
  { dist: "half-normal", sd: "s" },
  { dist: "half-cauchy", scale: "s" },
  { dist: "gamma", shape: "s", rate: "s" },
  { dist: "exponential", rate: "s", shift: "m" },
  { dist: "beta", alpha: "s", beta: 2 },
  { dist: "uniform", low: 0, high: "s" },
  { dist: "dirichlet", alpha: "s" },
])("$dist, given other parameters", (kind) => {
  it.each([
    undefined,
    [
      { weight: 0.4, scale: 2 },
      { weight: 1, scale: 3 },
    ],
  ])("has a space that agrees with it", (centring) => {
    const prior = new Prior({ ...specOf({ x: kind, ...PARENTS }, { x: 2 }), centring });
    const [space, generator, slopes] = [new Space(prior, "unbounded"), random(), Float64Array.of(0.3, -0.2, 0.5, 0.1)];
    for (let i = 0; i < 10; i++) {
      const theta = prior.sample(generator);
      const latent = space.toLatent(theta);
      space.toParameters(latent).forEach((x, j) => expect(x / theta[j]).toBeCloseTo(1, 7));
      const slope = (f, j) => (f(latent.with(j, latent[j] + 1e-5)) - f(latent.with(j, latent[j] - 1e-5))) / 2e-5;
      // Each parameter moves only those that depend on it, so the Jacobian is triangular.
      const logJacobian = latent.reduce(
        (total, _, j) => total + Math.log(slope((u) => space.toParameters(u)[j], j)),
        0,
      );
      expect(space.logDensity(latent) - prior.logDensity(theta)).toBeCloseTo(logJacobian, 3);
      const height = (u) =>
        prior.expand(space.toParameters(u)).reduce((total, x, j) => total + slopes[j] * x, space.logDensity(u));
      const pulled = new Float64Array(4);
      prior.pullBack(theta, slopes, pulled);
      space
        .gradient(latent, pulled)
        .forEach((value, j) => expect(Math.abs(value - slope(height, j))).toBeLessThan(1e-4 * (1 + Math.abs(value))));
    }
  });
});

it("draws each parameter after those that it names, and has no funnel in its latents", () => {
  const prior = new Prior(specOf({ x: { dist: "normal", mean: "m", sd: "s" }, ...PARENTS }));
  const thetas = prior.sampleRows(random(), 0, 20_000);
  expectMoments(columnsOf(thetas)[0], 1, 4 + 1.5 ** 2 + 0.25);
  expectMoments(columnsOf(new Space(prior, "unbounded").toLatentRows(thetas))[0], 0, 1);
});

it("keeps a parameter inside the bounds that another sets", () => {
  const prior = new Prior(
    specOf({ x: { dist: "uniform", low: 0, high: "b" }, b: { dist: "uniform", low: 1, high: 3 } }),
  );
  expect(prior.supports[0]).toMatchObject({ low: 0, high: 3 });
  expect(prior.contains(Float64Array.of(2.5, 2))).toBe(false);
  expect(prior.logDensity(Float64Array.of(1, 2))).toBeCloseTo(Math.log(1 / 4), 12);
});

it("gives shares their Dirichlet moments, and a categorical parameter those shares", () => {
  const form = { dist: "categorical", values: [7, 0.5, -2], probs: "p" };
  const prior = new Prior(specOf({ form, p: { dist: "dirichlet", alpha: [1, 2, 5] } }, { p: 3 }));
  const thetas = prior.sampleRows(random(), 0, 20_000);
  const [forms, , second] = columnsOf(prior.reported(thetas));
  expectMoments(second, 2 / 8, (2 * 6) / (64 * 9));
  expectMoments(
    forms.map((value) => Number(value === 7)),
    1 / 8,
    7 / 64,
  );
  expect(prior.supports[0]).toMatchObject({ discrete: true, unordered: true });
  const space = new Space(prior, "natural");
  expect(columnsOf(space.toParameterRows(space.toLatentRows(thetas, random())))[0]).toEqual(forms);
  expect(prior.contains(Float64Array.of(1, 1, 1, 1))).toBe(false);
});

it.each([
  [{ a: { dist: "normal", mean: "b", sd: 1 }, b: { dist: "normal", mean: "a", sd: 1 } }, /circle: a on b on a/],
  [{ a: { dist: "normal", mean: 0, sd: "m" }, ...PARENTS }, /m can be negative/],
  [{ a: { dist: "normal", mean: "mm", sd: 1 }, ...PARENTS }, /"mm" is not a parameter/],
  [{ a: { dist: "normal", mean: "v", sd: 1 }, v: PARENTS.m }, /v has 3 elements/],
  [{ v: { dist: "dirichlet", alpha: [1, 1] } }, /one alpha for all or for each/],
])("refuses %j", (priors, message) => expect(() => new Prior(specOf(priors, { v: 3 }))).toThrow(message));
