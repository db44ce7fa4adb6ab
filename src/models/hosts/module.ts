// A JavaScript or TypeScript module as a model. It is trusted, and runs on the compute thread itself.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { JobError, messageOf } from "../../platform/errors.js";
import { importModule } from "../../platform/import-module.js";
import { quoted } from "../../platform/phrases.js";
import { Random } from "../../stats/random/random.js";
import type { ModelBinding } from "../model.js";
import type { HostEnvironment } from "./open.js";
import { type Data, type JobView, type Theta, isList, jobView, publicReason } from "./script-values.js";
import { type Answer, type Call, DEFAULT_TIMEOUT_SECONDS, type Script } from "./scripted.js";

/** What a module exports. It needs only the functions that its manifest lists. */
export interface ModelModule {
  simulate(theta: Theta, random: Random, job: JobView): unknown;
  summarize(data: Data, job: JobView): unknown;
  logLikelihood(theta: Theta, row: number, module: number, job: JobView): number;
  gradient(theta: Theta, row: number, module: number, job: JobView): ArrayLike<number>;
  estimatingFunction(theta: Theta, data: Data, row: number, job: JobView): ArrayLike<number>;
}

async function load(path: string, id: string): Promise<ModelModule> {
  if (!path.endsWith(".ts")) {
    const loaded = (await importModule(`${pathToFileURL(path).href}?${id}`)) as { default?: object };
    return { ...loaded.default, ...loaded } as ModelModule;
  }
  // Node 20 cannot import TypeScript, but its require can be taught to.
  const require = createRequire(import.meta.url);
  require("sucrase/register/ts");
  return require(path) as ModelModule;
}

function perform(functions: ModelModule, request: Call, job: JobView): unknown {
  switch (request.call) {
    case "summarize":
      return functions.summarize(request.data, job);
    case "estimatingFunction":
      return request.data.map((_, row) => copied(functions.estimatingFunction(request.theta, request.data, row, job)));
    default:
      return request.rows.map((row) => copied(functions[request.call](request.theta, row, request.module, job)));
  }
}

/** A module may fill and return the same array each time, so each answer is copied before the next call. */
function copied(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copied);
  if (isList(value)) return (value as Float64Array).slice();
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, copied(entry)]));
}

export async function moduleScript(binding: ModelBinding, path: string, environment: HostEnvironment): Promise<Script> {
  const { id, manifest } = binding.definition;
  const { name, capabilities, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = manifest;
  const { pulse } = environment;
  const job = jobView(binding);

  pulse.enter(Math.max(timeoutSeconds, DEFAULT_TIMEOUT_SECONDS));
  const functions = await load(path, id)
    .catch((error: unknown) => {
      environment.log(name, (error as Error).stack ?? messageOf(error));
      const reason = publicReason(messageOf(error).split("\n")[0]);
      throw new JobError("model-crashed", `Model ${quoted(name)} cannot be loaded: ${reason}. The log has more.`);
    })
    .finally(() => pulse.leave());
  const absent = capabilities.find((capability) => typeof functions[capability] !== "function");
  if (absent) throw new JobError("model-crashed", `Model ${quoted(name)} has no function ${absent}. Export one.`);

  async function answerEach<T>(items: T[], body: (item: T, index: number) => unknown): Promise<Answer[]> {
    const answers: Answer[] = [];
    for (let i = 0; i < items.length; i++) {
      pulse.enter(timeoutSeconds);
      try {
        const value = body(items[i], i);
        answers.push({ data: copied(value instanceof Promise ? await value : value) });
      } catch (error) {
        answers.push({ error: messageOf(error) });
      }
      pulse.leave();
    }
    return answers;
  }

  return {
    simulate(thetas, key, first) {
      const random = new Random(key);
      return answerEach(thetas, (theta, i) => functions.simulate(theta, random.seek(first + i), job));
    },
    call: (calls) => answerEach(calls, (request) => perform(functions, request, job)),
    close: () => undefined,
  };
}
