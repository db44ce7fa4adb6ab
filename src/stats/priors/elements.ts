// A prior's blocks laid out element by element: which are free, where they live and what each depends on.
import { invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { type Conditional, type Source, conditionalsOf, inDependentOrder, referencesIn } from "./dependence.js";
import { type Distribution, REAL_LINE, type Support, distributionOf } from "./distributions.js";
import { type JointNormal, jointNormal } from "./joint-normal.js";
import { Learned } from "./learned.js";
import { type PriorBlock, type PriorKind, type PriorSpec, type ScalarKind, elementNames } from "./schema.js";

const SHARE: Support = { ...REAL_LINE, low: 0, high: 1 };

function totalOf(theta: Float64Array, indices: readonly number[]): number {
  let total = 0;
  for (const index of indices) total += theta[index];
  return total;
}

export interface Dependent {
  index: number;
  conditional: Conditional;
}

export class Elements {
  /** Of the free parameters. */
  readonly names: string[] = [];
  readonly supports: Support[] = [];
  /** Of all the parameters: the model's, and then any that only a prior or the noise uses. */
  readonly fullNames: string[];
  /** Where each free parameter sits in the full vector. */
  readonly positions: number[] = [];
  /** The free parameters whose priors depend on others, each after those that it depends on. */
  readonly dependents: Dependent[] = [];
  /** The free parameters that bear on more than their own term of the density. */
  readonly entangled: Set<number> = new Set();
  /**
   * The free parameters of each Dirichlet vector. They are independent gamma variables, which fill a space of their own
   * dimension as samplers need. The model, other priors and the result get their shares of the total.
   */
  readonly simplexes: number[][] = [];
  readonly learned: Learned | null;

  protected readonly full: Float64Array;
  protected readonly scalars: { index: number; distribution: Distribution }[] = [];
  protected readonly joints: JointNormal[] = [];
  /** The low and the width of each parameter whose prior is uniform. */
  protected readonly box: number[] = [];
  private readonly sources: Map<string, Source> = new Map();

  constructor(readonly spec: PriorSpec) {
    const { blocks, learned } = spec;
    this.fullNames = blocks.flatMap(elementNames);
    this.full = new Float64Array(this.fullNames.length);
    let position = 0;
    const starts = blocks.map((block) => {
      const start = { position, index: this.names.length };
      for (const name of elementNames(block)) {
        if (block.prior.dist !== "constant") this.names[this.positions.push(position) - 1] = name;
        position++;
      }
      return start;
    });
    for (const b of inDependentOrder(blocks)) this.add(blocks[b], starts[b]);
    const places = learned?.parameters.map(({ name }) => this.names.indexOf(name)) ?? [];
    this.learned = learned ? new Learned(learned, places) : null;
    for (const index of places) this.entangled.add(index);
  }

  get dimension(): number {
    return this.names.length;
  }

  /** Where an element of the full vector lives. */
  supportOf(name: string): Support | undefined {
    return this.sources.get(name)?.support;
  }

  private add(block: PriorBlock, { position, index: first }: { position: number; index: number }): void {
    const { prior: kind } = block;
    const names = elementNames(block);
    if (kind.dist === "constant") {
      const values = Array.isArray(kind.value) ? kind.value : new Array<number>(names.length).fill(kind.value);
      if (values.length !== names.length)
        throw invalid(`prior.${block.name}.value`, `Give one number, or ${names.length}: one for each element.`);
      this.full.set(values, position);
      values.forEach((value, i) => {
        const support = { ...REAL_LINE, low: value, high: value };
        this.sources.set(names[i], { name: names[i], support, free: [], read: () => value });
      });
      return;
    }
    const indices = names.map((_, i) => first + i);
    const learned = names.map((name) => this.spec.learned?.parameters.find((it) => it.name === name)?.support);
    const own = learned.includes(undefined) ? this.priorsOf(block, first) : [];
    indices.forEach((index, i) => {
      const prior = learned[i] ? undefined : own.at(i);
      if (prior && "given" in prior) {
        this.dependents.push({ index, conditional: prior });
        for (const parent of prior.sources.flatMap(({ free }) => free)) this.entangled.add(parent);
      } else if (prior) this.scalars.push({ index, distribution: prior });
      if (kind.dist === "uniform" && prior && !("given" in prior)) this.box.push(prior.low, prior.high - prior.low);
      const support = (this.supports[index] =
        learned[i] ?? (prior && "given" in prior ? prior.support : prior) ?? REAL_LINE);
      const source: Omit<Source, "name"> =
        kind.dist === "dirichlet"
          ? { support: SHARE, free: indices, read: (theta) => theta[index] / totalOf(theta, indices) }
          : { support, free: [index], read: (theta) => theta[index] };
      this.sources.set(names[i], { name: names[i], ...source });
    });
    if (kind.dist === "dirichlet") this.simplexes.push(indices);
  }

  /** One for each element, or none where they have a joint prior. */
  private priorsOf(block: PriorBlock, first: number): (Distribution | Conditional)[] {
    const { prior: given } = block;
    const size = block.size ?? 1;
    if (given.dist === "multivariate-normal") {
      this.joints.push(jointNormal(block, given, first));
      return [];
    }
    if (given.dist === "dirichlet" && (size < 2 || (Array.isArray(given.alpha) && given.alpha.length !== size)))
      throw invalid(
        `prior.${block.name}.alpha`,
        `${block.name} has ${counted(size, "element")}. A Dirichlet prior needs two or more, and one alpha for all or for each.`,
      );
    if (given.dist === "dirichlet" && Array.isArray(given.alpha))
      return given.alpha.map((shape) => distributionOf({ dist: "gamma", shape, rate: 1 }));
    const kind = (given.dist === "dirichlet" ? { dist: "gamma", shape: given.alpha, rate: 1 } : given) as PriorKind;
    return referencesIn(kind).length > 0
      ? conditionalsOf(block, kind, this.spec.blocks, (name) => this.sources.get(name))
      : new Array<Distribution>(size).fill(distributionOf(kind as ScalarKind));
  }
}
