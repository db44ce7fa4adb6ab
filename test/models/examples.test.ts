// The models that `model new` copies, each against the distribution that it is meant to simulate.
import { expect, it, onTestFinished } from "vitest";
import { bindModel } from "../../src/models/binding.js";
import { FolderCatalog } from "../../src/models/folder/catalog.js";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { packagePath } from "../../src/platform/package.js";
import { rowsFrom } from "../../src/stats/numerics/rows.js";
import { modelsFolder } from "../support/folder.js";
import { hasPython, hasR } from "../support/programs.js";
import { keyFromSeed } from "../support/seed.js";

const folder = modelsFolder();

async function open(path, name, rows) {
  const table = { names: null, columns: [new Float64Array(rows)] };
  const { binding } = bindModel(await new FolderCatalog(path).find(name), { table });
  const model = await openModel(binding, { pulse: new Pulse(), modelsFolder: path, log: () => undefined });
  onTestFinished(() => model.close());
  return model;
}

it.for(["python", "r", "typescript"])(
  "the %s example decays with the stated noise, by its seed",
  async (language, { skip }) => {
    if (language === "r" ? !hasR("jsonlite") : language === "python" && !hasPython) skip();
    const model = await open(packagePath("examples/models"), `decay-${language}`, 4);
    const simulate = async (count) =>
      Array.from(
        (await model.simulate(rowsFrom(new Array(count).fill([8, Math.LN2])), keyFromSeed(1), 0)).values.slice(
          0,
          4 * count,
        ),
      );
    const values = await simulate(200);
    const noise = values.map((value, i) => value - [8, 4, 2, 1][i % 4]);
    const average = (list) => list.reduce((a, b) => a + b) / list.length;
    expect(Math.abs(average(noise))).toBeLessThan((4 * 0.5) / Math.sqrt(800));
    expect(Math.abs(Math.sqrt(average(noise.map((x) => x * x))) - 0.5)).toBeLessThan((4 * 0.5) / Math.sqrt(1600));
    expect(await simulate(2)).toEqual(values.slice(0, 8));
  },
);

it("a program that names its summaries need not also list summarize", async () => {
  folder.add("named", { command: ["python3", "simulate.py"], summaryNames: ["total"] }, {});
  const { manifest } = await new FolderCatalog(folder.path).find("named");
  expect(manifest.capabilities).toEqual(["simulate", "summarize"]);
});
