import { bindModel } from "../../src/models/binding.js";
import { builtInCatalog } from "../../src/models/built-in.js";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { logEmpiricalRatio } from "../../src/stats/densities/empirical-likelihood.js";
import { neighbourEntropy } from "../../src/stats/densities/entropy.js";
import { type Rows, makeRows, mapRows, rowOf, rowsFrom } from "../../src/stats/numerics/rows.js";
import { keyFromSeed } from "../../src/stats/random/streams.js";
import { type PlacedSummary, applyLibrary } from "../../src/stats/samples/summaries.js";
import { type Bench, type Row, type Suite, atMost, formatSeconds, medianSeconds } from "../suite.js";

const COUNT = 40;
const SUMMARIES: PlacedSummary[] = [
  { spec: "mean", offset: 0, width: 1 },
  { spec: { name: "quantiles", probs: [0.25, 0.5, 0.75] }, offset: 1, width: 3 },
];

async function run({ quick }: Bench): Promise<Row[]> {
  const definition = await builtInCatalog().find("g-and-k");
  if (!definition) throw new Error("The g-and-k model is not built. Run npm run build.");
  const { binding } = bindModel(definition, { table: null, observations: 1000 });
  const model = await openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
  const steps = quick ? 10 : 1000;
  const thetas = rowsFrom(Array.from({ length: COUNT }, () => [3, 1, 2, 0.5]));
  const key = keyFromSeed("abcel");
  const samples: Rows[] = [];
  const simulating = await medianSeconds(async () => {
    for (let step = 0; step < steps; step++) {
      samples[step] = makeRows(COUNT, 4);
      applyLibrary(await model.simulate(thetas, key, step * COUNT), 1, SUMMARIES, samples[step]);
    }
  });
  model.close();

  const gaps = samples.map((sample, step) => {
    const observed = rowOf(samples[(step + 1) % steps], 0);
    return mapRows(sample, 4, (row) => row.map((value, j) => value - observed[j]));
  });
  const entropyOf = neighbourEntropy(8, 4, COUNT);
  const parts: [string, (rows: Rows) => number][] = [
    ["solver", logEmpiricalRatio],
    ["solver and entropy", (rows) => logEmpiricalRatio(rows) + entropyOf(rows)],
  ];
  const rows: Row[] = [];
  for (const [name, part] of parts) {
    const seconds = await medianSeconds(() => gaps.map(part));
    rows.push({
      workload: `ABCel on g-and-k: ${name}`,
      ours: `${formatSeconds(seconds / steps)} a step`,
      beside: `its simulations, ${formatSeconds(simulating / steps)}`,
      ...atMost(seconds / simulating, 1),
    });
  }
  return rows;
}

export const suite: Suite = {
  title: "ABCel's solver",
  method:
    "A step simulates 40 sets of 1,000 g-and-k values at (3, 1, 2, 0.5), and takes each one's mean and quartiles. Its observed summaries are those of another such set, so some steps are inside the convex hull and some outside. Medians of three runs of 1,000 steps, on one thread.",
  run,
};
