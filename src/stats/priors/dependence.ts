// Priors whose fields name other parameters.
import { invalid } from "../../platform/errors.js";
import { counted, formatNumber, quoted, suggest } from "../../platform/phrases.js";
import { type Distribution, type Support, distributionOf } from "./distributions.js";
import { type PriorBlock, type PriorKind, type ScalarKind, elementNames } from "./schema.js";

/** One number of the full parameter vector, as a function of the free ones. */
export interface Source {
  name: string;
  support: Support;
  /** The free parameters that it is made from: none for a constant, and several for a share. */
  free: number[];
  read(theta: Float64Array): number;
}

const ANY_SIGN: readonly string[] = ["mean", "meanLog", "location", "shift", "low", "high"];

/** The fields of a prior that hold a parameter's name. */
export function referencesIn(kind: object): [field: string, name: string][] {
  return Object.entries(kind).filter(
    (entry): entry is [string, string] => entry[0] !== "dist" && typeof entry[1] === "string",
  );
}

/** The block that `mu` or `mu[2]` belongs to. */
export function blockName(reference: string): string {
  return reference.split("[")[0];
}

/** The blocks' places, each after those that it names. */
export function inDependentOrder(blocks: readonly PriorBlock[]): number[] {
  const places = new Map(blocks.map(({ name }, b) => [name, b]));
  const order = new Set<number>();
  const visit = (b: number, path: string[]): void => {
    const { name, prior } = blocks[b];
    if (path.includes(name)) {
      const circle = [...path.slice(path.indexOf(name)), name].join(" on ");
      throw invalid(`prior.${name}`, `The priors depend on each other in a circle: ${circle}. Break it.`);
    }
    for (const [field, reference] of order.has(b) ? [] : referencesIn(prior)) {
      const parent = places.get(blockName(reference));
      if (parent === undefined)
        throw invalid(
          `prior.${name}.${field}`,
          `${quoted(reference)} is not a parameter. Add a prior for it to the job. ${suggest(reference, [...places.keys()])}`,
        );
      visit(parent, [...path, name]);
    }
    order.add(b);
  };
  blocks.forEach((_, b) => visit(b, []));
  return [...order];
}

/** The prior of one parameter, given the others. */
export class Conditional {
  /** Holds under every value of the others. */
  readonly support: Support;
  private readonly values: Float64Array;
  private latest: Distribution | null = null;

  constructor(
    private readonly kind: PriorKind,
    /** `probs` has several sources, and any other field one. */
    private readonly fields: [field: string, sources: Source[]][],
    readonly sources: Source[] = fields.flatMap(([, list]) => list),
  ) {
    this.values = new Float64Array(sources.length).fill(NaN);
    const widest = this.resolved((field, { support }) =>
      field === "high" ? support.high : field === "low" || field === "shift" ? support.low : 0.5,
    );
    const { low, high, discrete, stretched, unordered, values } = distributionOf(widest);
    this.support = { low, high, discrete, stretched, ...(unordered && { unordered }), ...(values && { values }) };
  }

  /** Null where the others' values leave it no distribution, as when its bounds cross. */
  given(theta: Float64Array): Distribution | null {
    let isSame = true;
    for (let k = 0; k < this.values.length; k++) {
      const value = this.sources[k].read(theta);
      isSame &&= value === this.values[k];
      this.values[k] = value;
    }
    if (isSame) return this.latest;
    let [at, isSound] = [0, true];
    const kind = this.resolved((field) => {
      isSound &&= Number.isFinite(this.values[at]) && (this.values[at] > 0 || ANY_SIGN.includes(field));
      return this.values[at++];
    });
    const distribution = isSound ? distributionOf(kind) : null;
    return (this.latest = distribution && distribution.low < distribution.high ? distribution : null);
  }

  private resolved(valueOf: (field: string, source: Source) => number): ScalarKind {
    const kind: Record<string, unknown> = { ...this.kind };
    for (const [field, sources] of this.fields)
      kind[field] = field === "probs" ? sources.map((source) => valueOf(field, source)) : valueOf(field, sources[0]);
    return kind as ScalarKind;
  }
}

/** Refuses a parameter that can be negative where only a positive number has a meaning. */
export function checkPositive({ name, support }: Pick<Source, "name" | "support">, field: string): void {
  if (support.low >= 0 && support.high > 0) return;
  throw invalid(
    field,
    `It must be positive, but ${name} can be ${support.low > -Infinity ? formatNumber(support.low) : "negative"}. Give ${blockName(name)} a prior such as half-normal or log-normal.`,
  );
}

/**
 * The prior of each element of a block. A scalar or one element serves them all, and a vector of the same length serves
 * them one by one.
 */
export function conditionalsOf(
  block: PriorBlock,
  kind: PriorKind,
  blocks: readonly PriorBlock[],
  sourceOf: (element: string) => Source | undefined,
): Conditional[] {
  const size = block.size ?? 1;
  const fields = referencesIn(kind).map(([field, reference]): [string, Source[]] => {
    const at = `prior.${block.name}.${block.prior.dist === "dirichlet" ? "alpha" : field}`;
    const parent = blocks.find(({ name }) => name === blockName(reference)) as PriorBlock;
    const names = reference === parent.name ? elementNames(parent) : [reference];
    const sources = names.map((name) => {
      const source = sourceOf(name);
      if (!source) throw invalid(at, `There is no element ${quoted(name)}. ${suggest(name, elementNames(parent))}`);
      if (!ANY_SIGN.includes(field) || kind.dist === "log-uniform") checkPositive(source, at);
      return source;
    });
    const wanted = kind.dist === "categorical" ? kind.values.length : sources.length === 1 ? 1 : size;
    const isOtherGroups = wanted > 1 && parent.labels && block.labels?.some((label, i) => label !== parent.labels?.[i]);
    if (sources.length === wanted && (field === "probs" || !isOtherGroups)) return [field, sources];
    throw invalid(
      at,
      `${reference} has ${counted(sources.length, "element")}, which do not pair with the ${wanted} needed here. Name ${field === "probs" ? "a vector with one for each value" : "a scalar, one element, or a vector over the same groups"}.`,
    );
  });
  const isShared = fields.every(([field, sources]) => field === "probs" || sources.length === 1);
  if (isShared) return new Array<Conditional>(size).fill(new Conditional(kind, fields));
  return Array.from(
    { length: size },
    (_, i) =>
      new Conditional(
        kind,
        fields.map(([field, sources]) => [field, [sources[i % sources.length]]]),
      ),
  );
}
