// One model's folder, read without running or compiling anything.
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { z } from "zod";
import { readDocument } from "../../data/document.js";
import { decodeText } from "../../data/text.js";
import { digest } from "../../platform/codec.js";
import { invalid } from "../../platform/errors.js";
import { quoted } from "../../platform/phrases.js";
import { parseInput } from "../../platform/validation.js";
import { checkManifest, exportedCapabilities } from "../manifest-rules.js";
import { type Manifest, manifestSchema } from "../manifest.js";
import { type AdapterAge, oldAdapter } from "./adapter.js";

export const MANIFEST_FILE = "model.json";

const fileName = z.string().min(1);

/** These fields stay on the machine that has the folder: they are never stored, sent or shown. */
const folderSchema = manifestSchema.extend({
  command: z
    .array(z.string())
    .min(1)
    .refine(([name]) => name !== "", "Name the program first.")
    .optional(),
  env: z.record(z.string(), z.string()).optional(),
  setup: z.boolean().optional(),
  batchSize: z.literal([2, 4, 8, 16, 32, 64, 128, 256, 512, 1024]).optional(),
  module: fileName.optional(),
  files: z.array(fileName).optional(),
});

export interface Launch {
  folder: string;
  command: string[];
  env: Record<string, string>;
  /** Whether the program is told of each job's data before its other requests. */
  setup: boolean;
  batchSize: number | undefined;
  adapter?: AdapterAge | undefined;
}

export type FolderModel = { manifest: Manifest } & (
  | { kind: "program"; id: string; launch: Launch }
  | { kind: "module"; id: string; path: string }
  | { kind: "source"; source: string }
  | { kind: "binary"; wasm: Uint8Array }
);

const CODE_FILE = /\.(py|r|jl|[cm]?[jt]s|sh|rb|pl|lua|m|c|cc|cpp|h|f90|rs|go|java|jar|so|wasm|node)$/i;

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** Only code counts towards a version, so that a program may write logs and results beside it. */
function codeFiles(folder: string, under: string = ""): string[] {
  if (under && existsSync(join(folder, under, "pyvenv.cfg"))) return [];
  return readdirSync(join(folder, under), { withFileTypes: true }).flatMap((entry) => {
    if (/^(\.|node_modules$|renv$)/.test(entry.name)) return [];
    const path = under + entry.name;
    if (entry.isDirectory()) return codeFiles(folder, `${path}/`);
    return CODE_FILE.test(path) && isFile(join(folder, path)) ? [path] : [];
  });
}

function versionOf(folder: string, given: z.output<typeof folderSchema>): string {
  const { command = [], files = [] } = given;
  const absent = files.find((file) => !isFile(resolve(folder, file)));
  if (absent) throw invalid("files", `There is no file ${quoted(absent)}. Add it, or remove it from the list.`);
  const executable = command.slice(0, 1).filter((name) => name.startsWith("./") && isFile(join(folder, name)));
  const paths = [...new Set([...codeFiles(folder), ...executable, ...files])].sort();
  return digest(JSON.stringify(given), ...paths.flatMap((path) => [path, readFileSync(resolve(folder, path))]));
}

function readCode(folder: string, module: string | undefined): { text: string } | { wasm: Uint8Array } {
  const path = resolve(folder, module ?? "model.ts");
  if (isFile(path)) return { text: decodeText(readFileSync(path)).text };
  if (module) throw invalid("module", `There is no file ${quoted(module)}. Name one in the model's folder.`);
  if (isFile(join(folder, "model.wasm"))) return { wasm: new Uint8Array(readFileSync(join(folder, "model.wasm"))) };
  throw invalid("command", "The model has no code. Give command or module, or put model.ts or model.wasm beside it.");
}

/** The model in `modelsFolder/name`. The fields of its errors are those of the manifest. */
export function readFolderModel(modelsFolder: string, name: string): FolderModel {
  const folder = resolve(modelsFolder, name);
  const written = parseInput(z.looseObject({}), readDocument(join(folder, MANIFEST_FILE), ""));
  const given = parseInput(folderSchema, { name, ...written });
  if (given.name !== name) throw invalid("name", "A model is named by its folder. Remove it, or rename the folder.");
  const { command, env, setup, batchSize, module, files: _files, ...manifest } = given;
  if (command && module) throw invalid("module", "A model is a program or a module. Give command or module, not both.");

  if (command) {
    if (manifest.summaryNames && !written.capabilities) manifest.capabilities = ["simulate", "summarize"];
    checkManifest(manifest);
    const { covariates, otherCovariates, capabilities } = manifest;
    const needsData = Boolean(covariates?.length || otherCovariates) || capabilities.some((it) => it !== "simulate");
    const old = oldAdapter(folder, command, env ?? {});
    const launch = {
      folder,
      command,
      env: old?.env ?? env ?? {},
      adapter: old?.age,
      setup: needsData || setup === true,
      batchSize,
    };
    return { kind: "program", manifest, id: versionOf(folder, given), launch };
  }
  const stray = Object.entries({ env, setup, batchSize }).find(([, value]) => value !== undefined);
  if (stray) throw invalid(stray[0], "Only a program has this. Remove it, or give command.");

  const code = readCode(folder, module);
  if ("text" in code && !written.capabilities) manifest.capabilities = exportedCapabilities(code.text);
  checkManifest(manifest);
  if (module) return { kind: "module", manifest, id: versionOf(folder, given), path: resolve(folder, module) };
  return "text" in code ? { kind: "source", manifest, source: code.text } : { kind: "binary", manifest, ...code };
}
