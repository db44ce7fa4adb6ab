// The digests here are what the release of format 1 stored for this job.
import { describe, expect, it } from "vitest";
import { builtInCatalog } from "../../src/models/built-in.js";
import { changesSince, fingerprintOf } from "../../src/techniques/learning/fingerprint.js";
import { fit, plan, refusal } from "../support/fit.js";

const job = { model: "normal", data: { y: [0.3, 1.1, 0.8, 1.6, 0.7] }, seed: 1 };

describe("a built-in model that an earlier release compiled", () => {
  it("keeps its id if it solves no equations, as a user's model then does", async () => {
    expect((await builtInCatalog().find("normal")).id).toBe("ca06992bc13b9426729a8c3e9f5cc9ff");
    expect((await builtInCatalog().find("logistic-regression")).id).toBe("c417a3ba291b7cc628cd1e6827a375e0");
  });

  it("is otherwise known by the id that it had", async () => {
    const former = "7d2e48dbdefa315a1cbad68793c93b52";
    const definition = await builtInCatalog().find(former);
    expect(definition.manifest.name).toBe("sir");
    const { problem } = await plan(job);
    const withId = (id) => ({ ...problem, model: { ...problem.model, definition: { ...definition, id } } });
    expect(changesSince(fingerprintOf(withId(former)), withId(definition.id))).toEqual([]);
    expect(changesSince(fingerprintOf(withId("another")), withId(definition.id))).toEqual(["model"]);
  });

  it("is the model of an estimator trained then, and no other model is", async () => {
    const stored = {
      model: "75dc92e31ce167035b14e1eea5f05c51",
      config: "50690c8335f80a1d1c12cd33e133ffd4",
      "number of observations": "e5303e2c6042c1851d9be699f7698030",
      covariates: "0dc51df3b7b66db29d451801cbb28620",
      prior: "fa8891465e737eacf85ad9aa99b7e87d",
      summaries: "df43ed6b6fa3530bcdab6fb7b718e676",
      "data, which this model's summaries read": "b8af3a27baee0bec78df6dd028f5e140",
    };
    expect(changesSince(stored, (await plan(job)).problem)).toEqual([]);
    expect(changesSince(stored, (await plan({ ...job, model: "gamma" })).problem)).toContain("model");
  });

  it("lets abc-smc continue a job of then, on the same data only", async () => {
    const { artifact } = await fit({ ...job, method: { name: "abc-smc", particles: 100, maxGenerations: 2 } });
    const artifacts = { then: { ...artifact, problem: "ad80ecbf6b403ef6c420710c85b3613a" } };
    const again = { ...job, method: { name: "abc-smc", continue: "then" } };
    await expect(plan(again, { artifacts })).resolves.toBeDefined();
    const refused = await refusal({ ...again, data: { y: [0.3, 1.1, 0.8, 1.6, 0.8] } }, { artifacts });
    expect(JSON.stringify(refused)).toContain("had another model, data");
  });
});
