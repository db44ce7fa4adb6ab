import { describe, expect, it } from "vitest";
import { singleBatch } from "../../src/method-runtime/simulator.js";
import { bindModel } from "../../src/models/binding.js";
import { builtInCatalog } from "../../src/models/built-in.js";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { digamma } from "../../src/stats/numerics/special.js";
import { mean, variance } from "../../src/stats/samples/describe.js";
import { simulate } from "../../validation/simulate.js";
import { simulateMany } from "../support/seed.js";

const tableOf = (data) => ({ names: Object.keys(data), columns: Object.values(data).map((c) => Float64Array.from(c)) });

async function open(name, data, config) {
  const { binding } = bindModel(await builtInCatalog().find(name), { table: tableOf(data), config });
  return openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
}

async function expectSummaries(model, data, expected) {
  const { values } = await model.summarize(singleBatch(Float64Array.from(data)));
  expect(values).toHaveLength(expected.length);
  expected.forEach((value, j) => expect(values[j]).toBeCloseTo(value, 7));
}

describe("gamma", () => {
  it("has the density and scores of a shape and a scale", async () => {
    const model = await open("gamma", { y: [3] });
    const gradient = new Float64Array(2);
    expect(await model.logLikelihood(Float64Array.of(3, 2), { gradient })).toBeCloseTo(Math.log(9 / 16) - 1.5, 10);
    expect(gradient[0]).toBeCloseTo(Math.log(1.5) - digamma(3), 10);
    expect(gradient[1]).toBeCloseTo(-0.75, 10);
  });
});

describe("coalescent", () => {
  it("has Watterson's mean and variance", async () => {
    const config = { sequences: 4 };
    const sites = await simulate({ model: "coalescent", config, theta: [3], observations: 20_000, seed: 1 });
    expect(mean(sites) / (3 * (11 / 6))).toBeCloseTo(1, 1.3);
    expect(variance(sites) / (3 * (11 / 6) + 9 * (49 / 36))).toBeCloseTo(1, 0.8);
  });
});

describe("linear-mixed", () => {
  it("has the marginal likelihood of the multivariate normal, whatever the order of the rows", async () => {
    const y = [-0.1, 1.1, 0.7, -1, 0.3, 1.8, 1.8, 2.1, -1, 5.8, 2.2, 1.7, 2.1, 1.2, 1.8];
    const group = [9, 9, 9, -2, -2, 3, 3, 3, 3, 0.5, 5, 5, 5, 6, 6];
    const x = [-1, -0.3, 0.3, -1.2, 0.2, 0, 0.1, 1.1, -1.2, 1.3, -0.7, -1.1, -0.7, 0.3, 0.2];
    const shuffled = (column) => column.map((_, i) => column[(4 * i) % 15]);
    const model = await open("linear-mixed", { y: shuffled(y), group: shuffled(group), x: shuffled(x) });
    expect(await model.logLikelihood(Float64Array.of(1.5, 0.9, 1.2, 0.8))).toBeCloseTo(-21.4969711199, 8);
  });

  it("summarises a design with no covariates by its analysis of variance", async () => {
    const y = [1, 3, 7, 9];
    await expectSummaries(await open("linear-mixed", { y, group: [1, 1, 2, 2] }), y, [5, Math.log(3), Math.LN2 / 2]);
  });
});

describe("pedigree", () => {
  const config = { fathers: [0, 0, 1, 0], mothers: [0, 0, 2, 3] };
  const data = { affected: [1, 1, 0], genotype: [2, 2, 0], individual: [1, 2, 3] };

  it("follows Mendel's law and each genotype's risk", async () => {
    const table = tableOf(data);
    const sets = await simulateMany({ model: "pedigree", config, table, theta: [-2, 0, 1], seed: 1 }, 9000);
    const family = (father, mother) => sets.filter((set) => set[1] === father && set[3] === mother);
    expect(new Set(family(0, 2).map((set) => set[5]))).toEqual(new Set([1]));
    expect(family(1, 1).length / 9000).toBeCloseTo(1 / 9, 1.5);
    expect(mean(family(1, 1).map((set) => Number(set[5] === 2)))).toBeCloseTo(0.25, 1);
    [-2, 0, 1].forEach((logOdds, k) => {
      const affected = sets.filter((set) => set[1] === k).map((set) => set[0]);
      expect(mean(affected)).toBeCloseTo(1 / (1 + Math.exp(-logOdds)), 1.1);
    });
  });

  it("summarises by smoothed risks", async () => {
    await expectSummaries(
      await open("pedigree", data, config),
      [1, 2, 1, 2, 0, 0],
      [1 / 3, 1 / 2, 3 / 4].map(Math.log),
    );
  });

  it("explains a tree in which a child comes before its parent", async () => {
    await expect(open("pedigree", data, { ...config, fathers: [3, 0, 0, 0] })).rejects.toThrow("parents before");
  });
});
