import { describe, expect, it } from "vitest";
import { summarizeDraws } from "../../src/engine/result.js";
import { asRows } from "../../src/stats/numerics/rows.js";
import { normalCdf } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { weightsFromLogs } from "../../src/stats/samples/weighted.js";
import { marginalsOf } from "../../src/web/marginals.js";
import { buildReport } from "../../src/web/report/page.js";
import { CHROMIUM, MARKUP, launchBrowser, watchedPage } from "../support/browser.js";
import { fit } from "../support/fit.js";
import { SMALL_JOB } from "../support/jobs.js";
import { keyFromSeed } from "../support/seed.js";

const normals = (count) => new Random(keyFromSeed("report")).sample("normal", count, 0);
const priorOf = (kinds, constraints = []) => ({
  blocks: Object.entries(kinds).map(([name, prior]) => ({ name, size: null, prior })),
  constraints,
});
const UNIT = { dist: "uniform", low: 0, high: 1 };

function marginalOf(values, weights, prior) {
  const draws = { names: ["a"], rows: asRows(values, 1), weights, chains: 0, prior };
  const [marginal] = marginalsOf(draws, summarizeDraws(draws));
  return { ...marginal, edge: (i) => marginal.low + (i * (marginal.high - marginal.low)) / marginal.posterior.length };
}

describe("a marginal", () => {
  it("respects weights, beside its prior's density", () => {
    // Weighting N(0, 1) by exp(x) gives N(1, 1).
    const values = normals(200_000);
    const { posterior, prior, edge } = marginalOf(
      values,
      weightsFromLogs(values),
      priorOf({ a: { dist: "normal", mean: 0, sd: 2 } }),
    );
    const average = (cdf, i) => (cdf(edge(i + 1)) - cdf(edge(i))) / (edge(1) - edge(0));
    posterior.forEach((density, i) =>
      expect(Math.abs(density - average((x) => normalCdf(x - 1), i))).toBeLessThan(0.025),
    );
    prior.forEach((density, i) =>
      expect(density).toBeCloseTo(
        average((x) => normalCdf(x / 2), i),
        3,
      ),
    );
  });

  it("shows the prior as its constraints reshape it", () => {
    const { prior, edge } = marginalOf(normals(500).map(normalCdf), null, priorOf({ a: UNIT, b: UNIT }, ["a > b"]));
    prior.forEach((density, i) => expect(Math.abs(density - edge(i) - edge(i + 1))).toBeLessThan(0.15));
  });

  it("gives each whole number its own bin", () => {
    const marginal = marginalOf(
      Float64Array.of(2, 3, 3, 5),
      null,
      priorOf({ a: { dist: "discrete-uniform", low: 1, high: 4 } }),
    );
    expect(marginal).toMatchObject({
      low: 1.5,
      high: 5.5,
      posterior: [0.25, 0.5, 0, 0.25],
      prior: [0.25, 0.25, 0.25, 0],
    });
  });
});

async function reportOf(names, count, change = {}) {
  const { result } = await fit(SMALL_JOB);
  const draws = {
    names,
    rows: asRows(normals(count * names.length), names.length),
    weights: null,
    chains: 4,
    prior: priorOf({}),
  };
  const [summary] = summarizeDraws({ ...draws, names: ["any"], rows: asRows(normals(400), 1) });
  return buildReport({ ...result, parameters: names.map((name) => ({ ...summary, name })), ...change }, draws).html;
}

it("stays under 2 MB with 50 parameters and 100,000 draws", async () => {
  const html = await reportOf(
    Array.from({ length: 50 }, (_, j) => `phi[${j + 1}]`),
    100_000,
  );
  expect(html.match(/aria-label="The posterior of/g)).toHaveLength(50);
  expect(Buffer.byteLength(html)).toBeLessThan(2e6);
});

it.skipIf(!CHROMIUM)(
  "opens with its verdict, offline and under its own policy, and keeps users' text as text",
  async () => {
    const html = await reportOf([MARKUP, "b"], 400, {
      seed: MARKUP,
      warnings: [{ code: "not-converged", message: MARKUP }],
      details: { note: MARKUP },
    });
    const browser = await launchBrowser();
    try {
      const { page, faults } = await watchedPage(browser, "none");
      await page.setContent(html);
      expect(await page.locator("h2").first().textContent()).toBe("Do not rely on this posterior yet.");
      expect(await page.locator("img, script").count()).toBe(0);
      expect(await page.locator("svg text").allTextContents()).toContain(MARKUP);
      expect(await page.locator(".verdict").evaluate((box) => getComputedStyle(box).borderRadius)).toBe("6px");
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
    }
  },
);
