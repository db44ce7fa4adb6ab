// Models that make several simulations at once.
import { beforeAll, expect, it } from "vitest";
import { bindModel } from "../../src/models/binding.js";
import { builtInCatalog } from "../../src/models/built-in.js";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { exportedCapabilities } from "../../src/models/manifest-rules.js";
import { makeRows, mapRows, sliceRows } from "../../src/stats/numerics/rows.js";
import { normalCdf } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { compileModel } from "../support/models.js";
import { keyFromSeed } from "../support/seed.js";

const key = keyFromSeed("groups");

const SOURCE = `import { Group, Vector, advanceGillespie, advanceGillespieEach, normalQuantile, random } from "posterity";
import { config } from "posterity/inputs";
const CHANGES: StaticArray<f64> = [1, -1];
function rates(state: Vector, theta: Vector, out: Vector): void {
  out[0] = theta[0];
  out[1] = state[0];
}
export function simulateGroup(group: Group): void {
  const states = new Vector(group.size);
  const durations = new Vector(group.size);
  durations.fill(2);
  if (config.together) advanceGillespieEach(rates, CHANGES, group, states, durations, 150);
  for (let i = 0; i < group.size; i++) {
    const out = group.enter(i + config.beyond);
    if (!config.together) advanceGillespie(rates, CHANGES, group.theta(i), states.view(i, i + 1), 2, 150);
    out[1] = random.uniform();
    out[2] = normalQuantile(group.theta(i)[0]);
  }
  group.write(0, states);
  group.write(3, group.parameter(0));
}`;

let queue;
beforeAll(async () => {
  const manifest = {
    name: "queue",
    parameters: [{ name: "arrivals", prior: { dist: "uniform", low: 0, high: 60 } }],
    config: { together: { type: "boolean", default: true }, beyond: { type: "integer", default: 0 } },
    output: { columns: ["y"], rows: 4 },
  };
  queue = await compileModel(manifest, SOURCE);
});

async function outputs(definition, thetas, { sizes = [thetas.count], ...request } = {}) {
  const { binding } = bindModel(definition, { table: null, ...request });
  const model = await openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
  const all = [];
  for (const size of sizes) {
    const { values, stride } = await model.simulate(sliceRows(thetas, all.length, all.length + size), key, all.length);
    for (let i = 0; i < size; i++) all.push(Array.from(values.subarray(i * stride, (i + 1) * stride)));
  }
  return all;
}

const column = (values) => ({ values: Float64Array.from(values), count: values.length, width: 1 });

it.each([
  ["ricker", [3.8, 0.3, 10], {}],
  ["lotka-volterra", [1, 0.005, 0.6], { predators: 2 }],
])("gives a simulation of %s the same output in any company", async (name, centre, config) => {
  const definition = await builtInCatalog().find(name);
  const random = new Random(key);
  const thetas = mapRows(makeRows(70, 3), 3, () => centre.map((value) => value * random.uniform(0.5, 1.5)));
  const run = (sizes) => outputs(definition, thetas, { sizes, observations: 7, config });
  const alone = await run(new Array(70).fill(1));
  expect(new Set(alone.map(String)).size).toBeGreaterThan(50);
  expect(await run([70])).toEqual(alone);
  expect(await run([3, 33, 34])).toEqual(alone);
});

it("steps the members together as it steps each alone, failures included", async () => {
  const thetas = column(Array.from({ length: 64 }, (_, i) => i - 1));
  const together = await outputs(queue, thetas);
  expect(together).toEqual(await outputs(queue, thetas, { config: { together: false } }));
  expect([0, 1, 63].map((i) => together[i][0])).toEqual([NaN, 0, NaN]);
  expect(together[20][0]).toBeGreaterThan(0);
  expect(together.map((output) => output[3])).toEqual(Array.from(thetas.values));
});

it("inverts the normal distribution function to full precision", async () => {
  const chances = [1e-300, 1e-40, 1e-12, 1e-10, 1e-4, 0.07, 0.08, 0.3, 0.5, 0.8, 0.93, 0.9999];
  const quantiles = (await outputs(queue, column([...chances, 0, 1, 2]))).map((output) => output[2]);
  chances.forEach((chance, i) => expect(normalCdf(quantiles[i]) / chance).toBeCloseTo(1, 11));
  expect(quantiles.slice(-3)).toEqual([-Infinity, Infinity, NaN]);
});

it("names a member that is not there", async () => {
  await expect(outputs(queue, column([1]), { config: { beyond: 1 } })).rejects.toThrow("no such member");
});

it("takes simulateGroup as the capability to simulate", () => {
  expect(exportedCapabilities(`${SOURCE}\nexport function summarize() {}`)).toEqual(["simulate", "summarize"]);
});
