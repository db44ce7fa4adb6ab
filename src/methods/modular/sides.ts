// The two sides of a cut, and the problem that each of them poses.
import type { Submission } from "../../method-runtime/method.js";
import { type Problem, modelOf, priorOf } from "../../method-runtime/problem.js";
import { InvalidInput, invalid } from "../../platform/errors.js";
import { listed, quoted, suggest } from "../../platform/phrases.js";
import { columnsOf, indicesWhere, rowsFrom } from "../../stats/numerics/rows.js";
import { parseConstraint } from "../../stats/priors/constraints.js";
import { blockName, referencesIn } from "../../stats/priors/dependence.js";
import type { Prior } from "../../stats/priors/prior.js";
import { type PriorBlock, elementNames } from "../../stats/priors/schema.js";
import { Random } from "../../stats/random/random.js";
import { keyFromSeed } from "../../stats/random/streams.js";
import { median, robustSpread, sum } from "../../stats/samples/describe.js";

export interface Side {
  modules: number[];
  /** The model's parameters that belong here and are not constant. */
  blocks: string[];
  /** Their places among the free parameters. */
  columns: number[];
  constraints: string[];
}

export interface Sides {
  first: Side;
  second: Side;
}

function isFree({ prior }: PriorBlock): boolean {
  return prior.dist !== "constant";
}

function mentionsOnly(constraint: string, blocks: PriorBlock[]): boolean {
  try {
    parseConstraint(constraint, blocks.flatMap(elementNames), "constraints");
    return true;
  } catch (error) {
    if (error instanceof InvalidInput) return false;
    throw error;
  }
}

/** Cuts after the named module, or the first. */
export function findSides({ problem, methods, field }: Submission, after: string | undefined): Sides {
  const { manifest } = modelOf(problem).definition;
  const { modules } = manifest;
  if (!modules) {
    throw invalid(
      `${field}.name`,
      `A cut needs a model with modules, which ${quoted(manifest.name)} lacks. Declare them in its manifest, or use ${listed(
        methods.suiting(manifest).filter((name) => !["cut", "semi-modular"].includes(name)),
        "or",
      )}.`,
    );
  }
  const choices = modules.slice(0, -1).map(({ name }) => name);
  const last = after === undefined ? 0 : choices.indexOf(after);
  if (last < 0)
    throw invalid(`${field}.after`, `Name a module that has another after it. ${suggest(after ?? "", choices)}`);

  const { blocks, constraints } = problem.prior;
  for (const { name } of blocks.filter(isFree)) {
    if (modules.filter(({ parameters }) => parameters.includes(name)).length !== 1)
      throw invalid("model", `A cut needs ${name} to be in exactly one of the model's modules. Mend its manifest.`);
  }
  const { names } = priorOf(problem);
  const [first, second] = [true, false].map((isFirst): Side => {
    const own = indicesWhere(modules.length, (m) => m <= last === isFirst);
    const free = blocks.filter((block) => isFree(block) && own.some((m) => modules[m].parameters.includes(block.name)));
    const elements = new Set(free.flatMap(elementNames));
    const visible = [...free, ...blocks.filter((block) => !isFree(block))];
    return {
      modules: own,
      blocks: free.map(({ name }) => name),
      columns: indicesWhere(names.length, (j) => elements.has(names[j])),
      constraints: constraints.filter((text) => mentionsOnly(text, visible)),
    };
  });
  if (first.blocks.length === 0)
    throw invalid(
      "prior",
      "Every parameter before the cut is constant, so there is no feedback to cut. Give one a prior, or use mcmc.",
    );
  const crossing = constraints.find((text) => !first.constraints.includes(text) && !second.constraints.includes(text));
  if (crossing !== undefined) {
    throw invalid(
      "constraints",
      `${quoted(crossing)} ties parameters on both sides of the cut, which would feed the second back into the first. Remove it, or reparameterise the model.`,
    );
  }
  const sideOf = (name: string): Side | undefined => [first, second].find((side) => side.blocks.includes(name));
  const tied = blocks.find(({ name, prior }) =>
    referencesIn(prior).some(([, parent]) => (sideOf(blockName(parent)) ?? sideOf(name)) !== sideOf(name)),
  );
  if (tied)
    throw invalid(
      `prior.${tied.name}`,
      "It depends on a parameter on the other side of the cut. Put that dependence in the second module's likelihood.",
    );
  if (problem.prior.learned) throw invalid("priorFrom", "A joint prior cannot be cut. Give each parameter its own.");
  return { first, second };
}

/** The problem with one side's parameters held at `values`. */
export function holding(problem: Problem, held: Side, values: ArrayLike<number>): Problem {
  let at = 0;
  const blocks = problem.prior.blocks.map((block): PriorBlock => {
    if (!held.blocks.includes(block.name)) return block;
    const value = Array.from({ length: block.size ?? 1 }, () => values[at++]);
    return { ...block, prior: { dist: "constant", value } };
  });
  const constraints = problem.prior.constraints.filter((text) => !held.constraints.includes(text));
  return { ...problem, prior: { blocks, constraints } };
}

/** The index of the point nearest to the medians. Unlike the medians themselves, it meets every constraint. */
export function mostCentral(columns: Float64Array[]): number {
  const scales = columns.map((column) => ({ centre: median(column), spread: robustSpread(column) || 1 }));
  const distances = columns[0].map((_, i) =>
    sum(scales.map(({ centre, spread }, j) => Math.abs(columns[j][i] - centre) / spread)),
  );
  return distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
}

/** Values to hold a side at where they do not matter, chosen so that the model is unlikely to fail on them. */
export function typicalValues(prior: Prior, { columns }: Side): number[] {
  if (columns.length === 0) return [];
  const random = new Random(keyFromSeed("typical values"));
  const all = columnsOf(rowsFrom(Array.from({ length: 200 }, () => prior.sample(random))));
  const own = columns.map((j) => all[j]);
  const index = mostCentral(own);
  return own.map((column) => column[index]);
}

/** Without these functions, no method that a module runs can reach the other module's data through them. */
export function simulatorOnly(problem: Problem): Problem {
  const binding = modelOf(problem);
  const { manifest } = binding.definition;
  const capabilities = manifest.capabilities.filter((name) => name === "simulate" || name === "summarize");
  return {
    ...problem,
    model: { ...binding, definition: { ...binding.definition, manifest: { ...manifest, capabilities } } },
  };
}

/** Splits summaries between the sides. Each of `chosen` is a summary's name, or a data column that stands for all of its own. */
export function splitSummaries(names: string[], chosen: string[], field: string): Record<keyof Sides, number[]> {
  const matches = (name: string, given: string): boolean =>
    name === given || name.endsWith(`(${given})`) || name.startsWith(`${given}[`);
  const unknown = chosen.find((given) => !names.some((name) => matches(name, given)));
  if (unknown !== undefined)
    throw invalid(
      field,
      `No summary is called ${quoted(unknown)} or comes from such a column. ${suggest(unknown, names)}`,
    );
  const isFirst = (j: number): boolean => chosen.some((given) => matches(names[j], given));
  return { first: indicesWhere(names.length, isFirst), second: indicesWhere(names.length, (j) => !isFirst(j)) };
}
