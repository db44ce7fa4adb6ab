import { JobError, messageOf } from "../../platform/errors.js";
import { quoted } from "../../platform/phrases.js";
import type { FolderModel } from "../folder/read.js";
import type { Model, ModelBinding, ModelDefinition } from "../model.js";
import { fittedToJob } from "./fitted.js";
import { moduleScript } from "./module.js";
import { programScript } from "./program/script.js";
import type { StartGate } from "./program/start-gate.js";
import type { Pulse } from "./pulse.js";
import { ScriptedModel } from "./scripted.js";
import { WasmModel } from "./wasm.js";

/** What a thread gives the hosts that it runs. */
export interface HostEnvironment {
  pulse: Pulse;
  /** Where other threads of the process start programs too. */
  startGate?: StartGate;
  /** The operator's models. */
  modelsFolder: string | undefined;
  /** Sends a line of a model's own output to the process's log. */
  log(model: string, line: string): void;
}

/** Reads the folder again, so that edited code never runs under the id of the old. */
async function findVersion(
  { id, manifest: { name } }: ModelDefinition,
  environment: HostEnvironment,
): Promise<Extract<FolderModel, { id: string }>> {
  const { readFolderModel } = await import("../folder/read.js");
  if (environment.modelsFolder === undefined)
    throw new JobError("model-unavailable", `This worker has no models folder, and cannot run ${quoted(name)}.`);
  try {
    const model = readFolderModel(environment.modelsFolder, name);
    if ("id" in model && model.id === id) return model;
  } catch (error) {
    environment.log(name, messageOf(error));
  }
  throw new JobError(
    "model-changed",
    `The files of model ${quoted(name)} have changed since they were read. Restart the service, and submit the job again.`,
  );
}

async function openHost(binding: ModelBinding, environment: HostEnvironment): Promise<Model> {
  const { definition } = binding;
  if (definition.code.host === "wasm") return new WasmModel(binding, definition.code.wasm, environment.pulse);
  const model = await findVersion(definition, environment);
  const script =
    model.kind === "module"
      ? await moduleScript(binding, model.path, environment)
      : programScript(binding, model.launch, environment);
  return new ScriptedModel(binding, script);
}

export async function openModel(binding: ModelBinding, environment: HostEnvironment): Promise<Model> {
  return fittedToJob(await openHost(binding, environment), binding);
}
