// What a manifest from a user must meet beyond its schema, so that its faults show before any job names it.
import { invalid } from "../platform/errors.js";
import { quoted, suggest } from "../platform/phrases.js";
import { parseInput } from "../platform/validation.js";
import { parseConstraint } from "../stats/priors/constraints.js";
import { elementNames } from "../stats/priors/schema.js";
import { valueSchema } from "./config.js";
import { CAPABILITIES, type Capability, type Manifest } from "./manifest.js";
import { structureOf } from "./structure.js";

/** The functions that a source exports, for a manifest that does not list them. */
export function exportedCapabilities(source: string): Capability[] {
  const exports = (name: string): boolean =>
    new RegExp(`^[ \\t]*export\\s+(async\\s+)?(function|const)\\s+${name}\\b`, "m").test(source);
  const found = CAPABILITIES.filter((name) => exports(name) || (name === "simulate" && exports("simulateGroup")));
  return found.length > 0 ? found : ["simulate"];
}

function checkParameters({ parameters, covariates = [], config = {}, constraints = [], modules = [] }: Manifest): void {
  const names = parameters.map(({ name }) => name);
  parameters.forEach(({ size }, i) => {
    if (typeof size !== "object") return;
    if ("levels" in size && !covariates.includes(size.levels))
      throw invalid(`parameters[${i}].size`, `${quoted(size.levels)} is not among the covariates. Add it to them.`);
    if ("config" in size && !Object.hasOwn(config, size.config))
      throw invalid(
        `parameters[${i}].size`,
        `There is no such config entry. ${suggest(size.config, Object.keys(config))}`,
      );
  });
  modules.forEach((module, i) => {
    const unknown = module.parameters.find((name) => !names.includes(name));
    if (unknown !== undefined)
      throw invalid(`modules[${i}].parameters`, `${quoted(unknown)} is not a parameter. ${suggest(unknown, names)}`);
  });
  // A vector whose length comes from the job is known only then.
  if (parameters.some(({ size }) => size !== undefined && typeof size !== "number")) return;
  const count = parameters.reduce((total, { size }) => total + Number(size ?? 1), 0);
  if (count > 10_000) throw invalid("parameters", `They hold ${count} values, and the most is 10,000. Use fewer.`);
  const elements = parameters.flatMap(({ name, size }) => elementNames({ name, size: (size as number) ?? null }));
  constraints.forEach((text, i) => parseConstraint(text, elements, `constraints[${i}]`));
}

export function checkManifest(manifest: Manifest): void {
  const { capabilities, output, summaryNames, config = {} } = manifest;
  checkParameters(manifest);
  for (const [name, entry] of Object.entries(config))
    parseInput(valueSchema(entry).optional(), entry.default, ["config", name, "default"]);
  if (new Set(capabilities).size < capabilities.length) throw invalid("capabilities", "It lists one twice. Remove it.");
  if (capabilities.includes("gradient") && !capabilities.includes("logLikelihood"))
    throw invalid("capabilities", "A gradient is that of the log-likelihood. Add logLikelihood.");
  if (summaryNames && !capabilities.includes("summarize"))
    throw invalid("summaryNames", 'They name what summarize returns. Add "summarize" to capabilities, or remove them.');
  structureOf(manifest);
  if (manifest.noise && capabilities.includes("logLikelihood"))
    throw invalid("noise", "The model has its own likelihood. Remove one or the other.");
  if (output?.rows !== undefined && output.maxRows !== undefined)
    throw invalid("output.maxRows", "The number of rows is either fixed or varies. Give rows or maxRows, not both.");
}
