import { Kernel } from "../numerics/kernel.js";
import type { StreamKey } from "./streams.js";

interface RandomExports {
  seed(key0: number, key1: number, key2: number, key3: number, index: number): void;
  stateAddress(): number;
  stateBytes(): number;
  uniform(): number;
  normal(): number;
  exponential(rate: number): number;
  gamma(shape: number, rate: number): number;
  beta(a: number, b: number): number;
  poisson(mean: number): number;
  binomial(trials: number, chance: number): number;
  pointsInPolytope(...keyAndArguments: number[]): void;
  fill(kind: number, address: number, count: number, a: number, b: number): void;
}

export interface Polytope {
  /** A low and a width for each coordinate. */
  box: number[];
  /** Affine forms that must be positive, each its coefficients and then its constant. */
  forms: number[];
}

const kernel: Kernel<RandomExports> = new Kernel("random");

const BULK_KINDS = ["uniform", "normal", "exponential", "gamma", "beta", "poisson", "binomial"] as const;

/** The generator whose state is in the kernel now. Any other keeps its state aside until it next draws. */
const resident: { generator: Random | null } = { generator: null };

/** One addressed stream, with the SDK's variates. Any number of them can be in use at once. */
export class Random {
  private readonly variates: RandomExports = kernel.exports;
  private aside: Int32Array | null = null;

  constructor(
    private readonly key: StreamKey,
    index: number = 0,
  ) {
    this.seek(index);
  }

  /** Moves to the start of another stream of the same key. This is much cheaper than a new generator. */
  seek(index: number): this {
    const key = this.key;
    this.enter().seed(key[0], key[1], key[2], key[3], index);
    return this;
  }

  /** Never returns either end of the unit interval. */
  uniform(low: number = 0, high: number = 1): number {
    return low + (high - low) * this.enter().uniform();
  }

  /** A whole number from 0 to `count - 1`. */
  integer(count: number): number {
    return Math.floor(count * this.enter().uniform());
  }

  normal(mean: number = 0, sd: number = 1): number {
    return sd >= 0 ? mean + sd * this.enter().normal() : NaN;
  }

  exponential(rate: number = 1): number {
    return this.enter().exponential(rate);
  }

  gamma(shape: number, rate: number = 1): number {
    return this.enter().gamma(shape, rate);
  }

  beta(a: number, b: number): number {
    return this.enter().beta(a, b);
  }

  poisson(mean: number): number {
    return this.enter().poisson(mean);
  }

  binomial(trials: number, chance: number): number {
    return this.enter().binomial(trials, chance);
  }

  studentT(degrees: number): number {
    return this.normal() / Math.sqrt(this.gamma(degrees / 2, degrees / 2));
  }

  /** Many draws at once. `a` and `b` are the arguments of the single draw of that kind. */
  sample(kind: (typeof BULK_KINDS)[number], count: number, a: number, b: number = 1): Float64Array {
    const variates = this.enter();
    return kernel.call((_, heap) => {
      const address = heap.room(count);
      variates.fill(BULK_KINDS.indexOf(kind), address, count, a, b);
      return heap.take(address, count);
    });
  }

  /** The first uniform point of a polytope in each of `count` streams, or NaN. Seek before drawing again. */
  pointsIn({ box, forms }: Polytope, first: number, count: number): Float64Array {
    const variates = this.enter();
    const size = box.length / 2;
    return kernel.call((_, heap) => {
      const out = heap.room(count * size);
      variates.pointsInPolytope(
        ...this.key,
        first,
        count,
        size,
        heap.put(box),
        heap.put(forms),
        forms.length / (size + 1),
        out,
      );
      return heap.take(out, count * size);
    });
  }

  /** The numbers from 0 to `count - 1` in random order. */
  permutation(count: number): Int32Array {
    const order = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.integer(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  private enter(): RandomExports {
    if (resident.generator !== this) this.moveIn();
    return this.variates;
  }

  private moveIn(): void {
    const memory = kernel.heap.ints;
    const start = this.variates.stateAddress() / 4;
    const words = this.variates.stateBytes() / 4;
    const previous = resident.generator;
    if (previous) {
      previous.aside ??= new Int32Array(words);
      for (let i = 0; i < words; i++) previous.aside[i] = memory[start + i];
    }
    if (this.aside) memory.set(this.aside, start);
    resident.generator = this;
  }
}
