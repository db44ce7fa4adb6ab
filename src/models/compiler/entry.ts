// The generated files that put a model's source behind the binary interface.
import type { Capability, ConfigEntry, Manifest } from "../manifest.js";
import { type Assembly, SDK_FOLDER, readSources } from "./assemble.js";

function configDeclaration(name: string, { type }: ConfigEntry, slot: number): { declare: string; assign: string } {
  const [kind, empty, value] =
    type === "vector" || type === "matrix"
      ? ["Vector", "new Vector(0)", "values"]
      : type === "string"
        ? ["string", '""', "textOf(values)"]
        : {
            number: ["f64", "0", "values[0]"],
            integer: ["i32", "0", "<i32>values[0]"],
            boolean: ["bool", "false", "values[0] != 0"],
          }[type];
  return {
    declare: `  export let ${name}: ${kind} = ${empty};`,
    assign: `  if (slot == ${slot}) config.${name} = ${value};`,
  };
}

/** The module "posterity/inputs". Slots are in the order of `inputSlots` in the WebAssembly host. */
function inputsModule(manifest: Manifest, source: string): string {
  const covariates = manifest.covariates ?? [];
  const config = Object.entries(manifest.config ?? {}).map(([name, entry], i) =>
    configDeclaration(name, entry, 3 + covariates.length + i),
  );
  const labelSlot = 3 + covariates.length + config.length;
  // Code that a model has no use for would still change its id.
  const labelled = /\b(levels|origins)\b/.test(source) ? covariates : [];
  return `import { Vector } from "./vector";
export let rows: i32 = 0;
export let columns: i32 = 0;
export let parameterCount: i32 = 0;
export let observed: Vector = new Vector(0);
export let design: Vector = new Vector(0);
export namespace covariates {
${covariates.map((name) => `  export let ${name}: Vector = new Vector(0);`).join("\n")}
}
export namespace levels {
${labelled.map((name) => `  export let ${name}: string[] = [];`).join("\n")}
}
export namespace origins {
${labelled.map((name) => `  export let ${name}: string = "";`).join("\n")}
}
export namespace config {
${config.map(({ declare }) => declare).join("\n")}
}
function textOf(codes: Vector): string {
  let text = "";
  for (let i = 0; i < codes.length; i++) text += String.fromCharCode(<i32>codes[i]);
  return text;
}
function textsOf(codes: Vector): string[] {
  const texts: string[] = [];
  for (let at = 0; at < codes.length; at += 1 + <i32>codes[at]) texts.push(textOf(codes.view(at + 1, at + 1 + <i32>codes[at])));
  return texts;
}
export function set_input(slot: i32, address: usize, length: i32): void {
  const values = Vector.at(address, length);
  if (slot == 0) { rows = <i32>values[0]; columns = <i32>values[1]; parameterCount = <i32>values[2]; }
  if (slot == 1) observed = values;
  if (slot == 2) design = values;
${covariates.map((name, i) => `  if (slot == ${3 + i}) covariates.${name} = values;`).join("\n")}
${config.map(({ assign }) => assign).join("\n")}
${labelled.map((name, i) => `  if (slot == ${labelSlot + 2 * i}) levels.${name} = textsOf(values);`).join("\n")}
${labelled.map((name, i) => `  if (slot == ${labelSlot + 2 * i + 1}) origins.${name} = textOf(values);`).join("\n")}
}
`;
}

const EXPORTS: Record<Capability, string> = {
  simulate: `export function simulate(thetas: usize, count: i32, key: usize, first: f64, out: usize, stride: i32, lengths: usize): void {
  if (isDefined(model.simulateGroup))
    abi.simulateGroups(model.simulateGroup, parameterCount, thetas, count, key, first, out, stride, lengths);
  else abi.simulateBatch(model.simulate, parameterCount, thetas, count, key, first, out, stride, lengths);
}`,
  summarize: `export function summarize(data: usize, stride: i32, lengths: usize, count: i32, out: usize, width: i32): void {
  abi.summarizeBatch(model.summarize, data, stride, lengths, count, out, width);
}`,
  logLikelihood: `export function log_likelihood(theta: usize, module: i32, rows: usize, first: i32, count: i32, weights: usize, terms: usize): f64 {
  return abi.sumTerms(model.logLikelihood, parameterCount, theta, module, rows, first, count, weights, terms);
}`,
  gradient: `export function gradient(theta: usize, module: i32, rows: usize, first: i32, count: i32, weights: usize, out: usize): void {
  abi.sumGradients(model.gradient, parameterCount, theta, module, rows, first, count, weights, out);
}`,
  estimatingFunction: `export function estimating_function(theta: usize, data: usize, length: i32, rows: i32, out: usize, capacity: i32): i32 {
  return abi.estimatingRows(model.estimatingFunction, parameterCount, theta, data, length, rows, out, capacity);
}`,
};

function entryModule(manifest: Manifest): string {
  return `import * as abi from "posterity/abi";
import { parameterCount } from "posterity/inputs";
import * as model from "./model";
export { allocate } from "posterity/arena";
export { error_message } from "posterity/failure";
export { set_input } from "posterity/inputs";
export function posterity_abi(): i32 { return 1; }
export function setup(): void { if (isDefined(model.setup)) model.setup(); }
${manifest.capabilities.map((capability) => EXPORTS[capability]).join("\n")}
`;
}

/** Built-in and uploaded models are both compiled from this. */
export function modelAssembly(manifest: Manifest, source: string): Assembly {
  const files = readSources("sdk", SDK_FOLDER);
  files.set(`${SDK_FOLDER}/inputs.ts`, inputsModule(manifest, source));
  files.set("model.ts", source);
  files.set("entry.ts", entryModule(manifest));
  return { files, entry: "entry.ts", failureModule: "~lib/posterity/failure" };
}
