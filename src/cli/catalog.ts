// The commands methods, models and examples.
import { unwrap } from "../client/index.js";
import { readExamples } from "../jobs/examples.js";
import { listOptions } from "../methods/option-list.js";
import { METHODS } from "../methods/registry.js";
import { builtInCatalog, joinCatalogs } from "../models/built-in.js";
import { FolderCatalog } from "../models/folder/catalog.js";
import { invalid } from "../platform/errors.js";
import { compactJson } from "../platform/json-text.js";
import { listed, quoted, suggest } from "../platform/phrases.js";
import { withService } from "./remote.js";
import { formatTable } from "./table.js";

export interface ModelsFlags {
  models?: string;
  url?: string;
}

function named<T extends { name: string }>(kind: string, items: readonly T[], name: string): T {
  const item = items.find((candidate) => candidate.name === name);
  if (item) return item;
  throw invalid(
    "",
    `There is no ${kind} ${quoted(name)}. ${suggest(
      name,
      items.map((other) => other.name),
    )}`,
  );
}

export function showMethods(name?: string): void {
  if (name === undefined)
    return console.log(
      formatTable(METHODS.map((method) => [method.name, method.description.split(". ")[0].replace(/\.$/, "")])),
    );
  const { description, reference, options } = named("method", METHODS, name);
  const entries = listOptions(options).map((option) =>
    `  ${option.name}: ${option.values}${option.fallback && ` (${option.fallback})`}\n      ${option.description}`.trimEnd(),
  );
  console.log([description, "", ...entries, "", reference].join("\n"));
}

async function manifests({
  models,
  url,
}: ModelsFlags): Promise<{ name: string; parameters: { name: string }[]; capabilities?: string[] }[]> {
  if (url !== undefined) return (await withService(url, ({ api }) => unwrap(api.GET("/v1/models")))).models;
  const catalog = joinCatalogs(builtInCatalog(), ...(models === undefined ? [] : [new FolderCatalog(models)]));
  const found = await Promise.all((await catalog.names()).map((name) => catalog.find(name)));
  return found.flatMap((definition) => definition?.manifest ?? []);
}

export async function showModels(name: string | undefined, flags: ModelsFlags): Promise<void> {
  const all = await manifests(flags);
  if (name !== undefined) return console.log(compactJson(named("model", all, name)));
  const rows = all.map((model) => [
    model.name,
    listed(
      model.parameters.map((parameter) => parameter.name),
      "and",
      4,
    ),
    model.capabilities?.join(", ") ?? "",
  ]);
  console.log(formatTable([["model", "parameters", "can"], ...rows]));
}

export function showExamples(name?: string): void {
  const examples = readExamples();
  if (name !== undefined) return console.log(compactJson(named("example", examples, name).job));
  const nameIn = (value: unknown): string =>
    typeof value === "string" ? value : ((value as { name?: string } | undefined)?.name ?? "");
  console.log(
    formatTable([
      ["example", "model", "method"],
      ...examples.map(({ name: own, job }) => [own, nameIn(job.model), nameIn(job.method)]),
    ]),
  );
}
