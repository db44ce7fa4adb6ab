// A job's parameters: the model's own, and any that the job adds for a prior or the noise to use.
import { invalid } from "../platform/errors.js";
import { counted, formatNumber, quoted, suggest } from "../platform/phrases.js";
import { identifierSchema } from "../platform/validation.js";
import { blockName, referencesIn } from "../stats/priors/dependence.js";
import type { Prior } from "../stats/priors/prior.js";
import type { PriorBlock, PriorKind } from "../stats/priors/schema.js";
import { Random } from "../stats/random/random.js";
import { keyFromSeed } from "../stats/random/streams.js";
import type { Manifest } from "./manifest.js";
import { type ModelBinding, levelsOf } from "./model.js";

type Shape = Pick<ModelBinding, "rows" | "columns" | "codings" | "design">;

function groupsOf(covariate: string, shape: Pick<Shape, "codings">): string[] {
  const levels = levelsOf(shape, covariate);
  if (levels) return levels;
  throw invalid("data", `The model finds its groups in a column ${quoted(covariate)}. Give the data's columns names.`);
}

/** The length of a vector parameter, or null for a scalar. */
export function sizeOf(
  size: Manifest["parameters"][number]["size"],
  shape: Shape,
  config: ModelBinding["config"],
): number | null {
  if (size === undefined || typeof size === "number") return size ?? null;
  if (typeof size === "string")
    return { rows: shape.rows, columns: shape.columns.length, covariates: shape.design.width }[size];
  if ("levels" in size) return groupsOf(size.levels, shape).length;
  const value = config[size.config];
  if (Array.isArray(value)) return value.length;
  if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= 10_000) return value;
  throw invalid(`model.config.${size.config}`, "It sets the length of a parameter. Give a whole number up to 10,000.");
}

function addedBlock(name: string, prior: PriorKind): PriorBlock {
  if (!identifierSchema.safeParse(name).success || name === "weight" || name === "chain")
    throw invalid(`prior.${name}`, "Name it with letters, digits and underscores, and not weight or chain.");
  const list = { dirichlet: "alpha", "multivariate-normal": "mean", constant: "value" }[prior.dist as string] ?? "";
  const given = (prior as Record<string, unknown>)[list];
  return { name, size: Array.isArray(given) ? given.length : null, prior };
}

/**
 * `usedByNoise` may name columns too. `fallbacks` serve parameters that have no other prior, and are never refused as
 * unused.
 */
export function blocksOf(
  manifest: Manifest,
  shape: Shape & Pick<ModelBinding, "config">,
  given: Record<string, PriorKind>,
  usedByNoise: readonly string[],
  fallbacks: readonly PriorBlock[] = [],
): PriorBlock[] {
  const priorFor = (name: string, own?: PriorKind): PriorKind | undefined =>
    Object.hasOwn(given, name) ? given[name] : (own ?? fallbacks.find((block) => block.name === name)?.prior);
  const blocks = manifest.parameters.map(({ name, size, prior: own }): PriorBlock => {
    const prior = priorFor(name, own);
    if (!prior) throw invalid(`prior.${name}`, "The model has no default for it. Give a prior.");
    const labels = typeof size === "object" && "levels" in size && groupsOf(size.levels, shape);
    return { name, size: sizeOf(size, shape, shape.config), prior, ...(labels && { labels }) };
  });
  const namedBy = ({ prior }: PriorBlock): string[] => referencesIn(prior).map(([, name]) => blockName(name));
  const [used, added] = [new Set([...blocks.flatMap(namedBy), ...usedByNoise]), new Map<string, PriorBlock>()];
  for (const name of used) {
    const prior = blocks.every((block) => block.name !== name) && priorFor(name);
    if (!prior) continue;
    added.set(name, addedBlock(name, prior));
    for (const parent of namedBy({ name, size: null, prior })) used.add(parent);
  }
  const names = blocks.map(({ name }) => name);
  const idle = Object.keys(given).find((name) => !names.includes(name) && !added.has(name));
  if (idle !== undefined)
    throw invalid(
      `prior.${idle}`,
      `Model ${quoted(manifest.name)} has no such parameter, and no prior or noise uses it. ${suggest(idle, [...new Set([...names, ...used])])}`,
    );
  const order = [...new Set([...Object.keys(given), ...added.keys()])];
  return [...blocks, ...order.flatMap((name) => added.get(name) ?? [])];
}

/** Draws from the prior, to refuse constraints that cannot be met and priors that leave the model's range. */
export function probe(manifest: Manifest, prior: Prior): void {
  if (prior.dimension === 0)
    throw invalid("prior", "Every parameter is constant, so there is nothing to infer. Give one a prior.");
  const ranges = prior.spec.blocks.flatMap((block, b) =>
    Array.from({ length: block.size ?? 1 }, () => manifest.parameters.at(b)),
  );
  const random = new Random(keyFromSeed("prior probe"));
  const theta = new Float64Array(prior.dimension);
  const tries = Math.ceil(400_000 / prior.dimension);
  let accepted = 0;
  for (let i = 0; i < tries && accepted < 300; i++) {
    if (!prior.trySample(random, theta)) continue;
    accepted++;
    prior.expand(theta).forEach((value, j) => {
      const { name, low = -Infinity, high = Infinity } = ranges[j] ?? {};
      if (value >= low && value <= high) return;
      throw invalid(
        `prior.${name}`,
        `It allows ${formatNumber(value)}, but the model needs ${name} ${value < low ? `≥ ${low}` : `≤ ${high}`}. Use a prior with that bound, such as truncated-normal or uniform.`,
      );
    });
  }
  if (accepted < 3) {
    if (prior.spec.constraints.length === 0)
      throw invalid(
        "prior",
        "Almost every draw gives some prior bounds that cross. Move the priors that set them apart.",
      );
    throw invalid(
      "constraints",
      `Only ${accepted} of ${counted(tries, "draw")} from the priors met them and the model's own. Loosen them, or move the priors inside them.`,
    );
  }
}
