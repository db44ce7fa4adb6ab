// One job's use of a program. The jobs that a thread has open share its process.
import { counted } from "../../../platform/phrases.js";
import type { StreamKey } from "../../../stats/random/streams.js";
import type { Launch } from "../../folder/read.js";
import type { ModelBinding } from "../../model.js";
import { placesOf } from "../labels.js";
import type { HostEnvironment } from "../open.js";
import { type Theta, jobView, wrongShape } from "../script-values.js";
import type { Answer, Script } from "../scripted.js";
import { Program } from "./program.js";
import { seedOf } from "./protocol.js";

type Pool = Map<string, { program: Program; users: number }>;

const pools: WeakMap<HostEnvironment, Pool> = new WeakMap();

/**
 * Stream i always has place i mod `size` in batch ⌊i / size⌋, which has one seed, so its numbers do not depend on how
 * the work was cut. Places that were not asked for repeat the nearest parameters that were.
 */
async function simulateInBatches(
  binding: ModelBinding,
  size: number,
  ask: (requests: object[]) => Promise<Answer[]>,
  [thetas, key, first]: [Theta[], StreamKey, number],
): Promise<Answer[]> {
  const start = Math.floor(first / size);
  const requests = Array.from({ length: Math.ceil((first + thetas.length) / size) - start }, (_, b) => {
    const from = (start + b) * size - first;
    const places = Array.from({ length: size }, (_, i) => thetas[Math.min(Math.max(from + i, 0), thetas.length - 1)]);
    const theta = Object.fromEntries(Object.keys(thetas[0]).map((name) => [name, places.map((place) => place[name])]));
    return { theta, seed: seedOf(key, start + b), config: binding.config, count: size };
  });
  const answers = (await ask(requests)).flatMap((answer): Answer[] => {
    if ("error" in answer) return new Array<Answer>(size).fill(answer);
    const list = placesOf(answer.data);
    if (list.length === size) return list.map((data) => ({ data }));
    throw wrongShape(
      binding,
      `returned ${counted(list.length, "simulation")} for a batch of ${size}. Return one for each.`,
    );
  });
  return answers.slice(first - start * size).slice(0, thetas.length);
}

export function programScript(binding: ModelBinding, launch: Launch, environment: HostEnvironment): Script {
  const { definition, config } = binding;
  const pool: Pool = pools.get(environment) ?? new Map<string, never>();
  const shared = pool.get(definition.id) ?? {
    program: new Program(definition.manifest, launch, environment),
    users: 0,
  };
  pools.set(environment, pool.set(definition.id, shared));
  shared.users++;

  const setup = launch.setup ? JSON.stringify({ call: "setup", ...jobView(binding) }) : null;
  const ask = (requests: object[]): Promise<Answer[]> =>
    shared.program.ask(
      requests.map((request) => JSON.stringify(request)),
      setup,
    );
  return {
    simulate: (thetas, key, first) =>
      launch.batchSize
        ? simulateInBatches(binding, launch.batchSize, ask, [thetas, key, first])
        : ask(thetas.map((theta, i) => ({ theta, seed: seedOf(key, first + i), config }))),
    call: ask,
    close() {
      if (--shared.users > 0) return;
      shared.program.stop();
      pool.delete(definition.id);
    },
  };
}
