// The pages of docs/reference, from the schemas, the manifests and the commands.
import { readFileSync, readdirSync } from "node:fs";
import type { Command } from "commander";
import { z } from "zod";
import { program } from "../src/cli/commands.js";
import { jobSchema } from "../src/jobs/job-schema.js";
import { listOptions } from "../src/methods/option-list.js";
import { METHODS } from "../src/methods/registry.js";
import { builtInNames, readBuiltInSource } from "../src/models/built-in.js";
import { configSchema } from "../src/models/config.js";
import { manifestSchema } from "../src/models/manifest.js";
import { noiseKindSchema } from "../src/models/noise/schema.js";
import { FAILURES, WARNINGS } from "../src/platform/codes/catalogue.js";
import { packagePath } from "../src/platform/package.js";
import { listed } from "../src/platform/phrases.js";
import { priorSchema } from "../src/stats/priors/schema.js";
import { summarySchema } from "../src/stats/samples/summaries.js";
import { checkDetails } from "../src/techniques/details.js";
import { markdownTable } from "./suites.js";

const NOTE = "`npm run generate` writes this page.";

function code(text: string): string {
  return text && `\`${text}\``;
}

function optionTable(schema: z.ZodType, heading: string = "Option"): string {
  const rows = listOptions(schema).map(({ name, values, fallback, description }) => [
    code(name),
    values,
    fallback === "required" ? fallback : code(fallback),
    description,
  ]);
  const distinct = [...new Map(rows.map((row) => [row.join(), row])).values()];
  return rows.length > 0 ? markdownTable([heading, "Values", "Default", "Meaning"], distinct) : "";
}

function detailsTable(schema: z.ZodType): string {
  const fields = listOptions(schema);
  const rows = fields
    .filter(({ name }) => !name.includes("."))
    .map(({ name, values, description }) => {
      const parts = fields.flatMap((field) => new RegExp(`^${name}(?:\\[])*\\.(\\w+)$`).exec(field.name)?.[1] ?? []);
      return [
        code(name),
        parts.length > 0 ? values.replace("object", parts.map(code).join(", ")) : values,
        description,
      ];
    });
  return markdownTable(["In `details`", "Holds", "Meaning"], rows);
}

function methodsPage(): string[] {
  const sections = METHODS.flatMap(({ name, description, reference, needs, model, options, details }) => [
    `## ${name}`,
    description,
    `${model === "none" ? "It needs no model. " : needs.length > 0 ? `It needs a model with ${listed(needs.map(code))}. ` : ""}Cite ${reference}.`,
    optionTable(options),
    detailsTable(details()),
  ]);
  const shared =
    "A result holds those of its method's `details` that apply to its options and to how far it got. A number that is not finite appears as `null`. Any method that simulates may add this:";
  return [shared, detailsTable(checkDetails()), ...sections];
}

function modelsPage(): string[] {
  return builtInNames().flatMap((name) => {
    const { manifest } = readBuiltInSource(name);
    const { description = "", parameters, capabilities, output, covariates = [], constraints = [] } = manifest;
    const columns = [...(output?.columns ?? []), ...covariates];
    const rows = parameters.map((parameter) => {
      const { dist = "none", ...settings } = parameter.prior ?? {};
      const values = Object.values(settings).flat(2);
      return [
        code(parameter.name) + (parameter.size ? " (vector)" : ""),
        `${dist}${values.length > 0 && values.length < 6 ? `(${values.join(", ")})` : ""}`,
        parameter.description ?? "",
      ];
    });
    return [
      `## ${name}`,
      description,
      `It has ${listed(capabilities.map(code))}.${columns.length > 0 ? ` Columns: ${listed(columns.map(code), "and", 8)}.` : ""}${constraints.length > 0 ? ` Constraints: ${listed(constraints.map(code))}.` : ""}`,
      markdownTable(["Parameter", "Default prior", "Meaning"], rows),
      optionTable(configSchema(manifest), "Config"),
    ];
  });
}

function kindsTable(kinds: readonly z.ZodType[], tag: string): string {
  const rows = kinds.map((kind) => {
    const fields = listOptions(kind);
    const settings = fields
      .filter(({ name }) => name !== tag)
      .map(({ name, fallback }) =>
        fallback === "required" ? code(name) : `${code(name)} (${fallback || "optional"})`,
      );
    return [fields.find(({ name }) => name === tag)?.values ?? "", settings.join(", ")];
  });
  return markdownTable([code(tag), "Fields"], rows);
}

function jobPage(): string[] {
  return [
    optionTable(
      jobSchema.extend({
        data: z.any().optional().describe("A list of numbers, a list of rows, or an object of named columns."),
      }),
      "Field",
    ),
    "## Priors",
    priorSchema.description ?? "",
    kindsTable(priorSchema.options, "dist"),
    "## Noise",
    noiseKindSchema.description ?? "",
    kindsTable(noiseKindSchema.options, "dist"),
    "## Summaries",
    `${summarySchema.description} One with no fields may be given by its name alone.`,
    kindsTable(summarySchema.options[1].options, "name"),
    "## A model's manifest",
    optionTable(manifestSchema, "Field"),
  ];
}

function codesPage(): string[] {
  const sorted = <T>(entries: Record<string, T>): [string, T][] =>
    Object.entries(entries).sort(([a], [b]) => (a < b ? -1 : 1));
  return [
    "A message gives the figures, and the cure that fits its job. [Reading diagnostics](../diagnostics.md) explains the severities.",
    "## Warnings",
    markdownTable(
      ["Code", "Severity", "Meaning", "Cure"],
      sorted(WARNINGS).map(([name, { severity, meaning, cure }]) => [code(name), severity, meaning, cure]),
    ),
    "## Failures",
    "A job that fails has one of these as its status's `error.code`.",
    markdownTable(
      ["Code", "Meaning", "Cure"],
      sorted(FAILURES).map(([name, { meaning, cure }]) => [code(name), meaning, cure]),
    ),
  ];
}

function commandSections(parent: Command, path: string): string[] {
  return parent.commands.flatMap((command) => {
    const name = `${path} ${command.name()}`;
    const rows = command.options.map(({ flags, description, defaultValue, defaultValueDescription, argChoices }) => [
      code(flags),
      description +
        (argChoices
          ? `: ${listed(
              argChoices.map((choice) => JSON.stringify(choice)),
              "or",
            )}`
          : ""),
      defaultValueDescription ?? code(String((defaultValue as string | number | undefined) ?? "")),
    ]);
    const operands = command.registeredArguments
      .map((operand) => (operand.required ? ` ${operand.name().toUpperCase()}` : ` [${operand.name().toUpperCase()}]`))
      .join("");
    const description = command.description().replace(/^./, (letter) => letter.toUpperCase());
    return [
      `## ${name}${operands}`,
      `${description}.`,
      rows.length > 0 ? markdownTable(["Flag", "Meaning", "Default"], rows) : "",
      ...commandSections(command, name),
    ];
  });
}

/** Each validation page, with the count of its checks that hold. */
export function validationIndex(): string {
  const pages = readdirSync(packagePath("docs", "validation")).filter((file) => file !== "README.md");
  const rows = pages.sort().map((file) => {
    const text = readFileSync(packagePath("docs", "validation", file), "utf8");
    const [holding, failing] = [/\| yes +\|$/gm, /\| \*\*no\*\* +\|$/gm].map(
      (verdict) => text.match(verdict)?.length ?? 0,
    );
    return [
      `[${/^# (.*)/.exec(text)?.[1]}](${file})`,
      code(file.replace(/\.md$/, "")),
      String(holding),
      failing > 0 ? `**${failing}**` : "",
    ];
  });
  const introduction =
    "`npm run validate -- --data FOLDER [SUITE…]` sets each paper's figures, or an answer known independently, beside ours, and rewrites that suite's page. " +
    "`FOLDER` holds the public data that some pages name, in `real/` and `sbibm/`; without it those suites are skipped. " +
    "The whole run takes over an hour on two cores. A check that does not hold stays in its table, and makes the command exit 1.";
  return `${["# Validation", NOTE, introduction, markdownTable(["Page", "Suite", "Hold", "Do not hold"], rows)].join("\n\n")}\n`;
}

export function referencePages(): [path: string, text: string][] {
  const variables =
    "A flag of `serve`, `api` or `worker` can also come from a variable: `--data-dir` from `POSTERITY_DATA_DIR`, and so on.";
  const pages: [string, string, string[]][] = [
    ["job", "A job's fields", jobPage()],
    ["methods", "Methods and their options", methodsPage()],
    ["models", "Built-in models", modelsPage()],
    ["codes", "Warnings and failures", codesPage()],
    ["commands", "Commands", [variables, ...commandSections(program, "posterity")]],
  ];
  return pages.map(([file, title, parts]) => [
    `docs/reference/${file}.md`,
    `${[`# ${title}`, NOTE, ...parts].filter(Boolean).join("\n\n")}\n`,
  ]);
}
