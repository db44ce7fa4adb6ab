// The operator's models: one folder each, under --models.
import { existsSync, readdirSync } from "node:fs";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { digest } from "../../platform/codec.js";
import { InvalidInput, invalid } from "../../platform/errors.js";
import { VERSION } from "../../platform/package.js";
import { quoted } from "../../platform/phrases.js";
import { type ModelCatalog, builtInNames, isModelId, wasmDefinition } from "../built-in.js";
import { modelAssembly } from "../compiler/entry.js";
import { compileIsolated } from "../compiler/isolated.js";
import type { Manifest } from "../manifest.js";
import type { ModelDefinition } from "../model.js";
import { MANIFEST_FILE, readFolderModel } from "./read.js";

async function keep(path: string, bytes: Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(`${path}.${process.pid}`, bytes);
  await rename(`${path}.${process.pid}`, path);
}

/** Where the cache cannot be written, the model is compiled each time. */
async function compileOnce(manifest: Manifest, source: string): Promise<Uint8Array> {
  const key = digest(VERSION, ...modelAssembly(manifest, source).files.values());
  const path = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "posterity", `${key}.wasm`);
  if (existsSync(path)) return new Uint8Array(await readFile(path));
  const wasm = await compileIsolated({ manifest, source });
  await keep(path, wasm).catch(() => undefined);
  return wasm;
}

async function define(folder: string, name: string): Promise<ModelDefinition> {
  const model = readFolderModel(folder, name);
  const { manifest } = model;
  switch (model.kind) {
    case "program": {
      const { batchSize, adapter } = model.launch;
      return { id: model.id, manifest, code: { host: "program", batchSize, ...(adapter && { adapter }) } };
    }
    case "module":
      return { id: model.id, manifest, code: { host: "module" } };
    case "source":
      return wasmDefinition(manifest, await compileOnce(manifest, model.source), model.source);
    case "binary":
      return wasmDefinition(manifest, await compileIsolated({ manifest, wasm: model.wasm }));
  }
}

/** Each model is read when it is first wanted, and then stays as it was. */
export class FolderCatalog implements ModelCatalog {
  private readonly folders: string[];
  private readonly loaded: Map<string, Promise<ModelDefinition>> = new Map();

  constructor(private readonly folder: string) {
    if (!existsSync(join(folder, "/")))
      throw invalid(
        "--models",
        `There is no folder ${quoted(folder)}. Name the one that holds a folder for each model.`,
      );
    this.folders = readdirSync(folder)
      .filter((name) => existsSync(join(folder, name, MANIFEST_FILE)))
      .sort();
    if (this.folders.length === 0 && existsSync(join(folder, MANIFEST_FILE)))
      throw invalid("--models", "This is one model's own folder. Name the folder above it.");
    const taken = builtInNames().find((name) => this.folders.includes(name));
    if (taken) throw invalid("--models", `${quoted(taken)} is the name of a built-in model. Rename that folder.`);
  }

  async find(reference: string): Promise<ModelDefinition | undefined> {
    if (this.folders.includes(reference)) return this.load(reference);
    if (!isModelId(reference)) return undefined;
    return (await this.loadAll(() => undefined)).find(({ id }) => id === reference);
  }

  names(): Promise<string[]> {
    return Promise.resolve(this.folders);
  }

  /** The models that are sound. One that is not is reported, and does not hold up the others. */
  async loadAll(report: (name: string, fault: string) => void): Promise<ModelDefinition[]> {
    const definitions: ModelDefinition[] = [];
    for (const name of this.folders) {
      await this.load(name).then(
        (definition) => definitions.push(definition),
        (error: Error) => report(name, error.message),
      );
    }
    return definitions;
  }

  private load(name: string): Promise<ModelDefinition> {
    const loading =
      this.loaded.get(name) ??
      define(this.folder, name).catch((error: unknown) => {
        if (!(error instanceof InvalidInput)) throw error;
        const where = (field: string): string => `Model ${quoted(name)}${field && `, ${field}`}`;
        throw new InvalidInput(error.issues.map(({ field, message }) => ({ field: where(field), message })));
      });
    this.loaded.set(name, loading);
    return loading;
  }
}
