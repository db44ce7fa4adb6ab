import { type BindingRequest, bindModel } from "../src/models/binding.js";
import { builtInCatalog } from "../src/models/built-in.js";
import { openModel } from "../src/models/hosts/open.js";
import { Pulse } from "../src/models/hosts/pulse.js";
import type { ModelDefinition } from "../src/models/model.js";
import { rowsFrom } from "../src/stats/numerics/rows.js";
import { keyFromSeed } from "../src/stats/random/streams.js";

export interface Simulation extends Partial<BindingRequest> {
  /** A built-in's name, or a definition. */
  model: string | ModelDefinition;
  /** The full parameter vector. */
  theta: number[];
  seed: number | string;
}

/** Data sets from a model, each a flat row-major list. One that failed is empty. */
export async function simulateMany({ model, theta, seed, ...request }: Simulation, count: number): Promise<number[][]> {
  const definition = typeof model === "string" ? await builtInCatalog().find(model) : model;
  if (!definition) throw new Error(`There is no such built-in model: ${JSON.stringify(model)}`);
  const { binding } = bindModel(definition, { table: null, ...request });
  const open = await openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
  const key = keyFromSeed(`data ${seed}`);
  const sets: number[][] = [];
  for (let i = 0; i < count; i++) {
    const { values, lengths } = await open.simulate(rowsFrom([theta]), key, i);
    sets.push(Array.from(values.subarray(0, Math.max(0, lengths[0]))));
  }
  open.close();
  return sets;
}

export async function simulate(simulation: Simulation): Promise<number[]> {
  return (await simulateMany(simulation, 1))[0];
}
