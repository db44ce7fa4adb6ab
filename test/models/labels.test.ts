// Output that carries names is matched to the data by them, in each language.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LocalEngine } from "../../src/jobs/local.js";
import { openModel } from "../../src/models/hosts/open.js";
import { simulatedNumbers } from "../../src/models/hosts/output.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { fit, plan, warningCodes } from "../support/fit.js";
import { modelsFolder } from "../support/folder.js";
import { hasPython, hasR } from "../support/programs.js";
import { forAll } from "../support/property.js";

const folder = modelsFolder();
const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", "import pandas"]).status === 0);
const DATA = { prey: [0, 0], pred: [0, 0] };
const PRESENT = { r: "examples/models/decay-r/posterity.R", py: "examples/models/decay-python/posterity.py" };
const RELEASED = { r: "test/models/adapters-0.1.0/posterity.R", py: "test/models/adapters-0.1.0/posterity.py" };

/** A model that returns the expression whose number is its parameter. */
function add(name, language, adapter, outputs, manifest = {}) {
  const [file, text] = [
    language === "r" ? "posterity.R" : "posterity.py",
    adapter.replace(/^\S+$/, (path) => readFileSync(path, "utf8")),
  ];
  const code =
    language === "r"
      ? `source("posterity.R")\nserve(function(theta, job) switch(theta$mu + 1, ${outputs.join()}))`
      : `from collections import namedtuple\nfrom posterity import serve\n${outputs.join().includes("pd.") ? "import pandas as pd" : ""}
serve(lambda theta, random, job: [${outputs.join()}][int(theta["mu"])])`;
  const command = language === "r" ? ["Rscript", "simulate"] : [python ?? "python3", "simulate"];
  folder.add(name, { command, setup: true, ...manifest }, { [file]: text, simulate: code });
}

/** Each output as numbers row by row, or the message of its refusal. */
async function outputsOf(name, count, data = DATA) {
  const { problem } = await plan({ model: name, data, method: "abc-rejection" }, await folder.options(name));
  const model = await openModel(problem.model, { pulse: new Pulse(), modelsFolder: folder.path, log: () => undefined });
  const outputs = [];
  for (let k = 0; k < count; k++)
    outputs.push(
      await model.simulate(rowsFrom([[k]]), keyFromSeed(1), 0).then(
        ({ values }) => values.join(),
        ({ message }) => message,
      ),
    );
  model.close();
  return outputs;
}

describe.skipIf(!hasR("jsonlite"))("in R", () => {
  it("vectors, matrices and frames are matched by name, and names that do not fit are refused", async () => {
    const fitting = [
      "c(pred = c(2, 4), prey = c(1, 3))",
      "cbind(time = 0:1, pred = c(2, 4), prey = c(1, 3))",
      "rbind(pred = c(2, 4), prey = c(1, 3))",
      "data.frame(pred = c(2, 4), prey = c(1, 3))",
      "list(c(pred = 2, prey = 1), c(prey = 3, pred = 4))",
      "ts(cbind(pred = c(2, 4), prey = c(1, 3)))",
      "matrix(1:4, 2, byrow = TRUE)",
    ];
    add("r", "r", PRESENT.r, [...fitting, "cbind(hare = 1:2, lynx = 1:2)"]);
    expect(await outputsOf("r", 8)).toEqual([
      ...fitting.map(() => "1,2,3,4"),
      expect.stringMatching(/named "hare" and "lynx"/),
    ]);
  });

  it("a released adapter gains that, and still takes names that mean nothing", async () => {
    add("r-old", "r", RELEASED.r, ["c(pred = 2, prey = 1)", "c(a = 1, b = 2)"]);
    expect(await outputsOf("r-old", 2, { prey: [0], pred: [0] })).toEqual(["1,2", "1,2"]);
  });
});

describe.skipIf(!hasPython)("in Python", () => {
  it.skipIf(!python)("Series and frames are matched by name, to columns or to the labels of rows", async () => {
    const outputs = [
      'pd.Series({"b": 2, "a": 1})',
      'pd.DataFrame({"y": [2, 1]}, index=["b", "a"])',
      "pd.Series([1, 2])",
      'pd.Series({"b": 2, "c": 1})',
    ];
    add("pandas", "py", PRESENT.py, outputs, { covariates: ["site"] });
    expect(await outputsOf("pandas", 4, { site: ["a", "b"], y: [0, 0] })).toEqual([
      "1,2",
      "1,2",
      "1,2",
      expect.stringMatching(/named "b" and "c"/),
    ]);
  });

  it("a released adapter is replaced, an edited one is warned of, and a check reports both", async () => {
    const outputs = ['[namedtuple("Row", "pred prey")(2 * i + 2, 2 * i + 1) for i in (0, 1)]'];
    const parameters = [{ name: "mu", prior: { dist: "uniform", low: 0, high: 1 } }];
    add("py-old", "py", RELEASED.py, outputs, { parameters });
    add("py-edited", "py", `${readFileSync(RELEASED.py, "utf8")}# Ours\n`, outputs, { parameters });
    expect([await outputsOf("py-old", 1), await outputsOf("py-edited", 1)]).toEqual([["1,2,3,4"], ["2,1,4,3"]]);
    const planned = await plan({ model: "py-edited", data: DATA }, await folder.options("py-edited"));
    expect(warningCodes(planned)).toContain("adapter-outdated");
    const engine = new LocalEngine({ threads: 1, modelsFolder: folder.path });
    for (const model of ["py-old", "py-edited"])
      expect((await engine.check({ model, data: DATA })).findings.map(({ code }) => code)).toContain(
        "adapter-outdated",
      );
    await engine.close();
  });
});

it("a flat list for a table is warned of, until the manifest says how it is filled", async () => {
  const files = {
    "m.mjs": "export const simulate = ({ mu }, random) => [1, 3, 2, 4].map((x) => x + mu * random.normal());",
  };
  folder.add("flat", { module: "m.mjs" }, files);
  folder.add("by-column", { module: "m.mjs", output: { order: "columns" } }, files);
  const codes = async (model) =>
    warningCodes(
      (
        await fit(
          { model, data: DATA, method: { name: "abc-rejection", simulations: 200 } },
          await folder.options(model),
        )
      ).result,
    );
  expect(await codes("flat")).toContain("flat-output");
  expect(await codes("by-column")).not.toContain("flat-output");
  expect(await outputsOf("by-column", 1)).toEqual(["1,2,3,4"]);
});

it("labelled values come out in the data's order, whatever their own", () => {
  const columns = ["a", "a1", "b", "Cases"];
  const binding = { rows: 2, columns, definition: { manifest: { name: "m" }, code: { host: "module" } } };
  forAll(fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }), (order) => {
    const [names, rows] = [order.map((j) => columns[j]), [order, order.map((j) => j + 4)]];
    for (const value of [
      { "@values": rows, "@columns": names },
      { "@values": order.map((j) => [j, j + 4]), "@names": names },
      { "@values": rows.flat(), "@names": [...names, ...names] },
    ])
      expect(simulatedNumbers(binding, value)).toEqual({ numbers: [0, 1, 2, 3, 4, 5, 6, 7], isDoubtful: false });
  });
});
