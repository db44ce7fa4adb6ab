import { readFileSync, readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { judge, parseResult } from "../../src/engine/verdict.js";
import { FAILURES, WARNINGS } from "../../src/platform/codes/catalogue.js";
import { fit, plan } from "../support/fit.js";
import { CONJUGATE_JOB } from "../support/posterior.js";
import { unusableCures } from "../support/result-rules.js";

const sourcesIn = (folder, isWanted) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => /\.tsx?$/.test(file) && isWanted(file))
    .map((file) => readFileSync(`${folder}/${file}`, "utf8"));

const CODES = [...Object.keys(WARNINGS), ...Object.keys(FAILURES)];
const absentFrom = (text) => CODES.filter((code) => !text.includes(`"${code}"`));

it("has a test that expects each code", () => {
  const tests = sourcesIn("test", (file) => file.endsWith(".test.ts") && !file.endsWith("catalogue.test.ts"));
  const lines = tests.flatMap((text) => text.split("\n")).filter((line) => !/\.not\.|^\s*(\/\/|\/?\*)/.test(line));
  expect(absentFrom(lines.join("\n")), "add a trigger to test/codes").toEqual([]);
});

it("lists no code that nothing raises, and none twice", () => {
  expect(absentFrom(sourcesIn("src", (file) => !/codes|generated/.test(file)).join("\n"))).toEqual([]);
  for (const [kind, all] of Object.entries({ warnings: WARNINGS, failures: FAILURES })) {
    const entries = sourcesIn(`src/platform/codes/${kind}`, () => true).flatMap((text) =>
      text.match(/^ {2}[\w"-]+: /gm),
    );
    expect(entries).toHaveLength(Object.keys(all).length);
  }
});

it("takes the verdict from the worst warning", () => {
  const verdictOf = (...codes) => judge(codes.map((code) => ({ code, message: "" }))).verdict;
  expect(verdictOf()).toBe("sound");
  expect(verdictOf("columns-ignored")).toBe("sound");
  expect(verdictOf("columns-ignored", "low-ess")).toBe("caution");
  expect(verdictOf("not-converged", "low-ess")).toBe("unreliable");
  expect(verdictOf("of-a-later-release")).toBe("caution");
});

it("grades a result that was stored without severities", () => {
  expect(parseResult(JSON.stringify({ warnings: [{ code: "prior-only", message: "Text" }] }))).toEqual({
    verdict: "unreliable",
    warnings: [{ code: "prior-only", severity: "grave", message: "Text" }],
  });
});

it("leaves a job with an unused column sound", async () => {
  const data = { y: CONJUGATE_JOB.data, other: CONJUGATE_JOB.data };
  const { result } = await fit({ ...CONJUGATE_JOB, data, summaries: undefined, method: "mcmc", seed: 1 });
  expect(result).toMatchObject({ verdict: "sound", warnings: [{ code: "columns-ignored", severity: "note" }] });
});

it.each([
  { name: "abc-rejection", simulations: 5000 },
  { name: "bsl", sampler: "amis", draws: 200, simulationsPerStep: 100 },
])("calls the same misfit unreliable under $name", async (method) => {
  const data = CONJUGATE_JOB.data.map((value, i) => value + (i % 2 ? 3 : -3));
  const { result } = await fit({ ...CONJUGATE_JOB, data, summaries: ["mean", "sd"], method, seed: 1 });
  expect(result.warnings.find(({ code }) => code.startsWith("summaries-")).severity).toBe("grave");
  expect(result.verdict).toBe("unreliable");
});

it("notices a cure that the job cannot use", async () => {
  const planned = await plan({ ...CONJUGATE_JOB, data: undefined, observedSummaries: [1], method: "abc-smc" });
  const cure = "Raise method.particles, method.keep or simulationsPerStep, or use abc-robust or abc-mu.";
  expect(unusableCures(planned, cure)).toEqual(["abc-robust", "keep", "simulationsPerStep"]);
});
