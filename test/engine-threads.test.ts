// Most tests run methods on their own thread, where every module is loaded. These use the threads that users get.
import { readFileSync, readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { LocalEngine } from "../src/jobs/local.js";
import { CONJUGATE_JOB } from "./support/posterior.js";

const definitionsIn = (text) =>
  [...text.matchAll(/\bdefine(?:Task|ChainTask|Part)(?:<[^(]*>)?\(\s*"([^"]+)"/g)].map(([, name]) => name);

it("defines every task and part in a compute thread", () => {
  const sources = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".ts"));
  const wanted = sources.flatMap((file) => definitionsIn(readFileSync(`src/${file}`, "utf8")));
  expect(wanted).toContain("predictive-check");
  // The bundler may break a long line inside a string.
  const bundle = readFileSync("dist/compute-thread.bundle.js", "latin1").replaceAll("\\\n", "");
  expect(definitionsIn(bundle).sort()).toEqual(wanted.sort());
});

it("checks the fit of a job, and names the summary that its model cannot match", async () => {
  const engine = new LocalEngine({ threads: 1 });
  const data = CONJUGATE_JOB.data.map((value, i) => value + (i % 2 ? 9 : -9));
  const job = { ...CONJUGATE_JOB, data, summaries: ["mean", "sd"], method: "abc-rejection", seed: 1 };
  const { result } = await engine.fit(job).finally(() => engine.close());
  expect(result.details.predictiveCheck.summaries.map(({ reproduced }) => reproduced)).toEqual([true, false]);
  expect(result.warnings.find(({ code }) => code === "model-misfit").message).toContain(": sd.");
});
