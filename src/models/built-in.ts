import { readFileSync, readdirSync } from "node:fs";
import { digest } from "../platform/codec.js";
import { packagePath } from "../platform/package.js";
import { parseInput } from "../platform/validation.js";
import { type Manifest, manifestSchema } from "./manifest.js";
import { type ModelDefinition, idsOf } from "./model.js";

/** Finds models for a job. */
export interface ModelCatalog {
  /** By name or id. */
  find(reference: string): Promise<ModelDefinition | undefined>;
  names(): Promise<string[]>;
}

export function wasmDefinition(manifest: Manifest, wasm: Uint8Array, source?: string): ModelDefinition {
  return {
    id: digest(JSON.stringify(manifest), wasm),
    manifest,
    code: { host: "wasm", wasm },
    ...(source === undefined ? {} : { source }),
  };
}

export function isModelId(reference: string): boolean {
  return /^[0-9a-f]{32}$/.test(reference);
}

export function builtInNames(): string[] {
  return readdirSync(packagePath("assembly", "models")).sort();
}

export function readBuiltInSource(name: string): { manifest: Manifest; source: string } {
  const read = (file: string): string => readFileSync(packagePath("assembly", "models", name, file), "utf8");
  return { manifest: parseInput(manifestSchema, JSON.parse(read("model.json")), [name]), source: read("model.ts") };
}

function formerIdsOf(name: string): string[] {
  const byName = JSON.parse(readFileSync(packagePath("assembly", "former-ids.json"), "utf8")) as Record<
    string,
    string[]
  >;
  return byName[name] ?? [];
}

/** The models in `assembly/models`, each read when it is first wanted. */
export function builtInCatalog(): ModelCatalog {
  const names = builtInNames();
  const loaded = new Map<string, ModelDefinition>();
  const load = (name: string): ModelDefinition => {
    let definition = loaded.get(name);
    if (!definition) {
      const { manifest, source } = readBuiltInSource(name);
      const wasm = new Uint8Array(readFileSync(packagePath("dist", "models", `${name}.wasm`)));
      definition = { ...wasmDefinition(manifest, wasm, source), formerIds: formerIdsOf(name) };
      loaded.set(name, definition);
    }
    return definition;
  };
  return {
    find(reference) {
      if (names.includes(reference)) return Promise.resolve(load(reference));
      if (!isModelId(reference)) return Promise.resolve(undefined);
      return Promise.resolve(names.map(load).find((definition) => idsOf(definition).includes(reference)));
    },
    names: () => Promise.resolve(names),
  };
}

/** The first catalog that has a model gives it. */
export function joinCatalogs(...catalogs: ModelCatalog[]): ModelCatalog {
  return {
    async find(reference) {
      for (const catalog of catalogs) {
        const definition = await catalog.find(reference);
        if (definition) return definition;
      }
      return undefined;
    },
    names: async () => [...new Set((await Promise.all(catalogs.map((catalog) => catalog.names()))).flat())],
  };
}
