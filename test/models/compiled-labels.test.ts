import { it } from "vitest";
import { fit } from "../support/fit.js";
import { compileModel } from "../support/models.js";
import { expectPosterior } from "../support/posterior.js";

it("gives a compiled model the labels and the origin of its covariates", async () => {
  const model = await compileModel(
    {
      name: "labelled",
      parameters: [{ name: "mu", prior: { dist: "normal", mean: 0, sd: 10 } }],
      covariates: ["site", "day"],
      output: { columns: ["y"] },
    },
    `import { Vector } from "posterity";
import { covariates, levels, origins, rows } from "posterity/inputs";

export function simulate(theta: Vector, out: Vector): void {
  const start: f64 = origins.day.startsWith("2024-03-01") ? 10 : 0;
  for (let i = 0; i < rows; i++) out[i] = theta[0] + start + (levels.site[<i32>covariates.site[i]] == "Köln" ? 5 : 0);
}`,
  );
  const data = { y: [11, 16], site: ["Bonn", "Köln"], day: ["2024-03-01", "2024-03-04"] };
  const job = { model: "labelled", data, noise: { y: { dist: "normal", sd: 1 } }, seed: 1 };
  const { result } = await fit(job, { models: [model] });
  expectPosterior(result.parameters[0], { mean: 2 / 2.01, sd: 2.01 ** -0.5 });
});
