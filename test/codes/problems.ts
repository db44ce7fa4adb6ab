// Small problems on which the codes are triggered.
import { vi } from "vitest";
import { methodLibrary } from "../../src/methods/registry.js";
import { fit } from "../support/fit.js";
import { CONJUGATE_JOB } from "../support/posterior.js";

export const conjugate = (method, rest = {}) => ({ ...CONJUGATE_JOB, method, seed: 1, ...rest });

export const wave = (count) => Array.from({ length: count }, (_, i) => Math.sin(i * i));

export const NORMAL = "({ mu }, random, { rows }) => Array.from({ length: rows }, () => random.normal(mu, 1))";

/** Fits a model of `moduleModels`, or the promise of one. */
export async function fitOwn(made, method, rest = {}) {
  const { model, options } = await made;
  return fit({ model, data: CONJUGATE_JOB.data, method, seed: 1, ...rest }, options);
}

/** Runs `body` while one draw of every abc-rejection has a negative weight, as those of expected-evaluation can. */
export async function withSignedDraws(body) {
  const method = methodLibrary.find("abc-rejection");
  const { run } = method;
  const spy = vi.spyOn(method, "run").mockImplementation(async (...given) => {
    const outcome = await run(...given);
    const { count } = outcome.draws.rows;
    const weights = new Float64Array(count).fill(1 / (count - 2)).with(0, -1 / (count - 2));
    return { ...outcome, draws: { ...outcome.draws, weights } };
  });
  return body().finally(() => spy.mockRestore());
}

/** Two modules of one column each, which can be fitted by likelihood or by simulation. */
export const TWO_MODULES = [
  {
    simulate:
      "({ a, b }, random, { rows }) => Array.from({ length: rows }, () => [random.normal(a, 1), random.normal(b, 1)])",
    logLikelihood: "({ a, b }, row, module, { observed }) => -0.5 * (observed[row][module] - [a, b][module]) ** 2",
  },
  {
    parameters: ["a", "b"].map((name) => ({ name, prior: { dist: "normal", mean: 0, sd: 1 } })),
    modules: ["a", "b"].map((name) => ({ name, parameters: [name] })),
    output: { columns: ["x", "y"] },
  },
];
export const TWO_COLUMNS = { data: { x: wave(3), y: wave(3) } };
export const SPLIT = { name: "cut", imputations: 10, summaries: ["mean"], firstSummaries: ["x"] };
export const BRIEF_REJECTION = { name: "abc-rejection", simulations: 200, keep: 50 };
