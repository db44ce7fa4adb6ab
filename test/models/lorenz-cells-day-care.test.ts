import { describe, expect, it } from "vitest";
import { Random } from "../../src/stats/random/random.js";
import { mean, sd, sum } from "../../src/stats/samples/describe.js";
import { simulate } from "../../validation/simulate.js";
import { fit } from "../support/fit.js";
import { keyFromSeed, simulateMany } from "../support/seed.js";

/** Two samples of rows have the same mean in every column, within four standard errors. */
function expectSameMeans(ours, plain) {
  ours[0].forEach((_, j) => {
    const [a, b] = [ours, plain].map((rows) => rows.map((row) => row[j]));
    const error = Math.hypot(sd(a) / Math.sqrt(a.length), sd(b) / Math.sqrt(b.length));
    expect(Math.abs(mean(a) - mean(b)), `column ${j}`).toBeLessThanOrEqual(4 * error);
  });
}

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

describe("lorenz96", () => {
  const START = [1, -2, 5, 3, 0.5];
  const table = (rows) => ({ names: null, columns: START.map((value) => new Float64Array(rows).fill(value)) });

  it("follows its equations from the first row", async () => {
    const config = { persistence: 1, forcing: 8 };
    const ours = await simulate({ model: "lorenz96", theta: [2, 0.1], table: table(9), config, seed: 1 });
    let y = START;
    const at = (k) => y[(k + 5) % 5];
    for (let i = 0; i < 20_000; i++)
      y = y.map((value, k) => value + 1e-5 * (-at(k - 1) * (at(k - 2) - at(k + 1)) - value + 8 - 2 - 0.1 * value));
    y.forEach((value, k) => expect(ours[40 + k]).toBeCloseTo(value, 2));
  });

  it("has AR(1) noise", async () => {
    const config = { step: 1e-4, persistence: 0.6 };
    const runs = await simulateMany({ model: "lorenz96", theta: [2, 0.1], table: table(3), config, seed: 1 }, 2000);
    // After two steps the noise has added 0.8 ((1 + 0.6) e₁ + e₂) steps.
    expect(sd(runs.map((run) => run[10])) / (1e-4 * 0.8 * Math.hypot(1.6, 1))).toBeCloseTo(1, 1);
  });

  it("gives the six summaries", async () => {
    const flat = await simulate({ model: "lorenz96", theta: [2, 0.1], table: table(30), seed: 1 });
    const data = times(30, (t) => flat.slice(5 * t, 5 * t + 5));
    const method = { name: "abc-rejection", simulations: 200, keep: 20 };
    const { result } = await fit({ model: "lorenz96", data, method, seed: 1 });
    const centred = (t, k) => data[t][(k + 5) % 5] - mean(data.map((row) => row[(k + 5) % 5]));
    const product = (shift, lag) =>
      mean(times(5, (k) => mean(times(30 - lag, (t) => centred(t, k) * centred(t + lag, k + shift)))));
    const expected = [mean(flat), product(0, 0), product(0, 1), product(1, 0), product(-1, 1), product(1, 1)];
    result.details.summaries.forEach(({ observed }, j) => expect(observed).toBeCloseTo(expected[j], 9));
  });
});

describe("cell-spreading", () => {
  const initial = [
    [1, 1, 0, 1],
    [0, 1, 0, 0],
    [0, 0, 0, 0],
  ];

  function plain([motility, proliferation], random) {
    const cells = initial.flatMap((row, i) => row.flatMap((cell, j) => (cell ? [[i, j]] : [])));
    const changes = times(4, () => {
      const before = cells.map(String);
      for (const chance of [motility, proliferation, motility, proliferation]) {
        for (let tried = 0, count = cells.length; tried < count; tried++) {
          const [k, [down, across]] = [
            random.integer(count),
            [
              [0, 1],
              [0, -1],
              [1, 0],
              [-1, 0],
            ][random.integer(4)],
          ];
          const to = [cells[k][0] + down, cells[k][1] + across];
          if (
            random.uniform() > chance ||
            initial[to[0]]?.[to[1]] === undefined ||
            cells.map(String).includes(String(to))
          )
            continue;
          cells[chance === motility ? k : cells.length] = to;
        }
      }
      return 2 * new Set([...before, ...cells.map(String)]).size - before.length - cells.length;
    });
    return [...changes, cells.length];
  }

  it("agrees with a plain simulation", async () => {
    const random = new Random(keyFromSeed(1));
    const request = { model: "cell-spreading", config: { height: 3, width: 4, initial }, observations: 5, seed: 1 };
    expectSameMeans(
      await simulateMany({ ...request, theta: [0.6, 0.1] }, 2000),
      times(2000, () => plain([0.6, 0.1], random)),
    );
  });

  it("starts with about 110 cells, which stay put without motility", async () => {
    const still = await simulate({ model: "cell-spreading", theta: [0, 0], seed: 1 });
    expect([still.length, sum(still.slice(0, -1))]).toEqual([145, 0]);
    expect(Math.abs(still[144] - 110)).toBeLessThan(4);
  });
});

describe("day-care", () => {
  const config = { attendees: 5, sampled: 4, community: [5, 3, 2], duration: 3 };

  /** Gillespie's direct method on equations 5 to 8 of Gutmann and Corander. */
  function plain([beta, lambda, theta], random) {
    const state = times(5, () => [0, 0, 0]);
    for (let time = 0; ;) {
      const rates = state.flatMap((child) =>
        child.map((carries, s) => {
          const within = sum(state.map((other) => (other !== child && other[s] ? 1 / sum(other) : 0))) / 4;
          return carries || (sum(child) > 0 ? theta : 1) * (beta * within + (lambda * config.community[s]) / 10);
        }),
      );
      if ((time += random.exponential(sum(rates))) > config.duration) break;
      let rest = random.uniform(0, sum(rates));
      const event = rates.findIndex((rate) => (rest -= rate) < 0);
      state[Math.floor(event / 3)][event % 3] ^= 1;
    }
    const sample = state.slice(0, 4);
    const carriers = times(3, (s) => sum(sample.map((child) => child[s]))).filter(Boolean);
    const diversity = -sum(carriers.map((count) => (count / sum(carriers)) * Math.log(count / sum(carriers))));
    return [
      diversity,
      carriers.length,
      ...[0, 1].map((least) => mean(sample.map((child) => Number(sum(child) > least)))),
    ];
  }

  it("agrees with a plain simulation", async () => {
    const random = new Random(keyFromSeed(1));
    const flat = await simulate({ model: "day-care", theta: [2, 0.8, 0.4], config, observations: 4000, seed: 1 });
    expectSameMeans(
      times(4000, (i) => flat.slice(4 * i, 4 * i + 4)),
      times(1500, () => plain([2, 0.8, 0.4], random)),
    );
  });
});
