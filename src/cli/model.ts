// The commands model new, model check and model upload.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readDocument } from "../data/document.js";
import type { CheckReport } from "../method-runtime/model-check/report.js";
import { builtInNames } from "../models/built-in.js";
import { MANIFEST_FILE, readFolderModel } from "../models/folder/read.js";
import { modelNameSchema } from "../models/manifest.js";
import { JobError, invalid } from "../platform/errors.js";
import { packagePath } from "../platform/package.js";
import { counted, formatNumber, quoted } from "../platform/phrases.js";
import { parseInput } from "../platform/validation.js";
import { type DataFlags, readDataFile, withLocalEngine } from "./local-run.js";
import type { Language } from "./options.js";
import { uploadModel } from "./remote.js";
import { formatTable } from "./table.js";

export interface CheckFlags extends DataFlags {
  models?: string;
  job?: string;
  json?: boolean;
}

export function newModel(path: string, { language }: { language: Language }): void {
  const name = parseInput(modelNameSchema, basename(resolve(path)), [path]);
  if (existsSync(path)) throw invalid(path, "It exists already. Name a new folder.");
  if (builtInNames().includes(name)) throw invalid(path, `${quoted(name)} is a built-in model. Choose another name.`);
  const examples = packagePath("examples", "models");
  cpSync(join(examples, `decay-${language}`), path, {
    recursive: true,
    filter: (file) => !file.endsWith("__pycache__"),
  });
  const job = readFileSync(join(examples, "job.json"), "utf8").replace(/"decay-\w+"/, JSON.stringify(name));
  writeFileSync(join(path, "job.json"), job);
  console.log(`Wrote a model of decay to ${path}. Edit it into yours, and try it with:\n`);
  console.log(`  posterity model check ${path} --job ${join(path, "job.json")}`);
  console.log(`  posterity run ${join(path, "job.json")} --models ${dirname(path)}`);
}

function formatReport({ findings, simulations, shape, secondsPerSimulation, summaries }: CheckReport): string {
  const lines: string[] = [];
  if (secondsPerSimulation !== null) {
    const cost = `${formatNumber(1000 * secondsPerSimulation, 2)} ms`;
    lines.push(
      `${counted(simulations.total, "simulation")} from the prior: ${simulations.failed} failed, ${cost} each`,
    );
  }
  if (shape) {
    const least = shape.fewestRows < shape.mostRows ? `${shape.fewestRows} to ` : "";
    lines.push(`Output: ${least}${counted(shape.mostRows, "row")} of ${shape.columns.join(", ")}`);
  }
  const rows = summaries.map(({ name, min, median, max, observed }) => [
    name,
    ...[min, median, max, observed].map((value) => (value === null ? "-" : formatNumber(value, 4))),
  ]);
  if (rows.length > 0)
    lines.push("", formatTable([["summary", "min", "median", "max", "observed"], ...rows], [1, 2, 3, 4]));
  const verdicts = findings.map(
    ({ severity, message }) => `\n${severity === "error" ? "Error" : "Warning"}: ${message}`,
  );
  return [...lines, ...(verdicts.length > 0 ? verdicts : ["\nNo faults found."])].join("\n").trim();
}

export async function checkModel(reference: string, flags: CheckFlags): Promise<void> {
  const isFolder = existsSync(join(reference, MANIFEST_FILE));
  const [name, models] = isFolder
    ? [basename(resolve(reference)), dirname(resolve(reference))]
    : [reference, flags.models];
  const job = (flags.job === undefined ? {} : readDocument(flags.job)) as { model?: { config?: unknown } };
  const table = flags.data === undefined ? undefined : await readDataFile(flags.data, flags);
  const report = await withLocalEngine({ threads: 1, models }, flags.job, (engine, sources) =>
    engine.check({ ...job, model: { name, config: job.model?.config } }, { table, sources }),
  );
  console.log(flags.json ? JSON.stringify(report, null, 2) : formatReport(report));
  if (!report.ok) throw new JobError("check-failed", "The model did not pass its check.");
}

export async function upload(path: string, { url }: { url: string }): Promise<void> {
  const model = readFolderModel(dirname(resolve(path)), basename(resolve(path)));
  if (model.kind === "program" || model.kind === "module")
    throw invalid(path, `A ${model.kind} cannot be uploaded. Put it in the service's --models folder.`);
  const code =
    model.kind === "source" ? { source: model.source } : { wasm: Buffer.from(model.wasm).toString("base64") };
  const { name, id } = await uploadModel(url, { ...model.manifest, ...code });
  console.log(`Uploaded ${name} as ${id}. A job may use either.`);
}
