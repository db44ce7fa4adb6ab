import { expect, it } from "vitest";
import { diagnoseChains } from "../../src/stats/samples/convergence.js";

/** Autoregressions on Park and Miller's generator, which R can repeat exactly. */
function chainsOf(length, chains, persistence, shift, transform = (x) => x) {
  let [state, x] = [1, 0];
  return Float64Array.from({ length: length * chains }, (_, i) => {
    state = (state * 16807) % 2147483647;
    x = persistence * (i % length === 0 ? 0 : x) + state / 2147483647 - 0.5;
    return transform(x + shift * Math.floor(i / length));
  });
}

// The values of rhat, ess_bulk, ess_tail and mcse_mean in R's posterior package.
it.each([
  ["slow chains", [500, 4, 0.9, 0], [1.03559133156, 112.612728596, 222.598772111, 0.0612835358583]],
  [
    "chains of odd length that disagree",
    [301, 3, 0.5, 0.3],
    [1.28410341502, 8.80054136749, 77.7921438049, 0.138907147802],
  ],
  ["antithetic chains", [400, 2, -0.6, 0], [0.998743144089, 2322.47198959, 750.283876911, 0.00703877704959]],
  [
    "one skewed chain",
    [1000, 1, 0.99, 0, (x) => Math.exp(2 * x)],
    [1.11704409347, 7.44193291122, 18.6330023603, 20.9415675114],
  ],
  [
    "whole numbers",
    [200, 4, 0.8, 0, (x) => Math.floor(3 * x)],
    [1.0192351627, 114.243328896, 250.663336228, 0.135624839739],
  ],
])("agrees with R's posterior on %s", (_name, settings, expected) => {
  const { rhat, bulkEss, tailEss, mcse } = diagnoseChains(chainsOf(...settings), settings[1]);
  [rhat, bulkEss, tailEss, mcse].forEach((value, i) => expect(value / expected[i]).toBeCloseTo(1, 7));
});

it("has no diagnostics for chains that never moved", () => {
  expect(diagnoseChains(new Float64Array(100).fill(3), 2)).toMatchObject({ rhat: NaN, bulkEss: NaN, tailEss: NaN });
});
