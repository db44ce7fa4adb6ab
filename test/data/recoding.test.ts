import { expect, it } from "vitest";
import { fit, plan } from "../support/fit.js";
import { moduleModels } from "../support/modules.js";

const modelOf = moduleModels();

it("codes dates and labels as the fit that gives the prior did", async () => {
  const logLikelihood = "({ mu }, row, _module, { observed }) => -((observed[row] - mu) ** 2) / 2";
  const { model, options } = await modelOf(
    { logLikelihood },
    { covariates: ["day", "arm"], output: { columns: ["y"] } },
  );
  const job = (day, arm) => ({
    model,
    data: { day, arm, y: [0.1, 0.4] },
    method: { name: "mcmc", targetEss: 200 },
    seed: 1,
  });
  const first = job(["2024-03-01", "2024-03-03"], ["control", "treated"]);
  const { result, draws } = await fit(first, options);
  const finished = { first: { result, draws: { ...draws, prior: (await plan(first, options)).problem.prior } } };
  const second = { ...job(["2024-03-07", "2024-03-11"], ["treated", "new"]), priorFrom: "first" };
  const { problem, warnings } = await plan(second, { ...options, finished });
  expect(problem.model.covariates.map((column) => [...column])).toEqual([
    [6, 10],
    [1, 2],
  ]);
  expect(warnings.map(({ message }) => message).join()).toContain("days since 2024-03-01");
});
