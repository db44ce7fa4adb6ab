// A request's `set`, element by element, and the prior under which the model takes those values.
import type { ModelBinding } from "../../models/model.js";
import { namesInNoise } from "../../models/noise/declare.js";
import { invalid } from "../../platform/errors.js";
import { suggest } from "../../platform/phrases.js";
import { type PriorBlock, type PriorKind, type PriorSpec, elementNames } from "../../stats/priors/schema.js";
import type { Assignments } from "../../techniques/prediction/assignments.js";
import { constantsOf } from "../../techniques/prediction/expressions.js";
import type { PredictionRequest } from "./request.js";

/** Nothing is drawn from it. It only gives a parameter its place among the free ones. */
export const STAND_IN: PriorKind = { dist: "normal", mean: 0, sd: 1 };

function reachesOutput({ definition, noise }: ModelBinding, name: string): boolean {
  const kinds = Object.fromEntries(noise?.kinds.flatMap((kind, j) => (kind ? [[j, kind] as const] : [])) ?? []);
  return definition.manifest.parameters.some((own) => own.name === name) || namesInNoise(kinds).includes(name);
}

/** A category may be named by its text. */
function valueFor({ prior }: PriorBlock, given: number | string): number | string {
  const code = prior.dist === "categorical" && typeof given === "string" ? prior.values.map(String).indexOf(given) : -1;
  return code >= 0 && prior.dist === "categorical" && typeof prior.values[0] === "string" ? code : given;
}

export function withAssignments(
  spec: PriorSpec,
  binding: ModelBinding | undefined,
  given: PredictionRequest["set"] = {},
): { set: Assignments; prior: PriorSpec } {
  const set = new Map<string, number | string>();
  for (const [name, value] of Object.entries(given)) {
    const field = `set.${name}`;
    const block = spec.blocks.find((own) => own.name === name || elementNames(own).includes(name));
    if (!block) throw invalid(field, `There is no such parameter. ${suggest(name, spec.blocks.flatMap(elementNames))}`);
    if (binding && !reachesOutput(binding, block.name))
      throw invalid(field, "Only other priors use it, and their parameters are already drawn. Set those instead.");
    const elements = block.name === name ? elementNames(block) : [name];
    if (Array.isArray(value) && value.length !== elements.length)
      throw invalid(field, `Give one value, or ${elements.length}: one for each element.`);
    elements.forEach((element, i) => set.set(element, valueFor(block, Array.isArray(value) ? value[i] : value)));
  }
  const constants = constantsOf(spec);
  const blocks = spec.blocks.map((block): PriorBlock => {
    const { prior } = block;
    const elements = elementNames(block);
    if (prior.dist === "categorical") return { ...block, prior: { dist: prior.dist, values: prior.values } };
    if (prior.dist !== "constant") return { ...block, prior: STAND_IN };
    if (!elements.some((element) => set.has(element))) return block;
    for (const element of elements) set.set(element, set.get(element) ?? constants.get(element) ?? NaN);
    return { ...block, prior: STAND_IN };
  });
  return { set: Object.fromEntries(set), prior: { blocks, constraints: [] } };
}
